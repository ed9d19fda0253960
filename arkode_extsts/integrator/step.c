/* One accepted step: attempt, judge, and try again. */
#include <tgmath.h>

#include "arkode_extsts/integrator/integrator.h"

/* Of one step. Each shrinks it at least threefold, the first aside. */
enum { MAX_FAILURES = 30 };

/* An RMS norm hides one igniting point among many quiet ones. So where the user has said that fI is
 * local, no unknown's estimate may exceed its tolerance by more than this. */
static const sunrealtype POINT_ALLOWANCE = 4;

typedef struct {
  sunrealtype t_end, h;
  sunrealtype error;  /* scaled to go with h^2 */
  sunrealtype y_size; /* at fixed steps */
  bool unstable;
} Attempt;

/* engine.embedded holds the embedded solution, or already its error. */
static sunrealtype embeddedSign(ExtSTS mem) { return mem->engine.embedded_stage > 0 ? -1 : 0; }

static sunrealtype slowErrorSquared(ExtSTS mem) {
  const Engine* engine = &mem->engine;
  if (!engine->has_embedding || mem->stepper->failure.code) return 0;
  return extstsMeanSquare(kernelOf(mem), engine->embedded, embeddedSign(mem), engine->y,
                          mem->weights, mem->scratch);
}

static sunrealtype combinedError(ExtSTS mem, const Measures* measures) {
  const Engine* engine = &mem->engine;
  if (!engine->has_embedding) return measures->sts_error;
  sunrealtype slow = measures->slow_error;
  if (engine->blocks) {
    slow = fmax(slow, extstsLargest(kernelOf(mem), engine->embedded, embeddedSign(mem), engine->y,
                                    mem->weights, mem->scratch) /
                          POINT_ALLOWANCE);
  }
  const sunrealtype order = (sunrealtype)extstsTableEmbeddingOrder(mem->table);
  return fmax(measures->sts_error, pow(slow, 2 / (order + 1)));
}

/* The h for which MRIStep's t + h is t_end or, if rounding allows none, just short of it. */
static sunrealtype stepTo(sunrealtype t, sunrealtype t_end) {
  const sunrealtype h = t_end - t;
  return (h > 0 ? t + h > t_end : t + h < t_end) ? nextafter(h, (sunrealtype)0) : h;
}

static int runAttempt(ExtSTS mem, Attempt* attempt) {
  ExtSTSStepper stepper = mem->stepper;
  const sunrealtype t = mem->history.t[END];
  N_Vector y = mem->history.y[END];
  const sunrealtype planned = isAdaptive(mem) ? mem->sizes.next : mem->sizes.fixed;
  *attempt = (Attempt){.t_end = t, .h = planned};
  extstsBeginAttempt(stepper, isAdaptive(mem));
  if (mem->engine.in_step && mem->engine.fd_at_end) extstsReuseLastFd(stepper);
  if (!extstsPrepareRadius(stepper, t, planned, y) && !extstsChooseStepEnd(mem, &attempt->t_end)) {
    attempt->h = stepTo(t, attempt->t_end);
    mem->engine.extrapolate =
        isAdaptive(mem) && mem->engine.in_step && extstsHistoryContinues(&mem->history, attempt->h);
    mem->counters.attempts++;
    extstsEngineStep(mem, t, y, attempt->h);
  }
  Measures measures;
  const int code =
      extstsEndAttempt(stepper, attempt->t_end, mem->engine.y, slowErrorSquared(mem), &measures);
  mem->engine.fd_at_end = false;
  if (isAdaptive(mem)) {
    if (code == ARK_SUCCESS) attempt->error = combinedError(mem, &measures);
    return code;
  }
  attempt->y_size = measures.y_size;
  const long evals_before_audit = stepper->diffusion.evals;
  extstsAuditAttempt(stepper, attempt->t_end, attempt->h, y, code ? NULL : mem->engine.y, &measures,
                     &attempt->unstable);
  mem->engine.fd_at_end = stepper->diffusion.evals == evals_before_audit;
  return stepper->failure.code;
}

static int accept(ExtSTS mem, const Attempt* attempt, int failures) {
  StepSizes* sizes = &mem->sizes;
  TRY(isAdaptive(mem) ? extstsAdaptStep(mem, fabs(attempt->h), attempt->error, failures)
                      : extstsWatchForBlowUp(mem, attempt->y_size));
  mem->engine.in_step = mem->history.t[END] + attempt->h == attempt->t_end;
  extstsHistoryPush(&mem->history, kernelOf(mem), attempt->t_end, mem->engine.y);
  /* Dense output may now take a half step, and later steps must not depend on whether it does. */
  if (!mem->history.has_third) extstsEngineRestart(mem);
  mem->radius_of_last_step = mem->stepper->radius;
  mem->counters.steps++;
  sizes->count++;
  if (isAdaptive(mem) || (sizes->stops && attempt->t_end == sizes->stop_time)) {
    sizes->origin = attempt->t_end;
    sizes->count = 0;
  }
  return ARK_SUCCESS;
}

/* A broken solver callback may let only tiny steps through, for which it is not needed. Such a run
 * would crawl on for ever. */
static int noteSetback(ExtSTS mem, sunrealtype h, sunrealtype tout) {
  enum { CLOSE_STEPS = 10, MAX_SETBACKS = 100, HOPELESS_STEPS = 100000 };
  Failure* failure = &mem->stepper->failure;
  mem->last_setback = failure->why;
  mem->setbacks =
      mem->counters.steps - mem->last_setback_step > CLOSE_STEPS ? 1 : mem->setbacks + 1;
  mem->last_setback_step = mem->counters.steps;
  if (mem->setbacks < MAX_SETBACKS) return ARK_SUCCESS;
  mem->setbacks = 0;
  if (HOPELESS_STEPS * h > fabs(tout - mem->history.t[END])) return ARK_SUCCESS;
  extstsAppend(&failure->why, ", again and again, which holds the step at %Lg", (long double)h);
  return failure->code;
}

/* Returns ARK_SUCCESS if there is a smaller step to try. */
static int reject(ExtSTS mem, const Attempt* attempt, int failures, sunrealtype tout) {
  Failure* failure = &mem->stepper->failure;
  const sunrealtype h = fabs(attempt->h);
  extstsRadiusDoubt(&mem->stepper->radius);
  if (failure->code == ARK_SUCCESS) {
    mem->counters.error_fails++;
    TRY(extstsAdaptStep(mem, h, attempt->error, failures));
    extstsFail(mem->stepper, ARK_ERR_FAILURE, true, "the error test failed");
  } else {
    mem->counters.solve_fails++;
    if (!failure->smaller_step_may_help || !isAdaptive(mem)) return failure->code;
    mem->sizes.next = h / 4;
    TRY(noteSetback(mem, h, tout));
  }

  const sunrealtype t = mem->history.t[END];
  const sunrealtype shortest = fmax(mem->sizes.min, extstsTimeFuzz(t, 0));
  if (failures < MAX_FAILURES && h > shortest + extstsTimeFuzz(t, h) / 4) return ARK_SUCCESS;
  extstsAppend(&failure->why,
               failures < MAX_FAILURES ? ", and h = %Lg is the minimum step"
                                       : ", and so did every smaller step, down to h = %Lg",
               (long double)h);
  mem->sizes.next = 0; /* a later call starts afresh */
  if (failure->code == ARK_UNREC_RHSFUNC_ERR) failure->code = ARK_REPTD_RHSFUNC_ERR;
  return failure->code;
}

int extstsTakeStep(ExtSTS mem, sunrealtype tout) {
  TRY(extstsEngineBuild(mem));
  TRY(extstsUpdateWeights(mem));
  if (isAdaptive(mem) && mem->sizes.next == 0) TRY(extstsChooseFirstStep(mem, tout));
  int failures = 0;
  for (int raises = 0; raises < MAX_RADIUS_RAISES;) {
    Attempt attempt;
    const int code = runAttempt(mem, &attempt);
    if (code == ARK_SUCCESS && attempt.error <= 1 && !attempt.unstable) {
      return accept(mem, &attempt, failures);
    }
    mem->engine.in_step = false;
    if (attempt.unstable) {
      raises++;
    } else {
      TRY(reject(mem, &attempt, ++failures, tout));
    }
  }
  return extstsFailToSettle(mem->stepper);
}
