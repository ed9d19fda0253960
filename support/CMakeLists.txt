target_sources(extsts_objects PRIVATE
  alert.c compat.c inner.c log.c message.c report.c terms.c workspace.c
  vectors/arithmetic.c vectors/built_in.c vectors/cache.c vectors/fused.c vectors/handles.c
  vectors/loans.c vectors/operations.c vectors/parts.c vectors/pool.c vectors/space.c
  vectors/survey.c vectors/symbols.c vectors/threads.c vectors/trial.c vectors/weighing.c
  vectors/gpu/health.c vectors/gpu/queue.c)
# GCC would handle one register in each turn of these short loops; Clang unrolls them anyway.
extsts_add_isa_source(vectors/host_loops.c $<$<C_COMPILER_ID:GNU>:-funroll-loops>)
extsts_add_gpu_sources(vectors/gpu/pass.cpp vectors/gpu/runtime.cpp vectors/gpu/vector.cpp
                       OTHERWISE vectors/gpu/none.c)
