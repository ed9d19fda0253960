cmake_minimum_required(VERSION 3.21)
project(ARKodeExtSTS VERSION 1.2.0 LANGUAGES C
        DESCRIPTION "Extended super-time-stepping methods for SUNDIALS ARKODE")

include(cmake/Options.cmake)
include(cmake/Dependencies.cmake)
include(cmake/CompilerFlags.cmake)
include(cmake/GpuSources.cmake)

# The library's code; the unit tests link it directly to reach its internals.
add_library(extsts_objects OBJECT)
set_target_properties(extsts_objects PROPERTIES POSITION_INDEPENDENT_CODE ON
                      C_VISIBILITY_PRESET hidden CXX_VISIBILITY_PRESET hidden
                      CUDA_VISIBILITY_PRESET hidden HIP_VISIBILITY_PRESET hidden)
target_include_directories(extsts_objects PUBLIC . arkode_extsts/include)
if(MPI_C_FOUND)
  # The headers of the MPI vectors include mpi.h. The library makes no MPI call of its own.
  target_include_directories(extsts_objects SYSTEM PRIVATE ${MPI_C_INCLUDE_DIRS})
  target_compile_definitions(extsts_objects PRIVATE EXTSTS_HAVE_MPI_HEADER)
endif()
include(cmake/IsaSources.cmake)
add_subdirectory(support)
add_subdirectory(sts_steppers)
add_subdirectory(coupling_tables)
add_subdirectory(arkode_extsts)
target_link_libraries(extsts_objects PUBLIC SUNDIALS::arkode ${extsts_private_libraries})

add_library(arkode_extsts $<TARGET_OBJECTS:extsts_objects>)
add_library(ARKodeExtSTS::arkode_extsts ALIAS arkode_extsts)
set_target_properties(arkode_extsts PROPERTIES VERSION ${PROJECT_VERSION}
                                               SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(arkode_extsts PUBLIC
                           $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/arkode_extsts/include>)
target_link_libraries(arkode_extsts PUBLIC SUNDIALS::arkode PRIVATE ${extsts_private_libraries})
include(cmake/StrictArithmetic.cmake)
include(cmake/Fortran.cmake)

if(EXTSTS_BUILD_EXAMPLES)
  add_subdirectory(examples)
elseif(EXTSTS_BUILD_TESTS)
  add_subdirectory(examples/problems)
endif()
if(EXTSTS_BUILD_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
if(EXTSTS_INSTALL)
  include(cmake/Install.cmake)
endif()
