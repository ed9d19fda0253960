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

include(${CMAKE_CURRENT_LIST_DIR}/PythonHooks.cmake)
