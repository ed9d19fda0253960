target_sources(extsts_objects PRIVATE
  diffusion.c planner.c power_iteration.c radius.c stage_loop.c wavefront.c)
add_subdirectory(methods)
