#include "arkode_extsts/control/step_size.h"

#include <tgmath.h>

#include "support/compat.h"
#include "support/log.h"

static const sunrealtype SAFETY = SUN_RCONST(0.9);
static const sunrealtype MAX_GROWTH = 10;
static const sunrealtype MAX_SHRINK = SUN_RCONST(0.1);

sunrealtype extstsTimeFuzz(sunrealtype t, sunrealtype h) {
  return 16 * SUN_UNIT_ROUNDOFF * (fabs(t) + fabs(h));
}

sunrealtype extstsNextTime(const StepSizes* sizes, sunrealtype t) {
  return nextafter(t, sizes->direction < 0 ? -SUN_BIG_REAL : SUN_BIG_REAL);
}

void extstsRestartStepSizes(StepSizes* sizes, sunrealtype t, bool keep_next) {
  sizes->direction = 0;
  sizes->stops = false;
  sizes->origin = t;
  sizes->count = 0;
  if (keep_next && sizes->initial == 0) return;
  sizes->next = sizes->initial;
  extstsForgetErrors(sizes);
}

void extstsForgetErrors(StepSizes* sizes) {
  sizes->previous_error = sizes->previous_allowed = sizes->solvable = 0;
  if (sizes->controller) extstsControllerReset(sizes->controller);
}

/* A step that moves y by its tolerance. That is safe, and the few steps that it takes to grow from
 * there have only two stages. */
void extstsChooseFirstStep(StepSizes* sizes, sunrealtype t, sunrealtype tout, sunrealtype rate) {
  sunrealtype distance = fabs(tout - t);
  if (sizes->stops) distance = fmin(distance, fabs(sizes->stop_time - t));
  const sunrealtype unhurried = fmax(distance / 1000, 10 * extstsTimeFuzz(t, 0));
  sizes->leap = isfinite(rate) ? MAX_GROWTH * unhurried : 0;
  sizes->next = isfinite(rate) ? 1 / fmax(rate, 1 / unhurried)
                               : fmax(distance * SUN_UNIT_ROUNDOFF, 10 * extstsTimeFuzz(t, 0));
}

int extstsAskStability(StepSizes* sizes, Workspace* work, sunrealtype t, N_Vector y) {
  sizes->stable = 0;
  if (!sizes->stability) return ARK_SUCCESS;
  if (!extstsIsAdaptive(sizes)) {
    if (!sizes->warned_of_stability) {
      extstsLogWarning(work->reporter.ctx,
                       "ExtSTS_Evolve: fixed steps do not heed ExtSTS_SetStabilityFn");
    }
    sizes->warned_of_stability = true;
    return ARK_SUCCESS;
  }
  sunrealtype limit = 0;
  int flag = sizes->stability(y, t, &limit, sizes->stability_data);
  if (flag == 0 && isnan(limit)) flag = FLAG_NOT_FINITE;
  extstsNoteFlag(work, flag, "the stability function", 0, NULL);
  TRY(extstsAgree(work, 0, NULL));

  if (extstsIsDistributed(work->space)) {
    const sunrealtype fastest = extstsMaxOverProcesses(work->space, limit > 0 ? 1 / limit : 0);
    limit = fastest > 0 ? 1 / fastest : 0;
  }
  if (limit > 0) sizes->stable = sizes->cfl_fraction * limit;
  return ARK_SUCCESS;
}

sunrealtype extstsShortestStep(const StepSizes* sizes, const History* history, bool for_accuracy) {
  const sunrealtype resolved = extstsTimeFuzz(for_accuracy ? history->excess : history->t, 0);
  return fmax(fmax(sizes->min, resolved), 1 / (SUN_UNIT_ROUNDOFF * SUN_BIG_REAL));
}

static int chooseFixedEnd(const StepSizes* sizes, Workspace* work, const History* history,
                          StepEnd* end) {
  end->t = sizes->origin + (sunrealtype)(sizes->direction * (sizes->count + 1)) * sizes->fixed;
  if (sizes->fixed >= extstsShortestStep(&(StepSizes){0}, history, false)) return ARK_SUCCESS;
  return extstsFail(work, ARK_ILL_INPUT, false, "the fixed step %Lg is lost in the rounding of t",
                    (long double)sizes->fixed);
}

/* Steps shorter than the rounding of t gather in the excess, until t can move on. */
static void chooseAdaptiveEnd(StepSizes* sizes, const History* history, sunrealtype shortest,
                              sunrealtype longest, StepEnd* end) {
  if (sizes->max > 0) longest = fmin(longest, sizes->max);
  sizes->next = fmin(sizes->next, longest);
  end->limited = sizes->stable > 0 && sizes->stable <= sizes->next;
  const sunrealtype size = fmax(end->limited ? sizes->stable : sizes->next, shortest);
  const sunrealtype direction = (sunrealtype)sizes->direction;
  const sunrealtype tick = extstsNextTime(sizes, history->t);
  const sunrealtype to_tick = fabs(extstsOffset(history, tick));
  if (size < SAFETY * to_tick) {
    end->t = history->t;
    end->excess = history->excess + direction * size;
  } else {
    end->t = history->excess != 0 || size < to_tick ? tick : history->t + direction * size;
  }
}

int extstsChooseStepEnd(StepSizes* sizes, Workspace* work, const History* history,
                        sunrealtype shortest, sunrealtype longest, StepEnd* end) {
  *end = (StepEnd){0};
  if (extstsIsAdaptive(sizes)) {
    chooseAdaptiveEnd(sizes, history, shortest, longest, end);
  } else {
    TRY(chooseFixedEnd(sizes, work, history, end));
  }
  const sunrealtype h = end->t - history->t;
  const sunrealtype short_of_stop = (sunrealtype)sizes->direction * (sizes->stop_time - end->t);
  sunrealtype slack = extstsTimeFuzz(end->t, h);
  if (extstsIsAdaptive(sizes)) slack = fmin(slack, fabs(h) / 100);
  end->at_stop = sizes->stops && short_of_stop <= slack;
  if (end->at_stop) end->t = sizes->stop_time;
  if (end->at_stop && short_of_stop < -slack) end->limited = false;
  end->h = extstsOffset(history, end->t) + end->excess;
  return isfinite(end->t) ? ARK_SUCCESS
                          : extstsFail(work, ARK_ILL_INPUT, false, "the time overflows");
}

/* The error goes with h^2. While the steps run freely, a proportional-integral rule damps the
 * swings of those that stability limits. */
static sunrealtype builtInGrowth(StepSizes* sizes, sunrealtype h, sunrealtype error) {
  const sunrealtype previous = sizes->previous_error;
  const bool runs_freely = error <= 1 && error > SUN_RCONST(0.01) && h > SAFETY * sizes->next;
  if (error <= 1) sizes->previous_error = runs_freely ? error : 0;
  if (!runs_freely || previous == 0) return SAFETY / sqrt(error);
  return pow(SAFETY * SAFETY / error, SUN_RCONST(0.3)) * pow(previous / error, SUN_RCONST(0.15));
}

/* Towards an ignition each step must be shorter than the last, which is better foreseen than found
 * out by rejections. */
static sunrealtype trendOf(StepSizes* sizes, sunrealtype h, sunrealtype error) {
  const sunrealtype before = sizes->previous_allowed;
  const sunrealtype allowed = h / sqrt(error);
  sizes->previous_allowed = error > SUN_RCONST(0.1) ? allowed : 0;
  if (before == 0 || allowed > SAFETY * before) return 1;
  return fmax(allowed / before, SUN_RCONST(0.5));
}

int extstsAdaptStep(StepSizes* sizes, Workspace* work, sunrealtype h, sunrealtype error,
                    int failures) {
  const bool accepted = error <= 1;
  error = fmax(error, SUN_RCONST(1e-10));
  sunrealtype growth = builtInGrowth(sizes, h, error);
  if (!accepted) sizes->leap = 0;
  if (!accepted && sizes->may_be_unstable) sizes->previous_allowed = 0;
  const sunrealtype trend = accepted ? trendOf(sizes, h, error) : 1;
  if (trend < 1) growth = fmin(growth, trend * SAFETY / sqrt(error));
  if (sizes->controller) {
    sunrealtype proposed = h;
    if (!extstsControllerPropose(sizes->controller, h, 1, error, &proposed) || isnan(proposed) ||
        (accepted && !extstsControllerAccept(sizes->controller, h, error))) {
      return extstsFail(work, ARK_ILL_INPUT, false, "the step controller failed");
    }
    growth = SAFETY * fabs(proposed) / h;
  }
  if (!accepted) growth = fmin(growth, failures > 1 ? SUN_RCONST(0.3) : SAFETY);
  /* A step that the stop time cut short does not hold the next one back. */
  if (failures == 0 && growth > MAX_GROWTH && sizes->next > MAX_GROWTH * h) return ARK_SUCCESS;
  const sunrealtype limit = failures > 0 ? h : fmax(MAX_GROWTH * h, sizes->next);
  sizes->next = fmin(h * fmax(growth, MAX_SHRINK), limit);
  if (sizes->solvable > 0) sizes->next = fmin(sizes->next, sizes->solvable);
  sizes->solvable =
      sizes->next < sizes->solvable / 4 && failures == 0 ? 0 : SUN_RCONST(1.2) * sizes->solvable;
  return ARK_SUCCESS;
}

/* The error is near rounding, which whole powers of ten keep out of the result. */
bool extstsLeapFromStart(StepSizes* sizes, sunrealtype h, sunrealtype error) {
  const sunrealtype growth = fmin(SAFETY / sqrt(error), sizes->leap / h);
  if (growth > MAX_GROWTH && !sizes->controller) {
    sizes->next = h * pow((sunrealtype)10, floor(log10(SUN_RCONST(1.001) * growth)));
    return true;
  }
  sizes->leap = 0;
  return false;
}

void extstsBackOff(StepSizes* sizes, sunrealtype h, bool in_solve) {
  sizes->next = h / 4;
  sizes->leap = 0;
  if (in_solve) sizes->solvable = h / 3;
}

void extstsCountStep(StepSizes* sizes, const StepEnd* end) {
  sizes->count++;
  if (!extstsIsAdaptive(sizes) && !end->at_stop) return;
  sizes->origin = end->t;
  sizes->count = 0;
}
