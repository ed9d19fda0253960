target_sources(extsts_objects PRIVATE
  coupling.c
  stepper/advance.c stepper/bare.c stepper/inner.c stepper/life_cycle.c stepper/options.c
  stepper/statistics.c
  blocks/newton.c blocks/points.c
  integrator/blow_up.c integrator/dense_output.c
  integrator/callbacks.c integrator/engine.c integrator/evolve.c integrator/history.c
  integrator/implicit.c integrator/life_cycle.c integrator/options.c integrator/roots.c
  integrator/solver_options.c integrator/statistics.c integrator/step.c integrator/step_size.c
  integrator/tolerances.c)
extsts_add_isa_source(blocks/host_points.c)
extsts_add_gpu_sources(blocks/gpu_points.cpp OTHERWISE blocks/gpu_points_none.c)
add_subdirectory(stability)
