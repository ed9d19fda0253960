/* The options for tolerances and constraints. */
#include <tgmath.h>

#include "arkode_extsts/integrator/present.h"

static int checkTolerances(ExtSTS mem, const char* function, sunrealtype rtol, sunrealtype atol) {
  if (isfinite(rtol) && isfinite(atol) && rtol >= 0 && atol >= 0 && rtol + atol > 0) {
    return ARK_SUCCESS;
  }
  return extstsReport(reporterOf(mem), ARK_ILL_INPUT, function,
                      "rtol is %Lg and atol %Lg; tolerances must be finite, not negative, and not "
                      "both zero",
                      (long double)rtol, (long double)atol);
}

static int replaceTolerances(ExtSTS mem, Tolerances tolerances) {
  if (tolerances.rtol != mem->tolerances.rtol || tolerances.atol != mem->tolerances.atol)
    mem->rough.exist = false; /* the policy must learn how finely y is now resolved */
  extstsDestroy(&mem->tolerances.atol_vector);
  mem->tolerances = tolerances;
  extstsRelease(extstsPoolOf(&mem->work), &mem->present.weights);
  return ARK_SUCCESS;
}

int ExtSTS_SetTolerances(ExtSTS mem, sunrealtype rtol, sunrealtype atol) {
  REQUIRE_OBJECT(mem);
  TRY(checkTolerances(mem, __func__, rtol, atol));
  return replaceTolerances(mem, (Tolerances){.rtol = rtol, .atol = atol});
}

int ExtSTS_SetVectorTolerances(ExtSTS mem, sunrealtype rtol, N_Vector atol) {
  REQUIRE_OBJECT(mem);
  Space* space = mem->work.space;
  REQUIRE_POINTER(reporterOf(mem), atol);
  REQUIRE(reporterOf(mem), extstsFits(space, atol), "atol differs from y in length or kind");
  const bool is_finite = extstsIsFinite(space, atol);
  const sunrealtype smallest = extstsSmallest(space, atol);
  if (extstsBlameDevice(&mem->work)) return extstsReportFailure(&mem->work, __func__);
  REQUIRE(reporterOf(mem), is_finite, "atol holds NaN or infinity");
  TRY(checkTolerances(mem, __func__, rtol, smallest));
  N_Vector copy = extstsClone(extstsModel(space));
  if (!extstsHoldsEverywhere(space, copy)) {
    extstsDestroy(&copy);
    return extstsReport(reporterOf(mem), ARK_MEM_FAIL, __func__, "out of memory");
  }
  extstsCopy(space, atol, copy);
  return replaceTolerances(mem, (Tolerances){.rtol = rtol, .atol = smallest, .atol_vector = copy});
}

int ExtSTS_SetWeightFn(ExtSTS mem, ARKEwtFn weights) {
  REQUIRE_OBJECT(mem);
  REQUIRE_POINTER(reporterOf(mem), weights);
  return replaceTolerances(mem, (Tolerances){.callback = weights});
}

int ExtSTS_SetConstraints(ExtSTS mem, N_Vector constraints) {
  REQUIRE_OBJECT(mem);
  Workspace* work = &mem->work;
  REQUIRE(reporterOf(mem), !constraints || extstsFits(work->space, constraints),
          "constraints differs from y in length or kind");
  if (extstsSetConstraints(&mem->constraints, work, constraints))
    return extstsGiveUp(work, __func__);
  mem->present.keeps_constraints = false;
  return ARK_SUCCESS;
}

int ExtSTS_GetErrWeights(ExtSTS mem, N_Vector weights) {
  REQUIRE_OBJECT(mem);
  REQUIRE_POINTER(reporterOf(mem), weights);
  /* A callback may ask on one process alone. */
  REQUIRE(reporterOf(mem), extstsFitsHere(mem->work.space, weights),
          "weights differs from y in length or kind");
  if (mem->present.weights && (!mem->policy.is_open || mem->tolerances.callback)) {
    extstsCombine(mem->work.space, TIMES(1 / mem->present.tightening, mem->present.weights),
                  weights);
  } else if (extstsComputeWeights(&mem->tolerances, &mem->work, mem->history.y[END], NULL,
                                  weights)) {
    return extstsReportFailure(&mem->work, __func__);
  }
  return ARK_SUCCESS;
}

int ExtSTS_GetEstLocalErrors(ExtSTS mem, N_Vector errors) {
  REQUIRE_OBJECT(mem);
  REQUIRE_POINTER(reporterOf(mem), errors);
  REQUIRE(reporterOf(mem), extstsFitsHere(mem->work.space, errors),
          "errors differs from y in length or kind");
  REQUIRE(reporterOf(mem), mem->last.error,
          "there is no estimate: the last step was not an adaptive one, or there was none");
  extstsCopy(mem->work.space, mem->last.error, errors);
  return ARK_SUCCESS;
}
