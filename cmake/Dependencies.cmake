if(EXTSTS_BUILD_TESTS)
  enable_language(CXX)
endif()

# Before SUNDIALS, whose package may name these targets without looking for them: MPI's for C++ too.
if(PROJECT_IS_TOP_LEVEL)
  set(MPI_CXX_SKIP_MPICXX ON CACHE BOOL "Leave out MPI's C++ bindings")
endif()
find_package(MPI)
find_package(OpenMP COMPONENTS C)

# A parent project may have found or built its own.
if(NOT TARGET SUNDIALS::arkode)
  include(${CMAKE_CURRENT_LIST_DIR}/LocateSundials.cmake)
endif()
include(${CMAKE_CURRENT_LIST_DIR}/RequireInnerStepper.cmake)

set(extsts_private_libraries)
if(UNIX)
  list(APPEND extsts_private_libraries m)
endif()
if(OpenMP_C_FOUND)
  list(APPEND extsts_private_libraries OpenMP::OpenMP_C)
endif()

find_path(KLU_INCLUDE_DIR klu.h PATH_SUFFIXES suitesparse)
find_library(KLU_LIBRARY klu)
set(EXTSTS_HAS_SUITESPARSE OFF)
if(EXTSTS_ENABLE_SUITESPARSE AND KLU_INCLUDE_DIR AND KLU_LIBRARY)
  set(EXTSTS_HAS_SUITESPARSE ON)
  list(APPEND extsts_private_libraries ${KLU_LIBRARY})
else()
  message(STATUS "Without SuiteSparse, solves for diffusion use band matrices alone")
endif()

include(${CMAKE_CURRENT_LIST_DIR}/PythonHooks.cmake)
