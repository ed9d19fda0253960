target_sources(extsts_objects PRIVATE
  compat.c inner.c log.c message.c report.c stopwatch.c terms.c workspace.c
  linear/attached.c linear/band.c linear/direct.c linear/mass.c linear/sparse.c
  vectors/arithmetic.c vectors/fused.c vectors/loans.c vectors/operations.c vectors/pool.c
  vectors/space.c vectors/weighing.c
  vectors/kinds/built_in.c vectors/kinds/parts.c vectors/kinds/survey.c vectors/kinds/symbols.c
  vectors/kinds/trial.c
  vectors/host/cache.c vectors/host/threads.c
  vectors/gpu/health.c vectors/gpu/queue.c)
# GCC would handle one register in each turn of these short loops; Clang unrolls them anyway.
extsts_add_isa_source(vectors/host/host_loops.c $<$<C_COMPILER_ID:GNU>:-funroll-loops>)
extsts_add_gpu_sources(vectors/gpu/pass.cpp vectors/gpu/runtime.cpp vectors/gpu/vector.cpp
                       OTHERWISE vectors/gpu/none.c)
if(EXTSTS_HAS_SUITESPARSE)
  target_sources(extsts_objects PRIVATE linear/suitesparse.c)
  target_include_directories(extsts_objects SYSTEM PRIVATE ${KLU_INCLUDE_DIR})
else()
  target_sources(extsts_objects PRIVATE linear/suitesparse_none.c)
endif()
