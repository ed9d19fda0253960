#include <stdlib.h>
#include <tgmath.h>

#include "arkode_extsts/stepper/stepper.h"

int extstsCheckState(Reporter* reporter, const char* function, sunrealtype t, N_Vector y) {
  if (!isfinite(t))
    return extstsReport(reporter, ARK_ILL_INPUT, function, "the time is not finite");
  if (!y || !y->ops) return extstsReport(reporter, ARK_ILL_INPUT, function, "the state y is NULL");
  const char* missing = extstsMissingOperation(y);
  if (missing) {
    return extstsReport(reporter, ARK_ILL_INPUT, function, "the vector y lacks %s", missing);
  }
  if (N_VGetLength(y) < 1) return extstsReport(reporter, ARK_ILL_INPUT, function, "y is empty");
  if (extstsIsFinite(y)) return ARK_SUCCESS;
  return extstsReport(reporter, ARK_ILL_INPUT, function,
                      "y holds NaN or infinity: it is not finite");
}

int extstsStepperResize(ExtSTSStepper stepper, N_Vector y) {
  Diffusion* diffusion = &stepper->diffusion;
  const Kernel* kernel = extstsChooseKernel(stepper->kernel_request, y);
  if (!kernel) {
    return extstsFail(stepper, ARK_ILL_INPUT, false,
                      "the kernel \"%s\" cannot run on the new vector", stepper->kernel_request);
  }
  Workspace work;
  if (!extstsWorkspaceCreate(&work, y)) {
    return extstsFail(stepper, ARK_MEM_FAIL, false, "out of memory");
  }
  extstsWorkspaceFree(&diffusion->work);
  diffusion->work = work;
  diffusion->kernel = kernel;
  diffusion->faults.deferred = extstsIsDistributed(y);
  extstsRadiusForget(&stepper->radius);
  stepper->lost_wavefront = stepper->lost_wavefront || stepper->wavefront;
  extstsWavefrontFree(stepper->wavefront);
  stepper->wavefront = NULL;
  return ARK_SUCCESS;
}

bool extstsUseMethod(ExtSTSStepper stepper, const StsMethod* method, int chosen_cap) {
  const bool single = sizeof(sunrealtype) == sizeof(float);
  const int default_cap = single ? method->default_cap_single : method->default_cap;
  const int cap = chosen_cap > 0 ? chosen_cap : default_cap;
  StsPlanner* planner = extstsPlannerCreate(method, cap);
  if (!planner) return false;
  extstsPlannerFree(stepper->planner);
  stepper->planner = planner;
  stepper->method = method;
  stepper->chosen_cap = chosen_cap;
  stepper->max_stages = cap;
  return true;
}

ExtSTSStepper extstsStepperCreate(const char* function, ARKRhsFn fd, sunrealtype t0, N_Vector y0,
                                  SUNContext ctx) {
  Reporter reporter = {.ctx = ctx};
  if (!fd || !ctx) {
    extstsReport(&reporter, ARK_ILL_INPUT, function, "%s is NULL", fd ? "the context ctx" : "fd");
    return NULL;
  }
  if (extstsCheckState(&reporter, function, t0, y0)) return NULL;

  ExtSTSStepper stepper = calloc(1, sizeof *stepper);
  if (stepper) {
    stepper->reporter.ctx = ctx;
    stepper->diffusion.rhs = fd;
    stepper->control_error = true;
    stepper->kernel_request = extstsKernelRequestAt(0);
    if (extstsUseMethod(stepper, extstsMethodAt(0), 0) && !extstsStepperResize(stepper, y0))
      return stepper;
  }
  extstsStepperFree(stepper);
  extstsReport(&reporter, ARK_MEM_FAIL, function, "out of memory");
  return NULL;
}

void extstsStepperFree(ExtSTSStepper stepper) {
  if (!stepper) return;
  extstsInnerFree(&stepper->bare.inner);
  extstsWavefrontFree(stepper->wavefront);
  extstsWorkspaceFree(&stepper->diffusion.work);
  extstsPlannerFree(stepper->planner);
  free(stepper);
}

ExtSTSStepper ExtSTSStepper_Create(ARKRhsFn fd, sunrealtype t0, N_Vector y0, SUNContext ctx) {
  ExtSTSStepper stepper = extstsStepperCreate(__func__, fd, t0, y0, ctx);
  if (!stepper) return NULL;
  extstsBareKeep(stepper, t0, y0);
  stepper->bare.last_t0 = NAN;
  stepper->bare.inner = extstsInnerCreate(stepper);
  if (stepper->bare.inner) return stepper;
  extstsReport(&stepper->reporter, ARK_MEM_FAIL, __func__, "out of memory");
  extstsStepperFree(stepper);
  return NULL;
}

void ExtSTSStepper_Free(ExtSTSStepper* stepper) {
  if (!stepper || !*stepper) return;
  if ((*stepper)->owned) {
    extstsReport(&(*stepper)->reporter, ARK_ILL_INPUT, __func__,
                 "this stepper belongs to an integrator, and ExtSTS_Free frees it");
  } else {
    extstsStepperFree(*stepper);
  }
  *stepper = NULL;
}
