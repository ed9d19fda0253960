target_sources(extsts_objects PRIVATE
  coupling.c lending.c
  grid/grid.c grid/options.c
  stepper/on_grid.c stepper/options.c stepper/solves.c stepper/statistics.c stepper/stepper.c
  solve/block_solver.c solve/linear_callbacks.c solve/stage_solver.c solve/sundials_solver.c
  solve/blocks/locality.c solve/blocks/newton.c solve/blocks/points.c
  step/scheme.c step/table_step.c
  control/blow_up.c control/crossing.c control/departure.c control/end_check.c control/error_test.c control/history.c
  control/step_size.c
  choice/candidates.c choice/policy.c choice/zone.c
  inner/attachment.c inner/inner_stepper.c inner/mristep_calls.c inner/steps.c
  integrator/attempt.c integrator/choice.c integrator/constraints.c integrator/dense_output.c
  integrator/evolve.c integrator/life_cycle.c integrator/present.c integrator/resolution.c
  integrator/roots.c integrator/sharpness.c integrator/statistics.c integrator/step.c
  integrator/sunstepper.c integrator/tolerances.c
  integrator/options/accuracy.c integrator/options/general.c integrator/options/hooks.c
  integrator/options/mass.c integrator/options/solvers.c)
extsts_add_isa_source(solve/blocks/host_points.c)
extsts_add_gpu_sources(solve/blocks/gpu_points.cpp OTHERWISE solve/blocks/gpu_points_none.c)
add_subdirectory(stability)
