extsts_add_test(test_solvers SOURCES attached_test.cpp blocks_test.cpp
  LIBRARIES arkode_extsts extsts_problems)

# The library hides its host loops, so the test takes their object files.
target_sources(test_solvers PRIVATE point_passes_test.cpp
               "$<FILTER:$<TARGET_OBJECTS:extsts_objects>,INCLUDE,host_points_>")
target_compile_definitions(test_solvers PRIVATE
                           $<TARGET_PROPERTY:extsts_objects,INTERFACE_COMPILE_DEFINITIONS>)
