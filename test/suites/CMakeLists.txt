# Benchmark suites that need the library's insides or the tests' problems. ./run bench runs them.
add_executable(extsts_ablation ablation.c)
target_link_libraries(extsts_ablation PRIVATE extsts_objects extsts_problems)
if(NOT EXTSTS_SUNDIALS_IS_DOUBLE)
  return()
endif()
add_test(NAME ablation_runs COMMAND extsts_ablation allen-cahn)
set_tests_properties(ablation_runs PROPERTIES
                     PASS_REGULAR_EXPRESSION "Lone RKC3 [|] ([2-9]|[1-9][0-9]+)[.]")

if(TARGET extsts_promise)
  add_executable(extsts_random random.cpp)
  target_link_libraries(extsts_random PRIVATE extsts_promise)
  add_test(NAME random_runs COMMAND extsts_random 5 1)
endif()
