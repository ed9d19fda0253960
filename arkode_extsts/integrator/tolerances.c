/* Tolerances, and the error weights that follow from them. */
#include <tgmath.h>

#include "arkode_extsts/integrator/integrator.h"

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
  extstsDestroy(&mem->tolerances.atol_vector);
  mem->tolerances = tolerances;
  if (mem->fi) extstsEngineDrop(mem); /* Newton's share depends on them */
  return ARK_SUCCESS;
}

int ExtSTS_SetTolerances(ExtSTS mem, sunrealtype rtol, sunrealtype atol) {
  REQUIRE_OBJECT(mem);
  TRY(checkTolerances(mem, __func__, rtol, atol));
  return replaceTolerances(mem, (Tolerances){.rtol = rtol, .atol = atol});
}

int ExtSTS_SetVectorTolerances(ExtSTS mem, sunrealtype rtol, N_Vector atol) {
  REQUIRE_OBJECT(mem);
  REQUIRE_POINTER(reporterOf(mem), atol);
  REQUIRE(reporterOf(mem), extstsSameShape(atol, mem->scratch),
          "atol differs from y in length or kind");
  REQUIRE(reporterOf(mem), extstsIsFinite(atol), "atol holds NaN or infinity");
  const sunrealtype smallest = N_VMin(atol);
  TRY(checkTolerances(mem, __func__, rtol, smallest));
  N_Vector copy = extstsClone(mem->scratch);
  if (!copy) return extstsReport(reporterOf(mem), ARK_MEM_FAIL, __func__, "out of memory");
  extstsCopy(kernelOf(mem), atol, copy);
  return replaceTolerances(mem, (Tolerances){.rtol = rtol, .atol = smallest, .atol_vector = copy});
}

int ExtSTS_SetWeightFn(ExtSTS mem, ARKEwtFn weights) {
  REQUIRE_OBJECT(mem);
  REQUIRE_POINTER(reporterOf(mem), weights);
  return replaceTolerances(mem, (Tolerances){.callback = weights});
}

static int weightsFromCallback(ExtSTS mem, N_Vector y) {
  Faults* faults = faultsOf(mem);
  const int flag = mem->tolerances.callback(y, mem->weights, mem->user_data);
  faults->flag = 0;
  /* A smaller step would not change y. */
  extstsNoteFlag(faults, flag > 0 ? -flag : flag, "the weight callback", mem->history.t[END], NULL);
  if (extstsAgreeOnFaults(faults, y)) {
    return extstsFail(mem->stepper, ARK_ILL_INPUT, false, "the weight callback failed");
  }
  if (extstsIsFinite(mem->weights) && N_VMin(mem->weights) > 0) return ARK_SUCCESS;
  return extstsFail(mem->stepper, ARK_ILL_INPUT, false,
                    "the weight callback gave a weight that is not positive and finite");
}

static int weightsFromTolerances(ExtSTS mem, N_Vector y) {
  const Tolerances* tolerances = &mem->tolerances;
  if (tolerances->atol_vector) {
    N_VAbs(y, mem->weights);
    extstsLinearSum(kernelOf(mem), tolerances->rtol, mem->weights, 1, tolerances->atol_vector,
                    mem->weights);
    N_VInv(mem->weights, mem->weights);
  } else {
    extstsWeights(kernelOf(mem), tolerances->rtol, tolerances->atol, y, mem->weights);
  }
  if (isnormal(tolerances->atol) || extstsIsFinite(mem->weights)) return ARK_SUCCESS;
  return extstsFail(mem->stepper, ARK_ILL_INPUT, false,
                    "an entry of y is zero and so is its atol; give a positive absolute tolerance");
}

int extstsUpdateWeights(ExtSTS mem) {
  const Tolerances* tolerances = &mem->tolerances;
  if (!isAdaptive(mem) && !mem->fi) return ARK_SUCCESS;
  if (tolerances->lost) {
    return extstsFail(mem->stepper, ARK_ILL_INPUT, false,
                      "the vector tolerances were set for the old mesh; set tolerances again");
  }
  N_Vector y = mem->history.y[END];
  TRY(tolerances->callback ? weightsFromCallback(mem, y) : weightsFromTolerances(mem, y));

  const sunrealtype finest = 10 * SUN_UNIT_ROUNDOFF;
  if (tolerances->rtol >= finest || finest * extstsNorm(kernelOf(mem), y, mem->weights) <= 1)
    return ARK_SUCCESS;
  return extstsFail(mem->stepper, ARK_TOO_MUCH_ACC, false,
                    "the tolerance asks for more accuracy than the precision allows; rtol must be "
                    "at least %Lg",
                    (long double)finest);
}
