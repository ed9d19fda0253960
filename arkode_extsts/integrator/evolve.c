/* What to return next, in order of time: a root, the output time, the stop time, or a step's end.
 */
#include <tgmath.h>

#include "arkode_extsts/integrator/integrator.h"

/* How far a is ahead of b in the direction of the steps; 0 if only by rounding. */
static sunrealtype ahead(ExtSTS mem, sunrealtype a, sunrealtype b) {
  const sunrealtype h = mem->history.t[END] - mem->history.t[START];
  return fabs(a - b) <= extstsTimeFuzz(b, h) ? 0 : (sunrealtype)mem->sizes.direction * (a - b);
}

static int rootValues(void* data, sunrealtype t, sunrealtype* values) {
  ExtSTS mem = data;
  N_Vector y = mem->history.y[END];
  if (t != mem->history.t[END]) {
    y = mem->scratch;
    TRY(extstsDenseOutput(mem, t, 0, y));
  }
  sunrealtype failures = mem->roots.callback(t, y, values, mem->user_data) ? 1 : 0;
  for (int i = 0; i < mem->roots.count; i++) failures += isfinite(values[i]) ? 0 : 1;
  extstsSumOverProcesses(y, 1, &failures);
  if (failures == 0) return ARK_SUCCESS;
  return extstsFail(mem->stepper, ARK_RTFUNC_FAIL, false,
                    "the root function failed, or gave NaN or infinity, at t = %Lg",
                    (long double)t);
}

static int findRoot(ExtSTS mem, sunrealtype t_end) {
  Roots* roots = &mem->roots;
  if (roots->count == 0) return ARK_SUCCESS;
  if (!roots->started) {
    roots->t = mem->t_returned;
    TRY(rootValues(mem, roots->t, roots->behind));
    roots->started = true;
  }
  if ((sunrealtype)mem->sizes.direction * (t_end - roots->t) <= 0) return ARK_SUCCESS;
  const History* history = &mem->history;
  const sunrealtype tolerance =
      extstsTimeFuzz(history->t[END], history->t[END] - history->t[START]);
  return extstsRootsSearch(roots, t_end, tolerance, rootValues, mem);
}

/* Users often change their problem at a stop, so nothing from before it is used again. */
static void arriveAtStop(ExtSTS mem) {
  mem->sizes.stops = false;
  mem->history.broken_at_end = true;
  mem->engine.in_step = false;
}

static int failAtStepLimit(ExtSTS mem, sunrealtype tout) {
  extstsFail(mem->stepper, ARK_TOO_MUCH_WORK, false,
             "%ld steps did not reach tout = %Lg; call again, or see ExtSTS_SetMaxNumSteps",
             mem->sizes.max_count, (long double)tout);
  if (mem->counters.solve_fails > 0) {
    extstsAppend(&mem->stepper->failure.why, ". %ld attempts have failed, the latest because %s",
                 mem->counters.solve_fails, mem->last_setback.text);
  }
  return ARK_TOO_MUCH_WORK;
}

/* Steps until there is something to return, and sets its time. */
static int stepToNextEvent(ExtSTS mem, sunrealtype tout, bool one_step, sunrealtype* t_event) {
  const StepSizes* sizes = &mem->sizes;
  for (long steps = 0;; steps++) {
    const sunrealtype t = mem->history.t[END];
    const bool before_end = !one_step && ahead(mem, tout, t) < 0;
    const int code = findRoot(mem, before_end ? tout : t);
    *t_event = code == ARK_ROOT_RETURN ? mem->roots.t : tout;
    if (code != ARK_SUCCESS || before_end) return code;

    if (sizes->stops && ahead(mem, sizes->stop_time, t) <= 0) {
      *t_event = sizes->stop_time;
      arriveAtStop(mem);
      return ARK_TSTOP_RETURN;
    }
    if (one_step) *t_event = t;
    if (one_step ? steps > 0 || ahead(mem, t, mem->t_returned) > 0 : ahead(mem, tout, t) == 0) {
      return ARK_SUCCESS;
    }
    if (steps == sizes->max_count) return failAtStepLimit(mem, tout);
    TRY(extstsTakeStep(mem, tout));
  }
}

/* Too near the start for a step, yet too far to be the start. */
static bool isLostInRounding(ExtSTS mem, sunrealtype t) {
  const sunrealtype start = mem->history.t[END];
  return ahead(mem, t, start) == 0 && fabs(t - start) > 2 * SUN_UNIT_ROUNDOFF * fabs(start);
}

/* Sets the direction, unless steps have fixed it. */
static int checkTarget(ExtSTS mem, sunrealtype tout, bool one_step) {
  const History* history = &mem->history;
  StepSizes* sizes = &mem->sizes;
  const char* const function = "ExtSTS_Evolve";
  if (!history->has_step) {
    sizes->direction = tout < history->t[END] ? -1 : 1;
    if (isLostInRounding(mem, tout) || (sizes->stops && isLostInRounding(mem, sizes->stop_time))) {
      return extstsReport(reporterOf(mem), ARK_TOO_CLOSE, function,
                          "the distance to tout or the stop time is lost in the rounding of t = "
                          "%Lg; count the time from a later origin",
                          (long double)history->t[END]);
    }
    if (ahead(mem, tout, history->t[END]) == 0) {
      if (!one_step) return ARK_SUCCESS;
      return extstsReport(reporterOf(mem), ARK_TOO_CLOSE, function,
                          "tout is the initial time, so it gives no direction");
    }
  }
  if (!one_step && ahead(mem, tout, history->t[START]) < 0) {
    return extstsReport(reporterOf(mem), ARK_ILL_INPUT, function,
                        "tout = %Lg is behind the last step, which began at %Lg; to turn round, "
                        "call ExtSTS_Reset",
                        (long double)tout, (long double)history->t[START]);
  }
  if (!sizes->stops || ahead(mem, sizes->stop_time, history->t[END]) >= 0) return ARK_SUCCESS;
  return extstsReport(reporterOf(mem), ARK_ILL_INPUT, function,
                      "the stop time %Lg is behind the current time %Lg",
                      (long double)sizes->stop_time, (long double)history->t[END]);
}

int ExtSTS_Evolve(ExtSTS mem, sunrealtype tout, N_Vector yout, sunrealtype* tret, int itask) {
  REQUIRE_OBJECT(mem);
  Reporter* reporter = reporterOf(mem);
  REQUIRE_POINTER(reporter, yout);
  REQUIRE_POINTER(reporter, tret);
  REQUIRE(reporter, extstsSameShape(yout, mem->scratch),
          "yout differs from y in length or kind; see ExtSTS_Resize");
  REQUIRE(reporter, itask == ARK_NORMAL || itask == ARK_ONE_STEP,
          "itask is %d; it must be ARK_NORMAL or ARK_ONE_STEP", itask);
  REQUIRE(reporter, isfinite(tout), "tout is not finite");
  TRY(checkTarget(mem, tout, itask == ARK_ONE_STEP));

  sunrealtype t = mem->history.t[END];
  int code = ARK_SUCCESS;
  if (mem->history.has_step || ahead(mem, tout, t) != 0) {
    code = stepToNextEvent(mem, tout, itask == ARK_ONE_STEP, &t);
  } else {
    t = tout;
  }
  if (code >= 0 && extstsDenseOutput(mem, t, 0, yout)) code = mem->stepper->failure.code;
  if (code < 0) {
    t = mem->history.t[END];
    extstsCopy(kernelOf(mem), mem->history.y[END], yout);
    extstsReport(reporter, code, __func__, "at t = %Lg, %s", (long double)t,
                 mem->stepper->failure.why.text);
  }
  *tret = mem->t_returned = t;
  return code;
}

int ExtSTS_GetDky(ExtSTS mem, sunrealtype t, int k, N_Vector dky) {
  REQUIRE_OBJECT(mem);
  Reporter* reporter = reporterOf(mem);
  const History* history = &mem->history;
  if (!dky || !extstsSameShape(dky, mem->scratch)) {
    return extstsReport(reporter, ARK_BAD_DKY, __func__,
                        "dky is NULL, or differs from y in length");
  }
  if (k < 0 || k > (history->has_step ? 2 : 0)) {
    return extstsReport(reporter, ARK_BAD_K, __func__,
                        "k is %d; it must be 0, or after a step 1 or 2", k);
  }
  const bool inside = ahead(mem, t, history->t[START]) >= 0 && ahead(mem, t, history->t[END]) <= 0;
  if (!(history->has_step ? inside : t == history->t[END])) {
    return extstsReport(reporter, ARK_BAD_T, __func__,
                        "t = %Lg is outside the last step, from %Lg to %Lg", (long double)t,
                        (long double)history->t[START], (long double)history->t[END]);
  }
  const int code = extstsDenseOutput(mem, t, k, dky);
  return code ? extstsReport(reporter, code, __func__, "%s", mem->stepper->failure.why.text) : code;
}
