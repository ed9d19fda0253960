# This folder also builds by itself, against an installed library.
cmake_minimum_required(VERSION 3.21)
if(NOT TARGET ARKodeExtSTS::farkode_extsts_mod)
  project(MinimalFortran LANGUAGES C Fortran)
  find_package(ARKodeExtSTS REQUIRED)
endif()

add_executable(minimal_fortran minimal.F90)
target_link_libraries(minimal_fortran PRIVATE ARKodeExtSTS::farkode_extsts_mod)
target_compile_definitions(minimal_fortran PRIVATE
                           $<$<VERSION_LESS:${SUNDIALS_VERSION},7>:SUNDIALS_6>)
target_compile_options(minimal_fortran PRIVATE
                       $<$<Fortran_COMPILER_ID:GNU>:-Wno-unused-dummy-argument>)
