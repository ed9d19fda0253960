#include "arkode_extsts/inner/attachment.h"

#include <tgmath.h>

#include "support/message.h"

/* The embedding does not see Newton's error, of which ARKODE's defaults leave too much. */
static int tightenSolves(void* mri) {
  TRY(ARKODE_CALL(SetNonlinConvCoef)(mri, SUN_RCONST(0.01)));
  return ARKODE_CALL(SetLSetupFrequency)(mri, 1);
}

#if MRISTEP_IS_ADAPTIVE

static SUNAdaptController_Type getType(SUNAdaptController controller) {
  (void)controller;
  return SUN_ADAPTCONTROLLER_H;
}

static SUNErrCode estimateStep(SUNAdaptController controller, sunrealtype h, int order,
                               sunrealtype estimate, sunrealtype* next) {
  (void)order;
  const Attachment* attachment = controller->content;
  *next = copysign(attachment->propose(attachment->owner, estimate), h);
  return SUN_SUCCESS;
}

static SUNErrCode reset(SUNAdaptController controller) {
  const Attachment* attachment = controller->content;
  attachment->restart(attachment->owner);
  return SUN_SUCCESS;
}

/* Our rule has its own safety factor and limits, so ARKODE's are taken out of its way. */
static int steer(Attachment* attachment, SUNContext ctx) {
  if (!attachment->controller) attachment->controller = SUNAdaptController_NewEmpty(ctx);
  SUNAdaptController controller = attachment->controller;
  if (!controller) return ARK_MEM_FAIL;
  controller->content = attachment;
  controller->ops->gettype = getType;
  controller->ops->estimatestep = estimateStep;
  controller->ops->reset = reset;
  TRY(ARKodeSetAdaptController(attachment->mri, controller));
  TRY(ARKodeSetSafetyFactor(attachment->mri, SUN_RCONST(0.999)));
  return ARKodeSetFixedStepBounds(attachment->mri, 1, 1);
}

static void closeFullRhs(Attachment* attachment) {
  SUNStepper stepper = attachment->full_rhs;
  if (stepper) SUNStepper_Destroy(&stepper);
  attachment->full_rhs = NULL;
}

int extstsAttach(Attachment* attachment, void* mri, SUNContext ctx, bool steers) {
  enum { FAILURES_IN_A_STEP = 40 }; /* MRIStep picks its first step from the slow terms alone */
  SUNStepper stepper = NULL;
  TRY(ARKodeCreateSUNStepper(mri, &stepper));
  closeFullRhs(attachment);
  attachment->full_rhs = stepper;
  attachment->mri = mri;
  TRY(tightenSolves(mri));
  TRY(ARKodeSetMaxConvFails(mri, FAILURES_IN_A_STEP));
  return steers ? steer(attachment, ctx) : ARK_SUCCESS;
}

void extstsDetach(Attachment* attachment) {
  closeFullRhs(attachment);
  SUNAdaptController controller = attachment->controller;
  if (controller) controller->content = NULL; /* or it would be freed */
  SUNAdaptController_Destroy(controller);
}

int extstsCallFullRhs(const Attachment* attachment, sunrealtype t, N_Vector y, N_Vector f) {
  return SUNStepper_FullRhs(attachment->full_rhs, t, y, f, SUN_FULLRHS_OTHER);
}

void extstsShrinkAfterFailure(const Attachment* attachment, sunrealtype factor) {
  ARKodeSetMaxCFailGrowth(attachment->mri, factor);
}

bool extstsGetEmbeddingError(const Attachment* attachment, N_Vector error) {
  return ARKodeGetEstLocalErrors(attachment->mri, error) == ARK_SUCCESS;
}

#else

int extstsAttach(Attachment* attachment, void* mri, SUNContext ctx, bool steers) {
  (void)ctx, (void)steers;
  attachment->mri = mri;
  return tightenSolves(mri);
}

void extstsDetach(Attachment* attachment) { (void)attachment; }

int extstsCallFullRhs(const Attachment* attachment, sunrealtype t, N_Vector y, N_Vector f) {
  (void)attachment, (void)t, (void)y, (void)f;
  return ARK_ILL_INPUT;
}

void extstsShrinkAfterFailure(const Attachment* attachment, sunrealtype factor) {
  (void)attachment, (void)factor;
}

bool extstsGetEmbeddingError(const Attachment* attachment, N_Vector error) {
  (void)attachment, (void)error;
  return false;
}

#endif
