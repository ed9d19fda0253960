#include <string.h>
#include <tgmath.h>

#include "arkode_extsts/lending.h"
#include "arkode_extsts/stepper/stepper.h"

enum { STAGE_LIMIT = 100000 };

static Reporter* reporterOf(ExtSTSStepper stepper) { return &stepper->work->reporter; }

static int refuseName(ExtSTSStepper stepper, const char* function, const char* name,
                      const char* (*valid_name)(int)) {
  Message valid = {""};
  for (int i = 0; valid_name(i); i++) extstsAppend(&valid, "%s%s", i ? ", " : "", valid_name(i));
  return extstsReport(reporterOf(stepper), ARK_ILL_INPUT, function,
                      "unknown name \"%s\"; the valid names are %s", name, valid.text);
}

/* The end of an option that needs memory. */
static int finish(ExtSTSStepper stepper, const char* function, bool had_memory) {
  if (!had_memory)
    return extstsReport(reporterOf(stepper), ARK_MEM_FAIL, function, "out of memory");
  stepper->changes++;
  return ARK_SUCCESS;
}

const char* ExtSTSStepper_MethodName(int index) {
  const StsMethod* method = extstsMethodAt(index);
  return method ? method->name : NULL;
}

int ExtSTSStepper_SetMethodName(ExtSTSStepper stepper, const char* name) {
  REQUIRE_OBJECT(stepper);
  REQUIRE_POINTER(reporterOf(stepper), name);
  const StsMethod* method = extstsFindMethod(name);
  if (!method) return refuseName(stepper, __func__, name, ExtSTSStepper_MethodName);
  TRY(finish(stepper, __func__, extstsPrepareMethod(&stepper->fast, method)));
  stepper->fast.named_method = method;
  return ARK_SUCCESS;
}

int ExtSTSStepper_SetMaxStages(ExtSTSStepper stepper, int max_stages) {
  REQUIRE_OBJECT(stepper);
  REQUIRE(reporterOf(stepper), max_stages >= 2 && max_stages <= STAGE_LIMIT,
          "max_stages is %d; the stage cap must be from 2 to %d", max_stages, STAGE_LIMIT);
  return finish(stepper, __func__, extstsSetStageCap(&stepper->fast, max_stages));
}

int ExtSTSStepper_SetUserData(ExtSTSStepper stepper, void* user_data) {
  REQUIRE_OBJECT(stepper);
  stepper->work->terms[DIFFUSION].user_data = user_data;
  extstsRadiusDoubt(&stepper->fast.diffusion.radius, DOUBT_AGE);
  stepper->changes++;
  return ARK_SUCCESS;
}

static int takeRadiusFrom(ExtSTSStepper stepper, RadiusSource source) {
  stepper->fast.diffusion.radius.source = source;
  extstsRadiusForget(&stepper->fast.diffusion.radius, extstsPoolOf(stepper->work));
  return ARK_SUCCESS;
}

int ExtSTSStepper_SetSpectralRadius(ExtSTSStepper stepper, sunrealtype rho) {
  REQUIRE_OBJECT(stepper);
  REQUIRE(reporterOf(stepper), isfinite(rho) && rho >= 0,
          "rho is %Lg; the spectral radius must be finite and not negative", (long double)rho);
  stepper->fast.diffusion.radius.constant = rho;
  return takeRadiusFrom(stepper, RADIUS_CONSTANT);
}

int ExtSTSStepper_SetDomEigFn(ExtSTSStepper stepper, ExtSTSDomEigFn dom_eig) {
  REQUIRE_OBJECT(stepper);
  stepper->fast.diffusion.radius.callback = dom_eig;
  return takeRadiusFrom(stepper, dom_eig ? RADIUS_CALLBACK : RADIUS_ESTIMATED);
}

int ExtSTSStepper_SetSafetyFactor(ExtSTSStepper stepper, sunrealtype safety) {
  REQUIRE_OBJECT(stepper);
  REQUIRE(reporterOf(stepper), isfinite(safety) && safety >= 1,
          "the safety factor is %Lg; it must be finite and at least 1", (long double)safety);
  stepper->fast.diffusion.radius.safety = safety;
  return ARK_SUCCESS;
}

int ExtSTSStepper_SetErrorControl(ExtSTSStepper stepper, sunbooleantype on) {
  REQUIRE_OBJECT(stepper);
  stepper->fast.control_error = on;
  stepper->changes++;
  return ARK_SUCCESS;
}

int ExtSTSStepper_SetKernelName(ExtSTSStepper stepper, const char* name) {
  REQUIRE_OBJECT(stepper);
  REQUIRE_POINTER(reporterOf(stepper), name);
  int index = 0;
  while (extstsKernelRequestAt(index) && strcmp(name, extstsKernelRequestAt(index)) != 0) index++;
  if (!extstsKernelRequestAt(index)) {
    return refuseName(stepper, __func__, name, extstsKernelRequestAt);
  }
  REQUIRE(reporterOf(stepper),
          strcmp(name, "nvector") != 0 || !extstsHasRowForm(&stepper->fast.diffusion),
          "the kernel \"%s\" cannot use the range callback; turn that off first", name);
  Message why;
  const int code = extstsSetKernel(stepper->work->space, extstsKernelRequestAt(index), &why);
  return code ? extstsReport(reporterOf(stepper), code, __func__, "%s", why.text) : code;
}

int ExtSTSStepper_SetLender(ExtSTSStepper stepper, const ExtSTSLender* lender) {
  REQUIRE_OBJECT(stepper);
  REQUIRE(reporterOf(stepper), !stepper->grid, "a grid takes no lender");
  Space* space = stepper->work->space;
  Message why;
  REQUIRE(reporterOf(stepper), !extstsCheckLender(lender, &why), "%s", why.text);
  REQUIRE(reporterOf(stepper), !extstsHasRowForm(&stepper->fast.diffusion),
          "the range callback was set for the old arrays; turn that off first");
  const ExtSTSLender before = stepper->lender;
  stepper->lender = lender ? *lender : (ExtSTSLender){0};
  stepper->changes++;
  const int code = extstsLend(space, &stepper->lender, &why);
  if (code == ARK_SUCCESS) return code;
  stepper->lender = before;
  Message ignored;
  extstsLend(space, &stepper->lender, &ignored);
  return extstsReport(reporterOf(stepper), code, __func__, "%s", why.text);
}

int ExtSTSStepper_SetStageFn(ExtSTSStepper stepper, ExtSTSStageFn stage) {
  REQUIRE_OBJECT(stepper);
  REQUIRE(reporterOf(stepper), !stage || !stepper->grid, "a grid has stages of its own");
  return finish(stepper, __func__, extstsSetStageFn(&stepper->fast.diffusion, stage));
}

static int checkRowForm(const Space* space, const RowForm* rows, Message* why) {
  const sunindextype length = space->survey.length;
  if (!extstsIsOneHostArray(&space->survey) ||
      (!space->kernel.fused && strcmp(space->kernel_request, "auto") != 0)) {
    return extstsExplain(why, ARK_ILL_INPUT,
                         "a range callback needs a serial, OpenMP or Pthreads vector, or one that "
                         "lends one array, and a fused kernel");
  }
  if (rows->row_length < 1 || length % rows->row_length != 0) {
    return extstsExplain(why, ARK_ILL_INPUT,
                         "row_length is %lld; it must divide the vector's length, %lld",
                         (long long)rows->row_length, (long long)length);
  }
  if (rows->reach >= 0 && rows->reach <= length / rows->row_length) return ARK_SUCCESS;
  return extstsExplain(why, ARK_ILL_INPUT, "reach is %d; it must be from 0 to the number of rows",
                       rows->reach);
}

static int setRowForm(ExtSTSStepper stepper, const char* function, Form form, const RowForm* rows) {
  const Space* space = stepper->work->space;
  if (!rows->rhs && !rows->stage) rows = NULL;
  Message why = {"a grid has stages of its own"};
  if (rows && (stepper->grid || checkRowForm(space, rows, &why))) {
    return extstsReport(reporterOf(stepper), ARK_ILL_INPUT, function, "%s", why.text);
  }
  return finish(stepper, function, extstsSetRowForm(&stepper->fast.diffusion, form, rows, space));
}

int ExtSTSStepper_SetRangeFn(ExtSTSStepper stepper, ExtSTSRangeFn fd_range, sunindextype row_length,
                             int reach, sunbooleantype periodic) {
  REQUIRE_OBJECT(stepper);
  return setRowForm(stepper, __func__, RHS_BY_ROWS,
                    &(RowForm){fd_range, NULL, row_length, reach, .periodic = periodic});
}

int ExtSTSStepper_SetStageRangeFn(ExtSTSStepper stepper, ExtSTSStageRangeFn stage_range,
                                  sunindextype row_length, int reach, sunbooleantype periodic) {
  REQUIRE_OBJECT(stepper);
  return setRowForm(stepper, __func__, STAGE_BY_ROWS,
                    &(RowForm){NULL, stage_range, row_length, reach, .periodic = periodic});
}
