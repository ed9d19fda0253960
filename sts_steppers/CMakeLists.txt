target_sources(extsts_objects PRIVATE
  fast_step.c planner.c
  diffusion/diffusion.c diffusion/stage_loop.c diffusion/stages.c diffusion/sweep.c
  diffusion/wavefront.c
  grid/fields.c grid/increments.c grid/levels.c grid/medium.c grid/operator.c grid/processor.c
  grid/resolvent.c grid/tables.c grid/walls.c grid/host/backend.c
  implicit/differences.c implicit/rosenbrock.c implicit/stiff_rows.c implicit/system.c
  implicit/upkeep.c
  radius/audit.c radius/difference.c radius/power_iteration.c radius/radius.c)
extsts_add_isa_source(grid/host/narrow_rows.c)
extsts_add_isa_source(grid/host/wide_rows.c)
extsts_add_gpu_sources(grid/gpu/kernels.cpp OTHERWISE grid/gpu/none.c)
add_subdirectory(methods)
