extsts_add_test(test_integrator
  SOURCES accuracy_test.cpp bare_stepper_test.cpp interface_test.cpp kernels_test.cpp
          output_test.cpp releases_test.cpp stages_test.cpp
  LIBRARIES arkode_extsts extsts_problems)
