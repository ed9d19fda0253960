#include "arkode_extsts/stepper/stepper.h"

#include <tgmath.h>

#include "arkode_extsts/lending.h"

int extstsCheckArguments(Workspace* work, const char* function, sunrealtype t, N_Vector y) {
  if (y && y->ops && isfinite(t)) return ARK_SUCCESS;
  return extstsReport(&work->reporter, ARK_ILL_INPUT, function,
                      isfinite(t) ? "the state y is NULL" : "the time is not finite");
}

int extstsCopyState(Workspace* work, Space* space, const char* function, N_Vector y,
                    N_Vector* copy) {
  *copy = extstsTakeSum(space, TIMES(1, y));
  const bool finite = extstsIsFinite(space, *copy);
  const bool copied = extstsHoldsEverywhere(space, !space->trouble);
  if (copied && finite) return ARK_SUCCESS;
  extstsRelease(&space->pool, copy);
  if (!copied) {
    extstsFailIf(work, extstsExplainTrouble(space, &work->failure.why));
    return extstsReportFailure(work, function);
  }
  return extstsReport(&work->reporter, ARK_ILL_INPUT, function,
                      "y holds NaN or infinity: it is not finite");
}

int extstsNewSpace(ExtSTSStepper stepper, const char* function, N_Vector y, int reserved,
                   Space** space, N_Vector* copy) {
  Workspace* work = stepper->work;
  if (stepper->grid) {
    return extstsReport(&work->reporter, ARK_ILL_INPUT, function,
                        "a vector on a grid cannot be resized; start anew on another grid");
  }
  const char* kernel = work->space ? work->space->kernel_request : extstsKernelRequestAt(0);
  const int code =
      extstsLentSpace(y, &stepper->lender, kernel, reserved, space, &work->failure.why);
  if (extstsFailIf(work, code)) return extstsReportFailure(work, function);
  const int verdict = extstsCopyState(work, *space, function, y, copy);
  if (verdict != ARK_SUCCESS) extstsSpaceFree(*space);
  return verdict;
}

void extstsMoveToSpace(ExtSTSStepper stepper, Space* space) {
  Workspace* work = stepper->work;
  if (work->space) extstsRadiusForget(&stepper->fast.diffusion.radius, extstsPoolOf(work));
  extstsResizeDiffusion(&stepper->fast.diffusion);
  extstsSpaceFree(work->space);
  work->space = space;
}

int extstsStepperOpen(ExtSTSStepper stepper, Workspace* work, const char* function, ARKRhsFn fd,
                      sunrealtype t0, N_Vector* y, SUNContext ctx, int reserved) {
  stepper->work = work;
  stepper->fast.control_error = true;
  work->reporter.ctx = ctx;
  work->terms[DIFFUSION].rhs = fd;
  if (!fd || !ctx) {
    return extstsReport(&work->reporter, ARK_ILL_INPUT, function, "%s is NULL",
                        fd ? "the context ctx" : "fd");
  }
  TRY(extstsCheckArguments(work, function, t0, *y));
  Space* space = NULL;
  TRY(extstsNewSpace(stepper, function, *y, reserved, &space, y));
  work->space = space;
  if (extstsHoldsEverywhere(space, extstsPrepareMethod(&stepper->fast, extstsMethodAt(0)))) {
    return ARK_SUCCESS;
  }
  return extstsReport(&work->reporter, ARK_MEM_FAIL, function, "out of memory");
}

void extstsStepperClose(ExtSTSStepper stepper) {
  extstsFreeFastStepper(&stepper->fast);
  ExtSTSGrid_Free(&stepper->grid);
  extstsSpaceFree(stepper->work->space);
}
