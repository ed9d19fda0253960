# All but main, so that the tests can link it.
add_library(extsts_benchmark_parts STATIC
  cases.c curve.c job.c log.c machine.c measure.c median.c references.c run.c search.c
  session.c solvers.c teams.c trend.c
  multigrid_geometric.c preconditioner.c
  solve_ark.c solve_cvode.c solve_extsts.c solve_inner.c solve_lsrk.c
  suite_contests.c suite_fixed_work.c suite_runs.c suite_trend.c suite_work_precision.c)
target_link_libraries(extsts_benchmark_parts PUBLIC extsts_examples_common)
foreach(package cvode cvodes)
  if(TARGET SUNDIALS::${package})
    string(TOUPPER ${package} upper)
    target_link_libraries(extsts_benchmark_parts PRIVATE SUNDIALS::${package})
    target_compile_definitions(extsts_benchmark_parts PRIVATE BENCHMARK_HAS_${upper})
    break()
  endif()
endforeach()
if(TARGET SUNDIALS::sundomeigestpower)
  target_link_libraries(extsts_benchmark_parts PRIVATE SUNDIALS::sundomeigestpower)
  target_compile_definitions(extsts_benchmark_parts PRIVATE BENCHMARK_HAS_ESTIMATOR)
endif()

find_path(HYPRE_INCLUDE_DIR HYPRE_struct_ls.h PATH_SUFFIXES hypre)
find_library(HYPRE_LIBRARY HYPRE)
if(HYPRE_INCLUDE_DIR AND HYPRE_LIBRARY AND TARGET MPI::MPI_C)
  target_sources(extsts_benchmark_parts PRIVATE multigrid_hypre.c)
  target_include_directories(extsts_benchmark_parts SYSTEM PRIVATE ${HYPRE_INCLUDE_DIR})
  target_link_libraries(extsts_benchmark_parts PRIVATE ${HYPRE_LIBRARY} MPI::MPI_C)
  target_compile_definitions(extsts_benchmark_parts PUBLIC BENCHMARK_HAS_HYPRE)
else()
  message(STATUS "The benchmark does without hypre (Debian: libhypre-dev)")
endif()

add_executable(extsts_benchmark main.c)
target_link_libraries(extsts_benchmark PRIVATE extsts_benchmark_parts)
