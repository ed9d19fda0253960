extsts_add_test(test_hooks
  SOURCES built_in_test.cpp constraints_test.cpp field_code_test.cpp hooks_test.cpp
          limits_test.cpp solver_options_test.cpp sunstepper_test.cpp
  LIBRARIES arkode_extsts SUNDIALS::nvecmanyvector)
