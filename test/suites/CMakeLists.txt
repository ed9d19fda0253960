# Benchmark suites that need the library's insides or the tests' problems. ./run bench runs them.
add_executable(extsts_ablation ablation.c)
target_link_libraries(extsts_ablation PRIVATE extsts_objects extsts_problems)
add_test(NAME ablation_runs COMMAND extsts_ablation akzo)
set_tests_properties(ablation_runs PROPERTIES
                     PASS_REGULAR_EXPRESSION "Lone RKC3 [|] [1-9][.][0-9]+ [|] [1-9]")
