target_sources(extsts_objects PRIVATE
  diffusion.c faults.c planner.c power_iteration.c radius.c stage_loop.c wavefront.c
  kernels/accelerate.c kernels/choice.c kernels/kernel.c kernels/local_data.c kernels/threads.c)
extsts_add_isa_source(kernels/host_loops.c)
extsts_add_gpu_sources(kernels/gpu_combine.cpp kernels/gpu_runtime.cpp kernels/gpu_vector.cpp
                       OTHERWISE kernels/gpu_none.c)
add_subdirectory(methods)
