/* The solution inside the last step. */
#include <tgmath.h>

#include "arkode_extsts/integrator/integrator.h"

/* After a start or a stop there is no earlier state to use, so half the step is taken again. */
static int addMiddleState(ExtSTS mem) {
  History* history = &mem->history;
  const sunrealtype t = history->t[START];
  const sunrealtype h = (history->t[END] - t) / 2;
  TRY(extstsEngineBuild(mem));
  extstsBeginAttempt(mem->stepper, false);
  extstsEngineRestart(mem);
  mem->engine.extrapolate = false;
  const Radius present = mem->stepper->radius;
  mem->stepper->radius = mem->radius_of_last_step;
  extstsEngineStep(mem, t, history->y[START], h);
  mem->stepper->radius = present;
  extstsEngineRestart(mem);
  Measures measures;
  TRY(extstsEndAttempt(mem->stepper, t + h, mem->engine.y, 0, &measures));
  history->t[THIRD] = t + h;
  extstsCopy(kernelOf(mem), mem->engine.y, history->y[THIRD]);
  history->has_third = true;
  return ARK_SUCCESS;
}

int extstsDenseOutput(ExtSTS mem, sunrealtype t, int k, N_Vector out) {
  const History* history = &mem->history;
  const sunrealtype h = history->t[END] - history->t[START];
  const sunrealtype fuzz = extstsTimeFuzz(t, h);
  const bool at_an_end = fabs(t - history->t[END]) <= fuzz || t == history->t[START];
  const bool line_will_do = (k == 0 && at_an_end) || fabs(h) <= 4 * fuzz;
  if (!history->has_third && history->has_step && !line_will_do) TRY(addMiddleState(mem));
  const VectorSum sum =
      extstsHistoryPolynomial(history, 1 + history->has_step + history->has_third, t, k);
  extstsCombine(kernelOf(mem), &sum, out);
  /* A launch that failed leaves NaN, and here no error test follows to find it. */
  if (kernelOf(mem)->storage != STORAGE_GPU || extstsIsFinite(out)) return ARK_SUCCESS;
  return extstsFail(mem->stepper, ARK_VECTOROP_ERR, false, "the GPU failed to write the output");
}
