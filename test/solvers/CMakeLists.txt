extsts_add_test(test_solvers SOURCES attached_test.cpp blocks_test.cpp
  LIBRARIES arkode_extsts extsts_problems)
