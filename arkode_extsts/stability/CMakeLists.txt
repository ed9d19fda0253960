target_sources(extsts_objects PRIVATE linear_step.c stability.c)
