if(NOT TARGET extsts_gpu_problem)
  return()
endif()

add_library(extsts_on_device INTERFACE)
target_link_libraries(extsts_on_device INTERFACE extsts_battery extsts_gpu_problem)
extsts_add_test(test_gpu LIBRARIES extsts_on_device arkode_extsts
                SOURCES battery_test.cpp blocks_test.cpp brusselator_test.cpp counts_test.cpp
                        faults_test.cpp grid_test.cpp stand_in_test.cpp)

# The library as it is built where there is no compiler for the GPU.
get_target_property(stand_ins extsts_objects EXTSTS_SOURCES_WITHOUT_GPU)
add_library(extsts_without_kernels SHARED ${stand_ins}
            "$<FILTER:$<TARGET_OBJECTS:extsts_objects>,EXCLUDE,[.]cpp[.]o$>")
target_include_directories(extsts_without_kernels PRIVATE
                           $<TARGET_PROPERTY:extsts_objects,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(extsts_without_kernels PUBLIC SUNDIALS::arkode ${extsts_private_libraries})
extsts_add_test(test_gpu_without_kernels SOURCES without_kernels_test.cpp
                LIBRARIES extsts_on_device extsts_without_kernels)

set(programs test_gpu test_gpu_without_kernels brusselator_gpu)
add_test(NAME brusselator_gpu COMMAND brusselator_gpu --grid 16 --end-time 1)
if(TARGET extsts_gpu_benchmark)
  list(APPEND programs extsts_gpu_benchmark)
  add_test(NAME extsts_gpu_benchmark COMMAND extsts_gpu_benchmark --grid 16 --end-time 0.5 --repeats 1)
  set_tests_properties(extsts_gpu_benchmark PROPERTIES FAIL_REGULAR_EXPRESSION "nan|inf")
endif()
if(TARGET extsts_mpi_battery AND TARGET SUNDIALS::nvecmpiplusx)
  list(APPEND programs test_gpu_mpi)
  add_executable(test_gpu_mpi mpi_test.cpp)
  target_link_libraries(test_gpu_mpi PRIVATE extsts_mpi_battery extsts_on_device arkode_extsts)
  extsts_use_precompiled_headers(test_gpu_mpi)
  extsts_add_mpi_test(test_gpu_mpi 2 test_gpu_mpi)
endif()
add_custom_target(gpu_programs DEPENDS ${programs})
set_tests_properties(${programs} PROPERTIES LABELS gpu)

if(EXTSTS_TEST_CUDA_ON_CPU)
  add_subdirectory(cuda_on_cpu)
  add_dependencies(gpu_programs cuda_on_cpu)
  set_property(TEST ${programs} APPEND PROPERTY ENVIRONMENT LD_PRELOAD=$<TARGET_FILE:cuda_on_cpu>)
  set_property(TEST ${programs} APPEND PROPERTY FAIL_REGULAR_EXPRESSION SKIPPED)
else()
  set_tests_properties(${programs} PROPERTIES SKIP_REGULAR_EXPRESSION "no GPU was found")
endif()
