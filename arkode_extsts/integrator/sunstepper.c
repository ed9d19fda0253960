/* The integrator behind SUNDIALS' generic stepper interface. */
#include "arkode_extsts/integrator/present.h"

#ifdef EXTSTS_HAS_SUNSTEPPER

static ExtSTS integratorOf(SUNStepper stepper) {
  void* content = NULL;
  SUNStepper_GetContent(stepper, &content);
  return content;
}

static SUNErrCode conclude(SUNStepper stepper, int code) {
  SUNStepper_SetLastFlag(stepper, code);
  return code < 0 ? SUN_ERR_OP_FAIL : SUN_SUCCESS;
}

static SUNErrCode evolve(SUNStepper stepper, sunrealtype tout, N_Vector y, sunrealtype* tret) {
  return conclude(stepper, ExtSTS_Evolve(integratorOf(stepper), tout, y, tret, ARK_NORMAL));
}

static SUNErrCode oneStep(SUNStepper stepper, sunrealtype tout, N_Vector y, sunrealtype* tret) {
  return conclude(stepper, ExtSTS_Evolve(integratorOf(stepper), tout, y, tret, ARK_ONE_STEP));
}

static SUNErrCode fullRhs(SUNStepper stepper, sunrealtype t, N_Vector y, N_Vector f,
                          SUNFullRhsMode mode) {
  (void)mode;
  Workspace* work = &integratorOf(stepper)->work;
  work->clock = (Clock){.origin = t, .first = t};
  if (extstsReserve(work->space, IDLE_VECTORS + TERMS)) {
    extstsEvaluateSum(work, extstsAllTerms(work), 0, y, f);
  } else {
    extstsFailForMemory(work);
  }
  const bool failed = extstsAgree(work, 0, NULL);
  return conclude(stepper, failed ? extstsReportFailure(work, "SUNStepper_FullRhs") : ARK_SUCCESS);
}

static SUNErrCode reset(SUNStepper stepper, sunrealtype t, N_Vector y) {
  return conclude(stepper, ExtSTS_Reset(integratorOf(stepper), t, y));
}

static SUNErrCode setStopTime(SUNStepper stepper, sunrealtype t) {
  return conclude(stepper, ExtSTS_SetStopTime(integratorOf(stepper), t));
}

/* Before the first step the direction is that of tout, so turning round is a new start. */
static SUNErrCode setDirection(SUNStepper stepper, sunrealtype direction) {
  ExtSTS mem = integratorOf(stepper);
  if (extstsHasStep(&mem->history) && direction * (sunrealtype)mem->sizes.direction < 0) {
    N_Vector y = extstsShare(extstsPoolOf(&mem->work), mem->history.y[END]);
    extstsStartFrom(mem, mem->history.t, y, true);
  }
  return conclude(stepper, ARK_SUCCESS);
}

static int outerForcing(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  (void)y;
  ExtSTS mem = data;
  const OuterForcing* forcing = &mem->forcing;
  VectorSum sum = {0};
  sunrealtype power = 1;
  for (int k = 0; k < forcing->count; k++) {
    if (k > 0) power *= (t - forcing->shift) / forcing->scale;
    extstsAddToSum(&sum, power, forcing->vectors[k]);
  }
  extstsCombine(mem->work.space, &sum, f);
  return 0;
}

static int force(ExtSTS mem, OuterForcing forcing) {
  const char* const function = "SUNStepper_SetForcing";
  if (forcing.count < 0 || forcing.count > MAX_TERMS || (forcing.count > 0 && !forcing.vectors)) {
    return extstsReport(reporterOf(mem), ARK_ILL_INPUT, function,
                        "the forcing must have from 0 to %d vectors", MAX_TERMS);
  }
  for (int k = 0; k < forcing.count; k++) {
    if (forcing.vectors[k] && extstsFits(mem->work.space, forcing.vectors[k])) continue;
    return extstsReport(reporterOf(mem), ARK_ILL_INPUT, function,
                        "the forcing differs from y in length or kind");
  }
  /* Once there, the term stays, since an outer method turns it off and on at every stage. */
  Term* term = &mem->work.terms[FORCING];
  if (forcing.count > 0 && !term->rhs) {
    *term = (Term){.rhs = outerForcing, .user_data = mem};
    extstsUnprepare(mem);
  }
  if (forcing.count > 0 || mem->forcing.count > 0) extstsBreakHere(mem);
  mem->forcing = forcing;
  return ARK_SUCCESS;
}

static SUNErrCode setForcing(SUNStepper stepper, sunrealtype shift, sunrealtype scale,
                             N_Vector* vectors, int count) {
  return conclude(stepper,
                  force(integratorOf(stepper), (OuterForcing){vectors, count, shift, scale}));
}

int ExtSTS_CreateSUNStepper(ExtSTS mem, SUNStepper* stepper) {
  REQUIRE_OBJECT(mem);
  REQUIRE_POINTER(reporterOf(mem), stepper);
  SUNStepper made = NULL;
  if (SUNStepper_Create(reporterOf(mem)->ctx, &made) || !made) {
    return extstsReport(reporterOf(mem), ARK_MEM_FAIL, __func__, "out of memory");
  }
  SUNStepper_SetContent(made, mem);
  SUNStepper_SetEvolveFn(made, evolve);
  SUNStepper_SetOneStepFn(made, oneStep);
  SUNStepper_SetFullRhsFn(made, fullRhs);
  SUNStepper_SetResetFn(made, reset);
  SUNStepper_SetStopTimeFn(made, setStopTime);
  SUNStepper_SetStepDirectionFn(made, setDirection);
  SUNStepper_SetForcingFn(made, setForcing);
  *stepper = made;
  return ARK_SUCCESS;
}

#endif
