/* What to return next, in order of time: a root, the output time, the stop time, or a step's end.
 */
#include <tgmath.h>

#include "arkode_extsts/integrator/dense_output.h"
#include "arkode_extsts/integrator/present.h"
#include "arkode_extsts/integrator/step.h"

/* How far t is ahead of the newest state in the direction of the steps; 0 if only by rounding. */
static sunrealtype ahead(ExtSTS mem, sunrealtype t) {
  const sunrealtype offset = extstsOffset(&mem->history, t);
  return fabs(offset) <= extstsEndSlack(&mem->history) ? 0
                                                       : (sunrealtype)mem->sizes.direction * offset;
}

/* Whether a comes before b by more than rounding. */
static bool isBefore(ExtSTS mem, sunrealtype a, sunrealtype b) {
  return (sunrealtype)mem->sizes.direction * (b - a) >
         extstsTimeFuzz(b, extstsLastStep(&mem->history));
}

static int callRoots(ExtSTS mem, sunrealtype t, N_Vector y, sunrealtype* values) {
  Workspace* work = &mem->work;
  sunrealtype failures = mem->roots.callback(t, y, values, work->user_data) ? 1 : 0;
  for (int i = 0; i < mem->roots.count; i++) failures += isfinite(values[i]) ? 0 : 1;
  extstsSumOverProcesses(work->space, 1, &failures);
  if (failures == 0) return ARK_SUCCESS;
  return extstsFail(work, ARK_RTFUNC_FAIL, false,
                    "the root function failed, or gave NaN or infinity, at t = %Lg",
                    (long double)t);
}

static int rootValues(void* data, sunrealtype t, sunrealtype* values) {
  ExtSTS mem = data;
  if (t == mem->history.t) return callRoots(mem, t, mem->history.y[END], values);
  N_Vector y = extstsTake(extstsPoolOf(&mem->work));
  int code = extstsDenseOutput(mem, t, 0, y);
  if (code == ARK_SUCCESS) code = callRoots(mem, t, y, values);
  extstsRelease(extstsPoolOf(&mem->work), &y);
  return code;
}

static int findRoot(ExtSTS mem, sunrealtype t_end) {
  Roots* roots = &mem->roots;
  if (roots->count == 0) return ARK_SUCCESS;
  TRY(extstsRootsStart(roots, mem->t_returned, rootValues, mem));
  if ((sunrealtype)mem->sizes.direction * (t_end - roots->t) <= 0) return ARK_SUCCESS;
  const sunrealtype tolerance = extstsTimeFuzz(mem->history.t, extstsLastStep(&mem->history));
  return extstsRootsSearch(roots, t_end, tolerance, rootValues, mem);
}

/* Users often change their problem at a stop. */
static int arriveAtStop(ExtSTS mem) {
  mem->sizes.stops = false;
  extstsBreakHere(mem);
  return ARK_TSTOP_RETURN;
}

static int failAtStepLimit(ExtSTS mem, sunrealtype tout) {
  extstsFail(&mem->work, ARK_TOO_MUCH_WORK, false,
             "%ld steps did not reach tout = %Lg; call again, or see ExtSTS_SetMaxNumSteps",
             mem->sizes.max_count, (long double)tout);
  if (mem->counters.solve_fails > 0) {
    extstsAppend(&mem->work.failure.why, ". %ld attempts have failed, the latest because %s",
                 mem->counters.solve_fails, mem->setbacks.latest.text);
  }
  return ARK_TOO_MUCH_WORK;
}

/* Only a root can end a call short of its target, and that of one step is the stop time. */
static int checkProspects(ExtSTS mem, sunrealtype tout, bool one_step, long steps) {
  enum { TELLING_STEPS = 10 };
  const StepSizes* sizes = &mem->sizes;
  if (mem->capped.count < TELLING_STEPS || sizes->max_count < 0 || mem->roots.count > 0 ||
      (one_step && !sizes->stops))
    return ARK_SUCCESS;
  const sunrealtype target =
      one_step || (sizes->stops && isBefore(mem, sizes->stop_time, tout)) ? sizes->stop_time : tout;
  const sunrealtype needed = fabs(target - mem->history.t) / mem->capped.h;
  if (needed <= (sunrealtype)(sizes->max_count - steps)) return ARK_SUCCESS;
  mem->capped.count = 0;
  const Radius* radius = &mem->stepper.fast.diffusion.radius;
  Message* why = &mem->work.failure.why;
  extstsFail(&mem->work, ARK_TOO_MUCH_WORK, false,
             "the stage cap holds the step at %Lg, so t = %Lg needs %.2Lg more steps. The spectral "
             "radius of fD is %Lg",
             (long double)mem->capped.h, (long double)target, (long double)needed,
             (long double)extstsRadiusValue(radius));
  const sunindextype peak = extstsPeakOfMode(radius, mem->work.space);
  if (peak >= 0) extstsAppend(why, ", at unknown %lld", (long long)peak);
  extstsAppend(why,
               "; allow solves by ExtSTSStepper_SetSparsity or ExtSTSStepper_SetBandwidth, coarsen "
               "the mesh there, or see ExtSTSStepper_SetMaxStages and ExtSTS_SetMaxNumSteps");
  return ARK_TOO_MUCH_WORK;
}

enum { NO_EVENT = 1000 };

/* What there is to return from the steps so far, and its time. */
static int findEvent(ExtSTS mem, sunrealtype tout, bool one_step, bool has_stepped,
                     sunrealtype* t_event) {
  const StepSizes* sizes = &mem->sizes;
  const sunrealtype t = mem->history.t;
  if (mem->history.excess != 0) return NO_EVENT;
  const bool before_end = !one_step && ahead(mem, tout) < 0;
  const int code = findRoot(mem, before_end ? tout : t);
  *t_event = code == ARK_ROOT_RETURN ? mem->roots.t : tout;
  if (code != ARK_SUCCESS || before_end) return code;

  if (sizes->stops && ahead(mem, sizes->stop_time) <= 0) {
    *t_event = sizes->stop_time;
    return arriveAtStop(mem);
  }
  if (one_step) *t_event = t;
  const bool is_due =
      one_step ? has_stepped || ahead(mem, mem->t_returned) < 0 : ahead(mem, tout) == 0;
  return is_due ? ARK_SUCCESS : NO_EVENT;
}

static int stepToNextEvent(ExtSTS mem, sunrealtype tout, bool one_step, sunrealtype* t_event) {
  for (long steps = 0;; steps++) {
    const int code = findEvent(mem, tout, one_step, steps > 0, t_event);
    if (code != NO_EVENT) return code;
    if (steps == mem->sizes.max_count) return failAtStepLimit(mem, tout);
    TRY(checkProspects(mem, tout, one_step, steps));
    extstsStartLap(&mem->time);
    const int outcome = extstsTakeStep(mem, tout);
    extstsEndLap(&mem->time);
    TRY(outcome);
  }
}

/* At a start, a target that is a few roundings away is reached by setting the time, unless y would
 * move on the way. */
static int skipRounding(ExtSTS mem, sunrealtype tout) {
  static const sunrealtype negligible = SUN_RCONST(1e-3); /* of the tolerance */
  const StepSizes* sizes = &mem->sizes;
  History* history = &mem->history;
  const bool stops_first = sizes->stops && !isBefore(mem, tout, sizes->stop_time);
  const sunrealtype target = stops_first ? sizes->stop_time : tout;
  const sunrealtype distance = fabs(target - history->t);
  if (extstsHasStep(history) || distance == 0 || distance > extstsTimeFuzz(history->t, 0)) {
    return ARK_SUCCESS;
  }
  sunrealtype rate = NAN;
  TRY(extstsPrepareSchemes(mem));
  TRY(extstsRateOfChange(mem, &rate));
  if (!(distance * rate <= negligible)) return ARK_SUCCESS;
  extstsForgetSlopes(mem);
  history->t = history->t_start = mem->sizes.origin = mem->t_returned = target;
  mem->roots.started = false;
  return ARK_SUCCESS;
}

/* Sets the direction, unless steps have fixed it. */
static int checkTarget(ExtSTS mem, sunrealtype tout, bool one_step) {
  const History* history = &mem->history;
  StepSizes* sizes = &mem->sizes;
  const char* const function = "ExtSTS_Evolve";
  if (!extstsHasStep(history)) {
    const int direction = tout < history->t ? -1 : 1;
    if (direction != sizes->direction) extstsForgetSlopes(mem);
    sizes->direction = direction;
    if (tout == history->t) {
      if (!one_step) return ARK_SUCCESS;
      return extstsReport(reporterOf(mem), ARK_TOO_CLOSE, function,
                          "tout is the initial time, so it gives no direction");
    }
  }
  if (!one_step && isBefore(mem, tout, history->t_start)) {
    return extstsReport(reporterOf(mem), ARK_ILL_INPUT, function,
                        "tout = %Lg is behind the last step, which began at %Lg; to turn round, "
                        "call ExtSTS_Reset",
                        (long double)tout, (long double)history->t_start);
  }
  if (!sizes->stops || !isBefore(mem, sizes->stop_time, history->t)) return ARK_SUCCESS;
  return extstsReport(reporterOf(mem), ARK_ILL_INPUT, function,
                      "the stop time %Lg is behind the current time %Lg",
                      (long double)sizes->stop_time, (long double)history->t);
}

int ExtSTS_Evolve(ExtSTS mem, sunrealtype tout, N_Vector yout, sunrealtype* tret, int itask) {
  REQUIRE_OBJECT(mem);
  Workspace* work = &mem->work;
  Reporter* reporter = reporterOf(mem);
  REQUIRE_POINTER(reporter, yout);
  REQUIRE_POINTER(reporter, tret);
  REQUIRE(reporter, extstsFits(work->space, yout),
          "yout differs from y in length or kind; see ExtSTS_Resize");
  REQUIRE(reporter, itask == ARK_NORMAL || itask == ARK_ONE_STEP,
          "itask is %d; it must be ARK_NORMAL or ARK_ONE_STEP", itask);
  REQUIRE(reporter, isfinite(tout), "tout is not finite");
  TRY(checkTarget(mem, tout, itask == ARK_ONE_STEP));

  /* Between fixed steps the user may change fE and fI, and no error test would show it. */
  if (!extstsIsAdaptive(&mem->sizes)) {
    extstsDropSlopes(work, ~extstsOnly(DIFFUSION), &mem->present.slopes);
  }
  if (mem->tolerances.callback) extstsRelease(extstsPoolOf(work), &mem->present.weights);
  sunrealtype t = tout;
  int code = ARK_SUCCESS;
  if (extstsHasStep(&mem->history) || tout != mem->history.t) {
    code = skipRounding(mem, tout);
    const bool has_arrived = !extstsHasStep(&mem->history) && tout == mem->history.t;
    if (code == ARK_SUCCESS)
      code = stepToNextEvent(mem, tout, itask == ARK_ONE_STEP && !has_arrived, &t);
  }
  if (code >= 0 && extstsDenseOutput(mem, t, 0, yout)) code = work->failure.code;
  if (code < 0) {
    code = extstsBlameDevice(work);
    t = mem->history.t;
    extstsForgetPresent(mem);
    extstsCopy(work->space, mem->history.y[END], yout);
    work->space->trouble = NULL;
    extstsClearFailure(work);
    extstsReport(reporter, code, __func__, "at t = %Lg, %s", (long double)t,
                 work->failure.why.text);
  }
  *tret = mem->t_returned = t;
  return code;
}

int ExtSTS_GetDky(ExtSTS mem, sunrealtype t, int k, N_Vector dky) {
  REQUIRE_OBJECT(mem);
  Reporter* reporter = reporterOf(mem);
  const History* history = &mem->history;
  if (!dky || !extstsFits(mem->work.space, dky)) {
    return extstsReport(reporter, ARK_BAD_DKY, __func__,
                        "dky is NULL, or differs from y in length");
  }
  if (k < 0 || k > (extstsHasStep(history) ? 2 : 0)) {
    return extstsReport(reporter, ARK_BAD_K, __func__,
                        "k is %d; it must be 0, or after a step 1 or 2", k);
  }
  const bool inside =
      isfinite(t) && !isBefore(mem, t, history->t_start) && !isBefore(mem, history->t, t);
  if (!(extstsHasStep(history) ? inside : t == history->t)) {
    return extstsReport(reporter, ARK_BAD_T, __func__,
                        "t = %Lg is outside the last step, from %Lg to %Lg", (long double)t,
                        (long double)history->t_start, (long double)history->t);
  }
  return extstsDenseOutput(mem, t, k, dky) ? extstsGiveUp(&mem->work, __func__) : ARK_SUCCESS;
}
