extsts_add_test(test_matrices SOURCES mass_test.cpp solves_test.cpp LIBRARIES arkode_extsts)
