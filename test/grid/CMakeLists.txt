extsts_add_test(test_grid SOURCES levels_test.cpp misuse_test.cpp random_test.cpp use_test.cpp
                LIBRARIES arkode_extsts)
if(TARGET SUNDIALS::nvecopenmp AND OpenMP_C_FOUND)
  target_link_libraries(test_grid PRIVATE SUNDIALS::nvecopenmp)
  target_compile_definitions(test_grid PRIVATE HAS_OPENMP_VECTOR)
endif()
