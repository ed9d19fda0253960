# On its own, this folder builds against an installed library.
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  cmake_minimum_required(VERSION 3.21)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type")
  project(ARKodeExtSTSExamples LANGUAGES C)
  set(CMAKE_C_STANDARD 11)
  find_package(MPI)
  find_package(OpenMP COMPONENTS C)
  find_package(ARKodeExtSTS REQUIRED)
endif()

if(NOT TARGET extsts_problems)
  add_subdirectory(problems)
endif()

add_library(extsts_examples_common STATIC common/csv.c common/grid_2d.c common/integration.c
                                          common/numbers.c common/options.c common/progress.c)
target_link_libraries(extsts_examples_common PUBLIC extsts_problems ARKodeExtSTS::arkode_extsts)

function(extsts_add_example name)
  add_executable(${name} ${name}.c)
  target_link_libraries(${name} PRIVATE ${ARGN})
endfunction()

extsts_add_example(minimal ARKodeExtSTS::arkode_extsts SUNDIALS::nvecserial)
extsts_add_example(grid ARKodeExtSTS::arkode_extsts SUNDIALS::nvecserial)
extsts_add_example(brusselator_1d extsts_examples_common)
extsts_add_example(brusselator_2d extsts_examples_common)
extsts_add_example(cardiac_tissue extsts_examples_common)
extsts_add_example(finite_elements extsts_examples_common)
extsts_add_example(drop_in ARKodeExtSTS::arkode_extsts SUNDIALS::nvecserial m)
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
set_source_files_properties(cardiac_tissue.c drop_in.c finite_elements.c grid.c minimal.c sparse_klu.c
                            PROPERTIES COMPILE_OPTIONS -Wno-unused-parameter)

foreach(folder applications benchmark stability gpu petsc)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  endif()
endforeach()
