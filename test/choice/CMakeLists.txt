extsts_add_test(test_choice
  SOURCES calibration_test.cpp chain_test.cpp choice_test.cpp costs_test.cpp departure_test.cpp
          flow_test.cpp found_blocks_test.cpp hidden_modes_test.cpp outliers_test.cpp
          tight_test.cpp zone_test.cpp
  LIBRARIES arkode_extsts extsts_problems)
