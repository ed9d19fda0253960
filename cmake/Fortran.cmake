# The module is always installed as source, since a compiled one serves only its own compiler.
set(extsts_fortran_source ${PROJECT_SOURCE_DIR}/arkode_extsts/fortran/farkode_extsts_mod.F90)
if(EXTSTS_INSTALL)
  include(GNUInstallDirs)
  install(FILES ${extsts_fortran_source} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/arkode_extsts)
endif()
if(NOT EXTSTS_ENABLE_FORTRAN)
  return()
endif()

enable_language(Fortran)
if(PROJECT_IS_TOP_LEVEL AND CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
  add_compile_options("$<$<COMPILE_LANGUAGE:Fortran>:-std=f2018;-Wall;-Wextra>")
  if(EXTSTS_WARNINGS_AS_ERRORS)
    add_compile_options($<$<COMPILE_LANGUAGE:Fortran>:-Werror>)
  endif()
endif()

# Debian's imported Fortran targets name a folder that does not exist, so we use the files.
include(${CMAKE_CURRENT_LIST_DIR}/DescribeSundials.cmake)
extsts_sundials_library(arkode arkode_target)
get_target_property(sundials_headers ${arkode_target} INTERFACE_INCLUDE_DIRECTORIES)
list(GET sundials_headers 0 sundials_headers)
find_path(SUNDIALS_FORTRAN_MODULES farkode_mod.mod NO_DEFAULT_PATH
          PATHS ${sundials_headers} PATH_SUFFIXES ../fortran sundials/fortran
          DOC "The folder of SUNDIALS' compiled Fortran modules")
extsts_sundials_library(farkode_mod farkode_target)
if(NOT SUNDIALS_FORTRAN_MODULES OR NOT farkode_target)
  message(FATAL_ERROR "EXTSTS_ENABLE_FORTRAN needs SUNDIALS' Fortran modules. Install them (Debian: "
                      "libsundials-fortran-dev), or set SUNDIALS_FORTRAN_MODULES to their folder.")
endif()
set(sundials_fortran_libraries)
foreach(module farkode_mod fnvecserial_mod fcore_mod)
  extsts_sundials_library(${module} target)
  if(target)
    get_target_property(file ${target} LOCATION)
    list(APPEND sundials_fortran_libraries ${file})
  endif()
endforeach()

set(fortran_modules ${PROJECT_BINARY_DIR}/fortran)
add_library(farkode_extsts_mod ${extsts_fortran_source})
add_library(ARKodeExtSTS::farkode_extsts_mod ALIAS farkode_extsts_mod)
set_target_properties(farkode_extsts_mod PROPERTIES Fortran_MODULE_DIRECTORY ${fortran_modules}
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
# CMake leaves out /usr/include, where the Fortran preprocessor does not look by itself.
target_compile_options(farkode_extsts_mod PRIVATE -I${sundials_headers})
target_include_directories(farkode_extsts_mod PUBLIC $<BUILD_INTERFACE:${fortran_modules}>
                           ${SUNDIALS_FORTRAN_MODULES})
target_link_libraries(farkode_extsts_mod
                      PUBLIC arkode_extsts ${sundials_fortran_libraries} SUNDIALS::nvecserial)

if(EXTSTS_INSTALL)
  if(NOT DEFINED CMAKE_INSTALL_RPATH_USE_LINK_PATH)
    set_target_properties(farkode_extsts_mod PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  endif()
  if(NOT APPLE)
    set_property(TARGET farkode_extsts_mod APPEND PROPERTY INSTALL_RPATH $ORIGIN)
  endif()
  set(installed_modules ${CMAKE_INSTALL_LIBDIR}/fortran/arkode_extsts)
  install(TARGETS farkode_extsts_mod EXPORT ARKodeExtSTSTargets
          INCLUDES DESTINATION ${installed_modules})
  install(FILES ${fortran_modules}/farkode_extsts_mod.mod DESTINATION ${installed_modules})
endif()
