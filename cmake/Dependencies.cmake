# Before SUNDIALS, whose package may name these targets without looking for them.
find_package(MPI COMPONENTS C)
find_package(OpenMP COMPONENTS C)

# A parent project may have found or built its own.
if(NOT TARGET SUNDIALS::arkode)
  include(${CMAKE_CURRENT_LIST_DIR}/LocateSundials.cmake)
endif()

set(extsts_private_libraries)
if(UNIX)
  list(APPEND extsts_private_libraries m)
endif()
if(OpenMP_C_FOUND)
  list(APPEND extsts_private_libraries OpenMP::OpenMP_C)
endif()

include(${CMAKE_CURRENT_LIST_DIR}/PythonHooks.cmake)
