if(EXTSTS_GPU_VECTOR)
  extsts_add_test(test_gpu SOURCES serial_answer_test.cpp
                  LIBRARIES arkode_extsts ${EXTSTS_GPU_VECTOR})
  extsts_compile_for_gpu(test_gpu serial_answer_test.cpp)
  set_tests_properties(test_gpu PROPERTIES SKIP_REGULAR_EXPRESSION "no GPU was found")
  return()
endif()

# The library with its GPU sources compiled for the CPU, against the headers in mock/.
get_target_property(gpu_sources extsts_objects EXTSTS_GPU_SOURCES)
add_library(extsts_on_mock_gpu STATIC ${gpu_sources} mock/vector.cpp
            "$<FILTER:$<TARGET_OBJECTS:extsts_objects>,EXCLUDE,gpu[a-z_]*_none[.]c>")
target_include_directories(extsts_on_mock_gpu PUBLIC mock
                           $<TARGET_PROPERTY:extsts_objects,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(extsts_on_mock_gpu PUBLIC SUNDIALS::arkode SUNDIALS::nvecserial
                                                ${extsts_private_libraries})

extsts_add_test(test_mock_gpu SOURCES serial_answer_test.cpp streams_test.cpp traffic_test.cpp
                LIBRARIES extsts_battery extsts_on_mock_gpu)

add_executable(brusselator_mock_gpu ${PROJECT_SOURCE_DIR}/examples/gpu/brusselator_gpu.cpp)
target_include_directories(brusselator_mock_gpu PRIVATE ${PROJECT_SOURCE_DIR}/examples)
target_link_libraries(brusselator_mock_gpu PRIVATE extsts_on_mock_gpu)
add_test(NAME example_on_mock_gpu COMMAND brusselator_mock_gpu)
