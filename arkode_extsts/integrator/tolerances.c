#include "arkode_extsts/integrator/tolerances.h"

#include <tgmath.h>

#include "support/vectors/weighing.h"

void extstsTolerancesResize(Tolerances* tolerances) {
  tolerances->lost = tolerances->lost || tolerances->atol_vector;
  extstsDestroy(&tolerances->atol_vector);
}

sunrealtype extstsRelativeTolerance(const Tolerances* tolerances) {
  const bool known = extstsGivenRtol(tolerances) > 0;
  return known ? tolerances->rtol : pow(SUN_UNIT_ROUNDOFF, SUN_RCONST(0.4));
}

static int weightsFromCallback(ARKEwtFn callback, Workspace* work, N_Vector y, N_Vector weights) {
  sunrealtype failures = callback(y, weights, work->user_data) ? 1 : 0;
  extstsSumOverProcesses(work->space, 1, &failures);
  if (failures > 0) return extstsFail(work, ARK_ILL_INPUT, false, "the weight callback failed");
  if (extstsIsFinite(work->space, weights) && extstsSmallest(work->space, weights) > 0) {
    return ARK_SUCCESS;
  }
  return extstsFail(work, ARK_ILL_INPUT, false,
                    "the weight callback gave a weight that is not positive and finite");
}

static int weightsFromTolerances(const Tolerances* tolerances, Workspace* work, N_Vector y,
                                 N_Vector y_before, N_Vector weights) {
  const Scale scale = {tolerances->rtol, tolerances->atol, tolerances->atol_vector};
  extstsWeigh(work->space, scale, y, y_before, weights);
  if (isnormal(tolerances->atol) || extstsIsFinite(work->space, weights)) return ARK_SUCCESS;
  return extstsFail(work, ARK_ILL_INPUT, false,
                    "an entry of y is zero and so is its atol; give a positive absolute tolerance");
}

int extstsComputeWeights(const Tolerances* tolerances, Workspace* work, N_Vector y,
                         N_Vector y_before, N_Vector weights) {
  if (tolerances->lost) {
    return extstsFail(work, ARK_ILL_INPUT, false,
                      "the vector tolerances were set for the old mesh; set tolerances again");
  }
  TRY(tolerances->callback ? weightsFromCallback(tolerances->callback, work, y, weights)
                           : weightsFromTolerances(tolerances, work, y, y_before, weights));
  const sunrealtype finest = 10 * SUN_UNIT_ROUNDOFF;
  if (tolerances->rtol >= finest || finest * extstsNorm(work->space, TIMES(1, y), weights) <= 1) {
    return ARK_SUCCESS;
  }
  return extstsFail(work, ARK_TOO_MUCH_ACC, false,
                    "the tolerance asks for more accuracy than the precision allows; rtol must be "
                    "at least %Lg",
                    (long double)finest);
}
