#include "arkode_extsts/stepper/stepper.h"

#include <tgmath.h>

#include "arkode_extsts/lending.h"

int extstsCheckArguments(Workspace* work, const char* function, sunrealtype t, N_Vector y) {
  if (y && y->ops && isfinite(t)) return ARK_SUCCESS;
  return extstsReport(&work->reporter, ARK_ILL_INPUT, function,
                      isfinite(t) ? "the state y is NULL" : "the time is not finite");
}

int extstsCheckValues(Workspace* work, Space* space, const char* function, N_Vector y) {
  const bool finite = extstsIsFinite(space, y);
  const char* trouble = space->trouble;
  space->trouble = NULL;
  if (!extstsHoldsEverywhere(space, !trouble)) {
    return extstsReport(&work->reporter, ARK_VECTOROP_ERR, function, "%s",
                        trouble ? trouble : "a vector operation failed on another process");
  }
  if (finite) return ARK_SUCCESS;
  return extstsReport(&work->reporter, ARK_ILL_INPUT, function,
                      "y holds NaN or infinity: it is not finite");
}

int extstsNewSpace(ExtSTSStepper stepper, const char* function, N_Vector y, int reserved,
                   Space** space) {
  Workspace* work = stepper->work;
  const char* kernel = work->space ? work->space->kernel_request : extstsKernelRequestAt(0);
  const int code =
      extstsLentSpace(y, &stepper->lender, kernel, reserved, space, &work->failure.why);
  if (extstsFailIf(work, code)) return extstsReportFailure(work, function);
  const int verdict = extstsCheckValues(work, *space, function, y);
  if (verdict != ARK_SUCCESS) extstsSpaceFree(*space);
  return verdict;
}

void extstsMoveToSpace(ExtSTSStepper stepper, Space* space) {
  Workspace* work = stepper->work;
  if (work->space) extstsRadiusForget(&stepper->sts.radius, extstsPoolOf(work));
  extstsResizeForms(&stepper->sts.forms);
  extstsSpaceFree(work->space);
  work->space = space;
}

int extstsStepperOpen(ExtSTSStepper stepper, Workspace* work, const char* function, ARKRhsFn fd,
                      sunrealtype t0, N_Vector y0, SUNContext ctx, int reserved) {
  stepper->work = work;
  stepper->sts.control_error = true;
  work->reporter.ctx = ctx;
  work->terms[DIFFUSION].rhs = fd;
  if (!fd || !ctx) {
    return extstsReport(&work->reporter, ARK_ILL_INPUT, function, "%s is NULL",
                        fd ? "the context ctx" : "fd");
  }
  TRY(extstsCheckArguments(work, function, t0, y0));
  Space* space = NULL;
  TRY(extstsNewSpace(stepper, function, y0, reserved, &space));
  work->space = space;
  if (extstsHoldsEverywhere(space, extstsPrepareMethod(&stepper->sts, extstsMethodAt(0)))) {
    return ARK_SUCCESS;
  }
  return extstsReport(&work->reporter, ARK_MEM_FAIL, function, "out of memory");
}

void extstsStepperClose(ExtSTSStepper stepper) {
  extstsStsFree(&stepper->sts);
  extstsSpaceFree(stepper->work->space);
}
