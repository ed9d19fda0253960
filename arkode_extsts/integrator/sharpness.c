#include "arkode_extsts/integrator/sharpness.h"

#include <tgmath.h>

/* (x, onto) / (onto, onto), from weighted norms alone; 0 if that is not finite. */
static sunrealtype projection(Space* space, const VectorSum* x, const VectorSum* onto,
                              N_Vector weights) {
  VectorSum sum = *onto, difference = *onto;
  extstsAddSums(&sum, 1, x);
  extstsAddSums(&difference, -1, x);
  sunrealtype squares[3] = {0};
  const Formula formulas[] = {{onto, .weights = weights, .mean_square = &squares[0]},
                              {&sum, .weights = weights, .mean_square = &squares[1]},
                              {&difference, .weights = weights, .mean_square = &squares[2]}};
  extstsPass(space, 3, formulas);
  extstsSumOverProcesses(space, 3, squares);
  const sunrealtype quotient = (squares[1] - squares[2]) / (4 * squares[0]);
  return isfinite(quotient) ? quotient : 0;
}

/* A Rayleigh quotient, since the image's own size would be that of its rounding and noise. */
static int dampingRate(Workspace* work, Site site, const VectorSum* shape, N_Vector weights,
                       sunrealtype* rate) {
  Space* space = work->space;
  site.terms = extstsOnly(DIFFUSION);
  N_Vector image = extstsTakeSum(space, shape);
  sunrealtype nudge = 0, largest = 0;
  const int code = extstsDifference(work, &site, NUDGE_FREELY, image, &nudge, &largest);
  if (code == ARK_SUCCESS && isnormal(largest))
    *rate = largest / nudge * projection(space, TIMES(-1 / largest, image), shape, weights);
  extstsRelease(&space->pool, &image);
  return code == ARK_SUCCESS ? extstsAgree(work, 0, NULL) : code;
}

int extstsMeasureSharpness(Workspace* work, const History* history, Site site, N_Vector weights,
                           sunrealtype* sharpness) {
  const sunrealtype least_drive = SUN_RCONST(0.1);
  *sharpness = 0;
  if (!extstsHasStep(history)) return ARK_SUCCESS;
  N_Vector fi = site.slopes->f[IMPLICIT];
  const VectorSum change = {2, {1, -1}, {history->y[END], history->y[START]}};
  const sunrealtype drive =
      projection(work->space, &change, TIMES(extstsLastStep(history), fi), weights);
  if (drive < least_drive) return ARK_SUCCESS;
  sunrealtype largest = 0;
  extstsPass(work->space, 1, &(Formula){TIMES(1, fi), .largest = &largest});
  if (dampingRate(work, site, TIMES(1 / largest, fi), weights, sharpness) == ARK_SUCCESS)
    return ARK_SUCCESS;
  if (!work->failure.smaller_step_may_help) return work->failure.code;
  extstsClearFailure(work);
  *sharpness = 0;
  return ARK_SUCCESS;
}
