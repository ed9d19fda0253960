#include "support/alert.h"

#include <nvector/nvector_serial.h>

#include "support/inner.h"

static int refuseStep(void* owner, const Interval* span) {
  (void)owner, (void)span;
  return -1;
}

static int refuseReset(void* owner, sunrealtype t, N_Vector y) {
  (void)owner, (void)t, (void)y;
  return -1;
}

static int noSlope(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  (void)t, (void)y, (void)data;
  N_VConst(0, f);
  return 0;
}

static int noFastSlope(void* owner, sunrealtype t, N_Vector y, N_Vector f) {
  return noSlope(t, y, f, owner);
}

/* Whichever gives one message and no more. */
static void provoke(void* mri, N_Vector y) {
  sunrealtype t = 0;
  if (MRISTEP_REPORTS_FAILED_RESET) {
    ARKODE_CALL(Reset)(mri, t, y);
  } else if (ARKODE_CALL(SetFixedStep)(mri, 1) == ARK_SUCCESS) {
    ARKODE_CALL(Evolve)(mri, 1, y, &t, ARK_ONE_STEP);
  }
}

void extstsAlertHandlers(SUNContext ctx) {
  N_Vector y = ctx && CONTEXT_HAS_HANDLERS ? N_VNew_Serial(1, ctx) : NULL;
  if (!y) return;
  N_VConst(0, y);
  Inner inner = {.evolve = refuseStep, .full_rhs = noFastSlope, .reset = refuseReset};
  void* mri = NULL;
  if (extstsInnerOpen(&inner, ctx)) mri = MRIStepCreate(noSlope, NULL, 0, y, inner.stepper, ctx);
  if (mri) provoke(mri, y);
  ARKODE_CALL(Free)(&mri);
  extstsInnerClose(&inner);
  N_VDestroy(y);
}
