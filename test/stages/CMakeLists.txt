extsts_add_test(test_stages SOURCES disagreement_test.cpp plate.cpp rows_test.cpp stage_test.cpp
                LIBRARIES extsts_battery arkode_extsts)
set_tests_properties(test_stages PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive TIMEOUT 300)

if(TARGET test_mpi)
  target_sources(test_mpi PRIVATE mpi_test.cpp)
endif()
