/* The options for hooks and for the limit on the step. */
#include <math.h>

#include "arkode_extsts/integrator/present.h"

int ExtSTS_SetPreRhsFn(ExtSTS mem, ExtSTSPreRhsFn hook) {
  REQUIRE_OBJECT(mem);
  if (!hook != !mem->work.before_rhs.call) extstsUnprepare(mem);
  mem->work.before_rhs = (Hook){hook, "the pre-RHS hook"};
  extstsForgetSlopes(mem);
  return ARK_SUCCESS;
}

int ExtSTS_SetPostprocessStageFn(ExtSTS mem, ARKPostProcessFn hook) {
  REQUIRE_OBJECT(mem);
  mem->work.after_stage = (Hook){hook, "the stage hook"};
  return ARK_SUCCESS;
}

int ExtSTS_SetPostprocessStepFn(ExtSTS mem, ARKPostProcessFn hook) {
  REQUIRE_OBJECT(mem);
  mem->hooks.after_attempt = (Hook){hook, "the step hook"};
  return ARK_SUCCESS;
}

int ExtSTS_SetPreStepFn(ExtSTS mem, ExtSTSPreStepFn hook) {
  REQUIRE_OBJECT(mem);
  mem->hooks.before_attempt = hook;
  return ARK_SUCCESS;
}

int ExtSTS_SetPostStepFn(ExtSTS mem, ExtSTSPostStepFn hook) {
  REQUIRE_OBJECT(mem);
  mem->hooks.after_step = hook;
  return ARK_SUCCESS;
}

int ExtSTS_SetStabilityFn(ExtSTS mem, ARKExpStabFn limit, void* data) {
  REQUIRE_OBJECT(mem);
  mem->sizes.stability = limit;
  mem->sizes.stability_data = data;
  return ARK_SUCCESS;
}

int ExtSTS_SetCFLFraction(ExtSTS mem, sunrealtype fraction) {
  REQUIRE_OBJECT(mem);
  REQUIRE(reporterOf(mem), isfinite(fraction), "the fraction is not finite");
  mem->sizes.cfl_fraction = fraction > 0 ? fraction : SUN_RCONST(0.5);
  return ARK_SUCCESS;
}

int ExtSTS_SetDomEigFrequency(ExtSTS mem, long steps) {
  REQUIRE_OBJECT(mem);
  Radius* radius = &mem->stepper.fast.diffusion.radius;
  radius->frequency = steps == 0 ? LONG_MAX : steps;
  if (steps < 0) radius->frequency = 0;
  return ARK_SUCCESS;
}
