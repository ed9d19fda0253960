#include "arkode_extsts/integrator/sharpness.h"

#include <tgmath.h>

int extstsMeasureZone(Workspace* work, const History* history, Site site, N_Vector weights,
                      Zone* zone) {
  const sunrealtype least_drive = SUN_RCONST(0.01);
  *zone = (Zone){0};
  if (!extstsHasStep(history)) return ARK_SUCCESS;
  /* The drive is the last step's change along h fI, found from weighted norms alone. */
  N_Vector fi = site.slopes->f[IMPLICIT];
  const sunrealtype h = extstsLastStep(history);
  const VectorSum sum = {3, {h, 1, -1}, {fi, history->y[END], history->y[START]}};
  const VectorSum difference = {3, {h, -1, 1}, {fi, history->y[END], history->y[START]}};
  sunrealtype squares[3] = {0};
  const Formula formulas[] = {{TIMES(h, fi), .weights = weights, .mean_square = &squares[0]},
                              {&sum, .weights = weights, .mean_square = &squares[1]},
                              {&difference, .weights = weights, .mean_square = &squares[2]}};
  extstsPass(work->space, 3, formulas);
  extstsSumOverProcesses(work->space, 3, squares);
  const sunrealtype drive = (squares[1] - squares[2]) / (4 * squares[0]);
  if (!isfinite(drive) || drive < least_drive) return ARK_SUCCESS;

  site.terms = extstsOnly(DIFFUSION);
  sunrealtype damping = 0;
  const sunrealtype norm = sqrt(squares[0]) / fabs(h);
  if (extstsMeasureDamping(work, &site, fi, weights, norm, h, &damping) == ARK_SUCCESS) {
    *zone = (Zone){drive, damping / fabs(h)};
  } else if (work->failure.smaller_step_may_help) {
    extstsClearFailure(work);
  }
  return work->failure.code;
}
