target_sources(extsts_objects PRIVATE
  audit.c difference.c planner.c power_iteration.c radius.c stage_forms.c stage_loop.c stages.c
  sts.c wavefront.c)
add_subdirectory(methods)
