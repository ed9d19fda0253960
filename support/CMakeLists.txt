target_sources(extsts_objects PRIVATE compat.c faults.c report.c vectors/accelerate.c vectors/choice.c
  vectors/kernel.c vectors/local_data.c vectors/threads.c)
extsts_add_isa_source(vectors/host_loops.c)
extsts_add_gpu_sources(vectors/gpu_combine.cpp vectors/gpu_runtime.cpp vectors/gpu_vector.cpp
                       OTHERWISE vectors/gpu_none.c)
