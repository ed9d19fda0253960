target_sources(extsts_objects PRIVATE
  coupling.c lending.c
  stepper/end_check.c stepper/options.c stepper/statistics.c stepper/stepper.c
  bare/bare.c bare/control.c bare/retries.c bare/starts.c bare/steps.c
  blocks/bare_solver.c blocks/locality.c blocks/newton.c blocks/points.c
  policy/candidates.c policy/departure.c policy/policy.c policy/scheme.c policy/smoothness.c
  policy/zone.c
  integrator/accuracy_options.c integrator/attempt.c integrator/blow_up.c integrator/choice.c
  integrator/constraints.c integrator/dense_output.c integrator/end_verdict.c integrator/engine.c
  integrator/evolve.c integrator/found_blocks.c integrator/history.c integrator/hook_options.c
  integrator/implicit.c integrator/life_cycle.c integrator/linear_callbacks.c integrator/options.c
  integrator/present.c integrator/repertoire.c integrator/resolution.c integrator/roots.c
  integrator/sharpness.c integrator/solver_options.c integrator/statistics.c integrator/step.c
  integrator/step_size.c integrator/sunstepper.c integrator/tolerances.c)
extsts_add_isa_source(blocks/host_points.c)
extsts_add_gpu_sources(blocks/gpu_points.cpp OTHERWISE blocks/gpu_points_none.c)
add_subdirectory(stability)
