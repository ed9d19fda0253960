/* How long the next step is. */
#include <tgmath.h>

#include "arkode_extsts/integrator/integrator.h"

static const sunrealtype SAFETY = SUN_RCONST(0.9);
static const sunrealtype MAX_GROWTH = 10;
static const sunrealtype MAX_SHRINK = SUN_RCONST(0.1);

sunrealtype extstsTimeFuzz(sunrealtype t, sunrealtype h) {
  return 16 * SUN_UNIT_ROUNDOFF * (fabs(t) + fabs(h));
}

/* Shorter steps would have their stage times rounded together. */
static sunrealtype shortestStep(ExtSTS mem) {
  return fmax(extstsTimeFuzz(mem->history.t[END], 0), 1 / (SUN_UNIT_ROUNDOFF * SUN_BIG_REAL));
}

void extstsRestartStepSizes(ExtSTS mem) {
  StepSizes* sizes = &mem->sizes;
  sizes->direction = 0;
  sizes->next = sizes->initial;
  sizes->previous_error = 0;
  sizes->origin = mem->history.t[END];
  sizes->count = 0;
  if (sizes->controller) extstsControllerReset(sizes->controller);
}

/* The weighted RMS of fD + fE + fI. */
static sunrealtype rateOfChange(ExtSTS mem) {
  const sunrealtype t = mem->history.t[END];
  N_Vector y = mem->history.y[END];
  N_Vector term = mem->engine.embedded;
  faultsOf(mem)->flag = 0;
  if (extstsEvaluate(&mem->stepper->diffusion, t, y, mem->scratch)) return NAN;
  const ARKRhsFn terms[] = {mem->fe ? extstsCallFe : NULL, mem->fi ? extstsCallFi : NULL};
  for (int i = 0; i < 2; i++) {
    if (!terms[i]) continue;
    if (terms[i](t, y, term, mem)) return NAN;
    extstsLinearSum(kernelOf(mem), 1, mem->scratch, 1, term, mem->scratch);
  }
  return extstsNorm(kernelOf(mem), mem->scratch, mem->weights);
}

/* A step that moves y by its tolerance. That is safe, and the few steps that it takes to grow from
 * there have only two stages. */
int extstsChooseFirstStep(ExtSTS mem, sunrealtype tout) {
  const sunrealtype rate = rateOfChange(mem);
  if (extstsAgreeOnFaults(faultsOf(mem), mem->scratch) < 0) return extstsCheckFaults(mem->stepper);
  const sunrealtype t = mem->history.t[END];
  sunrealtype distance = fabs(tout - t);
  if (mem->sizes.stops) distance = fmin(distance, fabs(mem->sizes.stop_time - t));
  const bool known = isfinite(rate) && !faultsOf(mem)->flag;
  const sunrealtype h = known ? 1 / fmax(rate, 1000 / distance) : distance * SUN_UNIT_ROUNDOFF;
  mem->sizes.next = fmax(h, 10 * shortestStep(mem));
  return ARK_SUCCESS;
}

static int chooseFixedEnd(ExtSTS mem, sunrealtype* t_end) {
  const StepSizes* sizes = &mem->sizes;
  *t_end = sizes->origin + (sunrealtype)(sizes->direction * (sizes->count + 1)) * sizes->fixed;
  if (sizes->fixed >= shortestStep(mem)) return ARK_SUCCESS;
  return extstsFail(mem->stepper, ARK_ILL_INPUT, false,
                    "the fixed step %Lg is lost in the rounding of t", (long double)sizes->fixed);
}

static int chooseAdaptiveEnd(ExtSTS mem, sunrealtype largest, sunrealtype* t_end) {
  StepSizes* sizes = &mem->sizes;
  const sunrealtype t = mem->history.t[END];
  const sunrealtype shortest = fmax(sizes->min, shortestStep(mem));
  /* Clear of the cap by more than the rounding of the stage times */
  const sunrealtype fits = SUN_RCONST(0.999) * largest - extstsTimeFuzz(t, 0) / 2;
  if (fits < shortest) return extstsFailAtCap(mem->stepper, "the minimum step", shortest, largest);
  sizes->next = fmax(fmin(sizes->next, sizes->max > 0 ? fmin(sizes->max, fits) : fits), shortest);
  *t_end = t + (sunrealtype)sizes->direction * sizes->next;
  return ARK_SUCCESS;
}

int extstsChooseStepEnd(ExtSTS mem, sunrealtype* t_end) {
  const StepSizes* sizes = &mem->sizes;
  const sunrealtype t = mem->history.t[END];
  const sunrealtype largest =
      extstsLongestStsStep(mem->stepper) / extstsTableLongestInterval(mem->table);
  TRY(isAdaptive(mem) ? chooseAdaptiveEnd(mem, largest, t_end) : chooseFixedEnd(mem, t_end));
  const sunrealtype short_of_stop = (sunrealtype)sizes->direction * (sizes->stop_time - *t_end);
  if (sizes->stops && short_of_stop <= extstsTimeFuzz(*t_end, *t_end - t))
    *t_end = sizes->stop_time;
  if (!isfinite(*t_end))
    return extstsFail(mem->stepper, ARK_ILL_INPUT, false, "the time overflows");
  if (isAdaptive(mem) || fabs(*t_end - t) <= largest + extstsTimeFuzz(t, largest))
    return ARK_SUCCESS;
  return extstsFailAtCap(mem->stepper, "a fixed step", *t_end - t, largest);
}

/* The error goes with h^2. While the steps run freely, a proportional-integral rule damps the
 * swings of those that stability limits. */
static sunrealtype builtInGrowth(StepSizes* sizes, sunrealtype h, sunrealtype error) {
  const sunrealtype previous = sizes->previous_error;
  const bool runs_freely = error <= 1 && error > SUN_RCONST(0.01) && h > SAFETY * sizes->next;
  if (error <= 1) sizes->previous_error = runs_freely ? error : 0;
  if (!runs_freely || previous == 0) return SAFETY / sqrt(error);
  return pow(SAFETY * SAFETY / error, SUN_RCONST(0.3)) * pow(previous / error, SUN_RCONST(0.2));
}

int extstsAdaptStep(ExtSTS mem, sunrealtype h, sunrealtype error, int failures) {
  StepSizes* sizes = &mem->sizes;
  const bool accepted = error <= 1;
  error = fmax(error, SUN_RCONST(1e-10));
  sunrealtype growth = builtInGrowth(sizes, h, error);
  if (sizes->controller) {
    sunrealtype proposed = h;
    if (!extstsControllerPropose(sizes->controller, h, 1, error, &proposed) || isnan(proposed) ||
        (accepted && !extstsControllerAccept(sizes->controller, h, error))) {
      return extstsFail(mem->stepper, ARK_ILL_INPUT, false, "the step controller failed");
    }
    growth = SAFETY * fabs(proposed) / h;
  }
  if (!accepted) growth = fmin(growth, failures > 1 ? SUN_RCONST(0.3) : SAFETY);
  /* A step that the stop time cut short does not hold the next one back. */
  const sunrealtype limit = failures > 0 ? h : fmax(MAX_GROWTH * h, sizes->next);
  sizes->next = fmin(h * fmax(growth, MAX_SHRINK), limit);
  return ARK_SUCCESS;
}
