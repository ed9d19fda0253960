if(TARGET SUNDIALS::cvode)
  set(cvode cvode)
elseif(TARGET SUNDIALS::cvodes)
  set(cvode cvodes)
else()
  return()
endif()

add_executable(extsts_applications contest.c flames.c lines.c main.c mechanism.c meshes.c solvers.c
                                   tissue.c ../benchmark/curve.c ../benchmark/median.c)
target_link_libraries(extsts_applications PRIVATE extsts_examples_common SUNDIALS::${cvode})
string(TOUPPER ${cvode} cvode)
target_compile_definitions(extsts_applications PRIVATE APPLICATIONS_HAVE_${cvode})

find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse)
find_library(CHOLMOD_LIBRARY cholmod)
if(CHOLMOD_INCLUDE_DIR AND CHOLMOD_LIBRARY)
  target_include_directories(extsts_applications SYSTEM PRIVATE ${CHOLMOD_INCLUDE_DIR})
  target_link_libraries(extsts_applications PRIVATE ${CHOLMOD_LIBRARY})
  target_compile_definitions(extsts_applications PRIVATE APPLICATIONS_HAVE_CHOLMOD)
endif()

set(EXTSTS_CANTERA_PYTHON "" CACHE FILEPATH "A Python with Cantera, for the benchmark's flames")
if(EXTSTS_CANTERA_PYTHON)
  add_custom_command(OUTPUT mechanisms.c DEPENDS generate_mechanisms.py
    COMMAND ${EXTSTS_CANTERA_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/generate_mechanisms.py mechanisms.c)
  target_sources(extsts_applications PRIVATE mechanisms.c)
  target_compile_definitions(extsts_applications PRIVATE APPLICATIONS_HAVE_MECHANISMS)
endif()
