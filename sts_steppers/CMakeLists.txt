target_sources(extsts_objects PRIVATE
  fast_step.c planner.c
  diffusion/diffusion.c diffusion/stage_loop.c diffusion/stages.c diffusion/wavefront.c
  implicit/differences.c implicit/rosenbrock.c implicit/stiff_rows.c implicit/system.c
  implicit/upkeep.c
  radius/audit.c radius/difference.c radius/power_iteration.c radius/radius.c)
add_subdirectory(methods)
