/* The glue to MRIStepInnerStepper: the only file that calls its functions. */
#include "arkode_extsts/stepper/stepper.h"

static ExtSTSStepper stepperOf(MRIStepInnerStepper inner) {
  void* content = NULL;
  MRIStepInnerStepper_GetContent(inner, &content);
  return content;
}

static int evolve(MRIStepInnerStepper inner, sunrealtype t0, sunrealtype t1, N_Vector y) {
  ExtSTSStepper stepper = stepperOf(inner);
  Interval span = {.t0 = t0, .t1 = t1, .y = y};
  TRY(MRIStepInnerStepper_GetForcingData(inner, &span.forcing.shift, &span.forcing.scale,
                                         &span.forcing.vectors, &span.forcing.count));
  if (!stepper->owned) return extstsBareEvolve(stepper, &span);
  /* Of MRIStep's vectors, only the forcing is read in every stage. */
  for (int k = 0; k < span.forcing.count; k++) extstsAlign(span.forcing.vectors[k], true);
  TRY(extstsAdvance(stepper, &span));
  if (stepper->estimate_error) extstsAddStepError(stepper, y, stepper->weights);
  return ARK_SUCCESS;
}

static int fullRhs(MRIStepInnerStepper inner, sunrealtype t, N_Vector y, N_Vector f, int mode) {
  (void)mode;
  ExtSTSStepper stepper = stepperOf(inner);
  if (!stepper->owned) return extstsBareFullRhs(stepper, t, y, f);
  /* SUNDIALS 6 asks every step, for an interpolant that the integrator does not use. */
  extstsCombine(stepper->diffusion.kernel, &(VectorSum){0}, f);
  return ARK_SUCCESS;
}

static int reset(MRIStepInnerStepper inner, sunrealtype t, N_Vector y) {
  ExtSTSStepper stepper = stepperOf(inner);
  return stepper->owned ? ARK_SUCCESS : extstsBareReset(stepper, t, y);
}

MRIStepInnerStepper extstsInnerCreate(ExtSTSStepper stepper) {
  MRIStepInnerStepper inner = NULL;
  if (MRIStepInnerStepper_Create(stepper->reporter.ctx, &inner)) return NULL;
  MRIStepInnerStepper_SetContent(inner, stepper);
  MRIStepInnerStepper_SetEvolveFn(inner, evolve);
  MRIStepInnerStepper_SetFullRhsFn(inner, fullRhs);
  MRIStepInnerStepper_SetResetFn(inner, reset);
  return inner;
}

void extstsInnerFree(MRIStepInnerStepper* inner) {
  if (*inner) MRIStepInnerStepper_Free(inner);
  *inner = NULL;
}
