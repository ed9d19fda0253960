cmake_minimum_required(VERSION 3.18)
project(ARKodeExtSTS VERSION 1.0.0 LANGUAGES C)

option(BUILD_SHARED_LIBS "Build a shared library" ON)
option(BUILD_TESTING "Build the tests" ON)
option(EXTSTS_BUILD_EXAMPLES "Build the examples and the benchmark" ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra)

find_package(MPI COMPONENTS C)
find_package(OpenMP COMPONENTS C)
find_package(SUNDIALS REQUIRED CONFIG)

# The library's code; the unit tests link it directly to reach its internals.
add_library(extsts_objects OBJECT)
set_target_properties(extsts_objects PROPERTIES POSITION_INDEPENDENT_CODE ON
                                                C_VISIBILITY_PRESET hidden)
target_include_directories(extsts_objects PUBLIC . arkode_extsts/include)
target_link_libraries(extsts_objects PUBLIC SUNDIALS::arkode OpenMP::OpenMP_C m)
add_subdirectory(sts_steppers)
add_subdirectory(coupling_tables)
add_subdirectory(arkode_extsts)

add_library(arkode_extsts $<TARGET_OBJECTS:extsts_objects>)
add_library(ARKodeExtSTS::arkode_extsts ALIAS arkode_extsts)
target_include_directories(arkode_extsts PUBLIC arkode_extsts/include)
target_link_libraries(arkode_extsts PUBLIC SUNDIALS::arkode PRIVATE OpenMP::OpenMP_C m)

if(EXTSTS_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(test)
endif()
