#include "support/inner.h"

#include "support/message.h"

static const Inner* innerOf(MRIStepInnerStepper stepper) {
  void* content = NULL;
  MRIStepInnerStepper_GetContent(stepper, &content);
  return content;
}

static int evolve(MRIStepInnerStepper stepper, sunrealtype t0, sunrealtype t1, N_Vector y) {
  const Inner* inner = innerOf(stepper);
  Interval span = {.t0 = t0, .t1 = t1, .y = y};
  TRY(MRIStepInnerStepper_GetForcingData(stepper, &span.shift, &span.scale, &span.forcing,
                                         &span.powers));
  return inner->evolve(inner->owner, &span);
}

static int fullRhs(MRIStepInnerStepper stepper, sunrealtype t, N_Vector y, N_Vector f, int mode) {
  (void)mode;
  const Inner* inner = innerOf(stepper);
  return inner->full_rhs(inner->owner, t, y, f);
}

static int reset(MRIStepInnerStepper stepper, sunrealtype t, N_Vector y) {
  const Inner* inner = innerOf(stepper);
  return inner->reset ? inner->reset(inner->owner, t, y) : ARK_SUCCESS;
}

bool extstsInnerOpen(Inner* inner, SUNContext ctx) {
  if (MRIStepInnerStepper_Create(ctx, &inner->stepper)) return false;
  MRIStepInnerStepper_SetContent(inner->stepper, inner);
  MRIStepInnerStepper_SetEvolveFn(inner->stepper, evolve);
  MRIStepInnerStepper_SetFullRhsFn(inner->stepper, fullRhs);
  MRIStepInnerStepper_SetResetFn(inner->stepper, reset);
  return true;
}

void extstsInnerClose(Inner* inner) {
  if (inner->stepper) MRIStepInnerStepper_Free(&inner->stepper);
  inner->stepper = NULL;
}
