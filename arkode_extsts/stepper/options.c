#include <string.h>
#include <tgmath.h>

#include "arkode_extsts/stepper/stepper.h"

enum { STAGE_LIMIT = 100000 };

static int refuseName(ExtSTSStepper stepper, const char* function, const char* name,
                      const char* (*valid_name)(int)) {
  Message valid = {""};
  for (int i = 0; valid_name(i); i++) extstsAppend(&valid, "%s%s", i ? ", " : "", valid_name(i));
  return extstsReport(&stepper->reporter, ARK_ILL_INPUT, function,
                      "unknown name \"%s\"; the valid names are %s", name, valid.text);
}

static int useMethod(ExtSTSStepper stepper, const char* function, const StsMethod* method,
                     int cap) {
  if (extstsUseMethod(stepper, method, cap)) return ARK_SUCCESS;
  return extstsReport(&stepper->reporter, ARK_MEM_FAIL, function, "out of memory");
}

const char* ExtSTSStepper_MethodName(int index) {
  const StsMethod* method = extstsMethodAt(index);
  return method ? method->name : NULL;
}

int ExtSTSStepper_SetMethodName(ExtSTSStepper stepper, const char* name) {
  REQUIRE_OBJECT(stepper);
  REQUIRE_POINTER(&stepper->reporter, name);
  const StsMethod* method = extstsFindMethod(name);
  if (!method) return refuseName(stepper, __func__, name, ExtSTSStepper_MethodName);
  return useMethod(stepper, __func__, method, stepper->chosen_cap);
}

int ExtSTSStepper_SetMaxStages(ExtSTSStepper stepper, int max_stages) {
  REQUIRE_OBJECT(stepper);
  REQUIRE(&stepper->reporter, max_stages >= 2 && max_stages <= STAGE_LIMIT,
          "max_stages is %d; the stage cap must be from 2 to %d", max_stages, STAGE_LIMIT);
  return useMethod(stepper, __func__, stepper->method, max_stages);
}

int ExtSTSStepper_SetUserData(ExtSTSStepper stepper, void* user_data) {
  REQUIRE_OBJECT(stepper);
  stepper->diffusion.user_data = user_data;
  stepper->radius.known.current = false;
  return ARK_SUCCESS;
}

int ExtSTSStepper_SetSpectralRadius(ExtSTSStepper stepper, sunrealtype rho) {
  REQUIRE_OBJECT(stepper);
  REQUIRE(&stepper->reporter, isfinite(rho) && rho >= 0,
          "rho is %Lg; the spectral radius must be finite and not negative", (long double)rho);
  stepper->radius.source = RADIUS_CONSTANT;
  stepper->radius.constant = rho;
  extstsRadiusForget(&stepper->radius);
  return ARK_SUCCESS;
}

int ExtSTSStepper_SetDomEigFn(ExtSTSStepper stepper, ExtSTSDomEigFn dom_eig) {
  REQUIRE_OBJECT(stepper);
  stepper->radius.source = dom_eig ? RADIUS_CALLBACK : RADIUS_ESTIMATED;
  stepper->radius.callback = dom_eig;
  extstsRadiusForget(&stepper->radius);
  return ARK_SUCCESS;
}

int ExtSTSStepper_SetSafetyFactor(ExtSTSStepper stepper, sunrealtype safety) {
  REQUIRE_OBJECT(stepper);
  REQUIRE(&stepper->reporter, isfinite(safety) && safety >= 1,
          "the safety factor is %Lg; it must be finite and at least 1", (long double)safety);
  stepper->radius.safety = safety;
  return ARK_SUCCESS;
}

int ExtSTSStepper_SetErrorControl(ExtSTSStepper stepper, sunbooleantype on) {
  REQUIRE_OBJECT(stepper);
  stepper->control_error = on;
  return ARK_SUCCESS;
}

int ExtSTSStepper_SetKernelName(ExtSTSStepper stepper, const char* name) {
  REQUIRE_OBJECT(stepper);
  REQUIRE_POINTER(&stepper->reporter, name);
  int index = 0;
  while (extstsKernelRequestAt(index) && strcmp(name, extstsKernelRequestAt(index)) != 0) index++;
  if (!extstsKernelRequestAt(index)) {
    return refuseName(stepper, __func__, name, extstsKernelRequestAt);
  }
  const Kernel* kernel = extstsChooseKernel(name, stepper->diffusion.work.f);
  REQUIRE(&stepper->reporter, kernel,
          "the kernel \"%s\" cannot run on this vector and processor; \"auto\" always can", name);
  REQUIRE(&stepper->reporter, kernel->storage == STORAGE_HOST || !stepper->wavefront,
          "the kernel \"%s\" cannot use the range callback; turn that off first", name);
  stepper->kernel_request = extstsKernelRequestAt(index);
  stepper->diffusion.kernel = kernel;
  return ARK_SUCCESS;
}

int ExtSTSStepper_SetRangeFn(ExtSTSStepper stepper, ExtSTSRangeFn fd_range, sunindextype row_length,
                             int reach, sunbooleantype periodic) {
  REQUIRE_OBJECT(stepper);
  Reporter* reporter = &stepper->reporter;
  Wavefront* wavefront = NULL;
  if (fd_range) {
    N_Vector v = stepper->diffusion.work.f;
    REQUIRE(reporter,
            stepper->diffusion.kernel->storage == STORAGE_HOST && extstsPart(v, 0) == v &&
                !extstsIsDistributed(v),
            "a range callback needs a serial, OpenMP or Pthreads vector and a fused kernel");
    REQUIRE(reporter, row_length >= 1 && N_VGetLength(v) % row_length == 0,
            "row_length is %lld; it must divide the vector's length, %lld", (long long)row_length,
            (long long)N_VGetLength(v));
    REQUIRE(reporter, reach >= 0 && reach <= N_VGetLength(v) / row_length,
            "reach is %d; it must be from 0 to the number of rows", reach);
    wavefront = extstsWavefrontCreate(&(Grid){fd_range, row_length, reach, periodic}, v);
    if (!wavefront) return extstsReport(reporter, ARK_MEM_FAIL, __func__, "out of memory");
  }
  extstsWavefrontFree(stepper->wavefront);
  stepper->wavefront = wavefront;
  stepper->lost_wavefront = false;
  return ARK_SUCCESS;
}
