if(NOT TARGET extsts_problems)
  add_subdirectory(problems)
endif()

add_library(extsts_examples_common STATIC common/csv.c common/grid_2d.c common/integration.c
                                          common/numbers.c common/options.c common/progress.c)
target_link_libraries(extsts_examples_common PUBLIC extsts_problems arkode_extsts)

function(extsts_add_example name)
  add_executable(${name} ${name}.c)
  target_link_libraries(${name} PRIVATE ${ARGN})
endfunction()

extsts_add_example(minimal arkode_extsts SUNDIALS::nvecserial)
extsts_add_example(brusselator_1d extsts_examples_common)
extsts_add_example(brusselator_2d extsts_examples_common)
extsts_add_example(drop_in extsts_examples_common)
if(TARGET SUNDIALS::sunlinsolklu)
  extsts_add_example(sparse_klu extsts_examples_common)
endif()
if(TARGET SUNDIALS::nvecparallel AND TARGET MPI::MPI_C)
  extsts_add_example(brusselator_2d_mpi extsts_examples_common SUNDIALS::nvecparallel MPI::MPI_C)
endif()
if(EXTSTS_ENABLE_FORTRAN)
  add_subdirectory(fortran)
endif()

# These are meant to be copied, so their callbacks do not mark the arguments that they ignore.
set_source_files_properties(minimal.c sparse_klu.c PROPERTIES COMPILE_OPTIONS -Wno-unused-parameter)

foreach(folder benchmark stability gpu)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  endif()
endforeach()
