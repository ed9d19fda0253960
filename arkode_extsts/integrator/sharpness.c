#include "arkode_extsts/integrator/sharpness.h"

#include <tgmath.h>

void extstsReleaseReactions(Pool* pool, Reactions* fi) {
  extstsRelease(pool, &fi->before);
  extstsRelease(pool, &fi->after);
}

/* The drive is the last step's change along h fI, found from weighted norms alone. */
static ZoneSample measureDrive(Space* space, const History* history, N_Vector fi,
                               N_Vector weights) {
  const sunrealtype h = extstsLastStep(history);
  const VectorSum sum = {3, {h, 1, -1}, {fi, history->y[END], history->y[START]}};
  const VectorSum difference = {3, {h, -1, 1}, {fi, history->y[END], history->y[START]}};
  sunrealtype squares[3] = {0};
  const Formula formulas[] = {{TIMES(h, fi), .weights = weights, .mean_square = &squares[0]},
                              {&sum, .weights = weights, .mean_square = &squares[1]},
                              {&difference, .weights = weights, .mean_square = &squares[2]}};
  extstsPass(space, 3, formulas);
  extstsSumOverProcesses(space, 3, squares);
  const sunrealtype of_change = fmax((squares[1] + squares[2]) / 2 - squares[0], (sunrealtype)0);
  return (ZoneSample){.drive = (squares[1] - squares[2]) / (4 * fmax(squares[0], of_change)),
                      .speed = sqrt(of_change) / fabs(h)};
}

/* fI itself is also sharp in a layer that stands still, as at a wall, and does no harm there. */
static int measureSharpness(Workspace* work, Site site, Reactions fi, N_Vector weights,
                            sunrealtype h, sunrealtype* sharpness) {
  const VectorSum difference = {2, {h, -h}, {fi.after, fi.before}};
  N_Vector change = extstsTake(extstsPoolOf(work));
  sunrealtype mean_square = 0;
  extstsPass(
      work->space, 1,
      &(Formula){&difference, .out = change, .weights = weights, .mean_square = &mean_square});
  extstsSumOverProcesses(work->space, 1, &mean_square);
  const sunrealtype norm = sqrt(mean_square);
  site.terms = extstsOnly(DIFFUSION);
  sunrealtype damping = 0;
  const int code = isnormal(norm)
                       ? extstsMeasureDamping(work, &site, change, weights, norm, h, &damping)
                       : ARK_SUCCESS;
  extstsRelease(extstsPoolOf(work), &change);
  *sharpness = damping / fabs(h);
  return code;
}

int extstsSampleZone(Workspace* work, const History* history, Site site, Reactions fi,
                     N_Vector weights, ZoneSample* sample) {
  const sunrealtype least_drive = SUN_RCONST(0.01);
  *sample = (ZoneSample){0};
  ZoneSample found = measureDrive(work->space, history, fi.after, weights);
  if (!isfinite(found.drive) || found.drive < least_drive) return ARK_SUCCESS;
  const sunrealtype h = extstsLastStep(history);
  if (measureSharpness(work, site, fi, weights, h, &found.sharpness) == ARK_SUCCESS) {
    *sample = found;
  } else if (work->failure.smaller_step_may_help) {
    extstsClearFailure(work);
  }
  return work->failure.code;
}
