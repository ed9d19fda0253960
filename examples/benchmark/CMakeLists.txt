# All but main, so that the tests can link it.
add_library(extsts_benchmark_parts STATIC
  cases.c curve.c machine.c measure.c references.c richardson.c search.c session.c solvers.c
  solve_ark.c solve_builtin.c solve_cvode.c solve_extsts.c
  suite_equal_error.c suite_fixed_work.c suite_work_precision.c)
target_link_libraries(extsts_benchmark_parts PUBLIC extsts_examples_common)
foreach(package cvode cvodes)
  if(TARGET SUNDIALS::${package})
    string(TOUPPER ${package} upper)
    target_link_libraries(extsts_benchmark_parts PRIVATE SUNDIALS::${package})
    target_compile_definitions(extsts_benchmark_parts PRIVATE BENCHMARK_HAS_${upper})
    break()
  endif()
endforeach()

add_executable(extsts_benchmark main.c)
target_link_libraries(extsts_benchmark PRIVATE extsts_benchmark_parts)
