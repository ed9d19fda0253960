#include "arkode_extsts/inner/steps.h"

#include <tgmath.h>

#include "arkode_extsts/control/end_check.h"
#include "sts_steppers/radius/audit.h"

int extstsInnerVectors(const FastStepper* fast, bool tests_error) {
  enum { MODE_AND_LAST_RESULT = 2, TRIAL = 7 + MENDING_VECTORS };
  return extstsFastStepVectors(fast, extstsOnly(DIFFUSION)) + MODE_AND_LAST_RESULT +
         (tests_error ? TRIAL : 0);
}

static int findRadius(InnerSteps* steps, const Interval* span) {
  Calls* calls = &steps->calls;
  if (span->powers > MAX_POWERS)
    return extstsFail(steps->work, ARK_INVALID_TABLE, false, "the table has more than %d matrices",
                      MAX_POWERS);
  TRY(extstsFillSlopes(steps->work, extstsOnly(DIFFUSION), span->t0, calls->kept, &calls->slopes));
  const Site site = {
      .t = span->t0, .h = span->t1 - span->t0, .y = calls->kept, .slopes = &calls->slopes};
  TRY(extstsRadiusUpdate(&steps->fast->diffusion.radius, steps->work, site));
  return extstsPrepareSolves(steps->fast, steps->work, site,
                             steps->trial.scheme ? steps->trial.rtol : 0);
}

static int advance(InnerSteps* steps, const Interval* span, FastAttempt* attempt, N_Vector* y) {
  Calls* calls = &steps->calls;
  Forcing forcing = {.shift = span->shift, .scale = span->scale};
  if (span->powers > 0) forcing.constant = *TIMES(1, span->forcing[0]);
  for (int k = 1; k < span->powers; k++) forcing.higher[forcing.degree++] = span->forcing[k];
  StsStep step = {.t = span->t0,
                  .h = span->t1 - span->t0,
                  .forcing = &forcing,
                  .slopes = calls->slopes,
                  .y = extstsShare(extstsPoolOf(steps->work), calls->kept)};
  calls->slopes = (Slopes){{0}};
  const int code = extstsFastStep(steps->fast, steps->work, attempt, &step, true);
  *y = step.y;
  return code;
}

/* ---- Without an error test ---- */

/* MRIStep does not show its own results, so those of the fast steps are watched in their place. */
static int watchForBlowUp(InnerSteps* steps, sunrealtype h, N_Vector y, sunrealtype size) {
  Pool* pool = extstsPoolOf(steps->work);
  if (!steps->last_result) steps->watch = (BlowUpWatch){0};
  TRY(extstsWatchForBlowUp(&steps->watch, steps->work, fabs(h), steps->last_result, y, size));
  extstsReplace(pool, &steps->last_result, extstsShare(pool, y));
  return ARK_SUCCESS;
}

int extstsStepUntilStable(InnerSteps* steps, const Interval* span, N_Vector* y, Slopes* end) {
  Workspace* work = steps->work;
  Radius* radius = &steps->fast->diffusion.radius;
  const Place* place = &steps->calls.place;
  const StsMethod* method =
      extstsMethodForTable(steps->fast, place->adaptive && steps->attachment.mri);
  const sunrealtype h = span->t1 - span->t0;
  for (Audit audit = {0};; extstsClearFailure(work)) {
    const bool has_radius = findRadius(steps, span) == ARK_SUCCESS;
    FastAttempt attempt = extstsFastAttempt(steps->fast, method);
    if (has_radius) extstsPrepareAudit(radius, work, steps->calls.slopes.f[DIFFUSION]);
    if (has_radius && advance(steps, span, &attempt, y) == ARK_SUCCESS)
      extstsFillSlopes(work, extstsOnly(DIFFUSION), span->t1, *y, end);
    EndSizes sizes;
    const bool is_sound = extstsMeasureEnd(work, *y, end, &sizes) == ARK_SUCCESS;
    const TakenStep taken = {
        span->t0,
        h,
        steps->calls.kept,
        is_sound ? *y : NULL,
        end,
        sizes.diffusion,
        attempt.stable_radius,
        place->adaptive ? 0 : extstsLargestBound(steps->fast, method) / fabs(h)};
    bool again = false;
    int code = extstsAudit(&audit, radius, work, &taken, &again);
    if (code == ARK_SUCCESS && !again && !place->adaptive)
      code = watchForBlowUp(steps, place->h != 0 ? place->h : h, *y, sizes.y);
    if (code == ARK_SUCCESS && !again) return code;
    extstsDropSlopes(work, EVERY_TERM, end);
    extstsDropSlopes(work, EVERY_TERM, &steps->calls.slopes);
    extstsRelease(extstsPoolOf(work), y);
    if (again) continue;
    extstsRadiusDoubt(radius, DOUBT_VALUE);
    return code;
  }
}

/* ---- With one: the ends of an attempt ---- */

static void closeTrial(InnerSteps* steps) {
  Pool* pool = extstsPoolOf(steps->work);
  extstsAwait(steps->work->space);
  extstsReleaseTrial(pool, &steps->trial);
  extstsRelease(pool, &steps->trial.y0);
  extstsRelease(pool, &steps->trial.weights);
  extstsDropSlopes(steps->work, EVERY_TERM, &steps->start);
  steps->trial.scheme = NULL;
}

void extstsRestartSteps(void* self) {
  InnerSteps* steps = self;
  closeTrial(steps);
  extstsRelease(extstsPoolOf(steps->work), &steps->last_result);
  steps->test = (ErrorTest){0};
  steps->sizes = (StepSizes){.may_be_unstable = true};
  steps->failures = 0;
  steps->coupling = NULL;
}

/* Sets the size of the next attempt. MRIStep may have accepted an error above 1. */
static void conclude(InnerSteps* steps, bool accepted, sunrealtype error) {
  Workspace* work = steps->work;
  Trial* trial = &steps->trial;
  const sunrealtype h = fabs(trial->h);
  steps->failures += !accepted;
  if (accepted || error > 1) {
    extstsAdaptStep(&steps->sizes, work, h, error, steps->failures);
  } else {
    extstsBackOff(&steps->sizes, h, false);
  }
  if (accepted) {
    extstsNoteAcceptance(&steps->test, trial, trial->rtol, &steps->sizes);
    steps->failures = 0;
  } else {
    extstsNoteRejection(&steps->fast->diffusion.radius, extstsPoolOf(work), trial, steps->failures);
    extstsRelent(&steps->test.departure, false);
  }
  closeTrial(steps);
}

/* MRIStep accepts or rejects by its own estimate. Our scaling of it, and the test by points, can
 * only shorten the next step. */
sunrealtype extstsProposeStep(void* self, sunrealtype estimate) {
  InnerSteps* steps = self;
  Trial* trial = &steps->trial;
  Space* space = steps->work->space;
  if (!trial->scheme) return steps->sizes.next > 0 ? steps->sizes.next : fabs(steps->calls.place.h);
  const sunrealtype scale = fmax(trial->scheme->slow_scale, (sunrealtype)1);
  sunrealtype error =
      fmax(trial->error, scale * extstsTightening(&steps->test.departure) * estimate);
  if (steps->has_solves && trial->outcome.y) {
    Estimate* slow = &trial->outcome.slow;
    *slow = (Estimate){trial->weights, scale, true, .error = extstsTake(&space->pool)};
    extstsGetEmbeddingError(&steps->attachment, slow->error);
    extstsQueueEstimate(space, slow, TIMES(1, slow->error));
    if (extstsTestEstimates(&steps->test, steps->work, trial, NULL, false) == ARK_SUCCESS)
      error = fmax(error, trial->error);
    extstsClearFailure(steps->work);
  }
  conclude(steps, estimate <= 1, isnan(estimate) ? INFINITY : error);
  return steps->sizes.next = fmin(steps->sizes.next, steps->sizes.max);
}

/* A table that fails our checks is still MRIStep's to run, and is judged like none. */
static int followTable(InnerSteps* steps) {
  MRIStepCoupling coupling = NULL;
  MRIStepGetCurrentCoupling(steps->attachment.mri, &coupling);
  const StsMethod* method = extstsMethodForTable(steps->fast, true);
  if (coupling == steps->coupling && method == steps->scheme.method) return ARK_SUCCESS;
  Table* table = NULL;
  extstsTableFromCoupling(coupling, extstsTypeOf(coupling->W, coupling->G), &table, &(Message){""});
  const bool is_blind = table && extstsTableEmbeddingOrder(table) == 0;
  extstsFreeScheme(&steps->scheme);
  steps->scheme.method = method;
  const bool is_made =
      extstsCompleteScheme(&steps->scheme, table, extstsAllTerms(steps->work), false);
  extstsTableFree(table);
  if (!extstsHoldsEverywhere(steps->work->space, is_made)) return extstsFailForMemory(steps->work);
  if (is_blind) {
    return extstsFail(steps->work, ARK_INVALID_TABLE, false,
                      "the table's embedding repeats its solution, so it takes only fixed steps");
  }
  steps->coupling = coupling;
  steps->has_solves = coupling->G;
  return ARK_SUCCESS;
}

/* Every table forces its first fast step by fE + fI at the start. */
static int openTrial(InnerSteps* steps, const Interval* span) {
  Workspace* work = steps->work;
  Space* space = work->space;
  Trial* trial = &steps->trial;
  if (trial->scheme) conclude(steps, span->t0 != trial->t, trial->error);
  extstsShrinkAfterFailure(&steps->attachment, 0);
  TRY(followTable(steps));
  *trial = (Trial){&steps->scheme,           span->t0,
                   steps->calls.place.h,     extstsShare(&space->pool, steps->calls.kept),
                   extstsTake(&space->pool), &steps->start,
                   .rtol = trial->rtol,      steps->fast->control_error};
  ARKODE_CALL(GetErrWeights)(steps->attachment.mri, trial->weights);
  if (steps->sizes.next == 0) /* MRIStep does not tell its rtol */
    trial->rtol =
        fmin(1 / extstsNorm(space, TIMES(1, trial->y0), trial->weights), SUN_RCONST(1e-2));
  extstsCombine(space, TIMES(extstsTightening(&steps->test.departure), trial->weights),
                trial->weights);
  TRY(findRadius(steps, span));
  steps->start.f[DIFFUSION] = extstsShare(&space->pool, steps->calls.slopes.f[DIFFUSION]);
  steps->start.f[EXPLICIT] = extstsTakeSum(space, TIMES(1, span->forcing[0]));
  trial->outcome.fast = extstsFastAttempt(steps->fast, steps->scheme.method);
  trial->outcome.fast.weights = trial->weights;
  trial->outcome.fast.leeway.rtol = trial->rtol / extstsTightening(&steps->test.departure);
  if (steps->fast->control_error)
    extstsWantEstimates(&trial->outcome, &steps->scheme, trial->weights, false);
  return ARK_SUCCESS;
}

/* MRIStep's first step, or that of a controller of the user's, may be longer than ours. It is
 * refused before it has cost anything; but not twice, since a minimum step may hold it. */
static int refuseIfTooLong(InnerSteps* steps) {
  Trial* trial = &steps->trial;
  StepSizes* sizes = &steps->sizes;
  const sunrealtype h = fabs(trial->h);
  if (sizes->next == 0 && steps->fast->control_error) {
    VectorSum slope = {0};
    extstsAddSlopes(&slope, 1, &steps->start, extstsAllTerms(steps->work));
    const sunrealtype rate = extstsNorm(steps->work->space, &slope, trial->weights);
    sizes->next = fmax(1 / fmax(rate / extstsFirstMove(&steps->test.departure), 1 / h),
                       10 * extstsTimeFuzz(trial->t, 0));
  }
  sizes->max = SUN_RCONST(0.99) *
               extstsLongestFastStep(steps->fast, steps->work, &trial->outcome.fast) /
               steps->scheme.longest_interval;
  sizes->next = steps->fast->control_error ? fmin(sizes->next, sizes->max) : fmin(h, sizes->max);
  const bool was_refused = steps->has_refused;
  steps->has_refused = !was_refused && sizes->next < SUN_RCONST(0.995) * h &&
                       (h > sizes->max || sizes->next < SUN_RCONST(0.9) * h);
  if (was_refused && sizes->next < SUN_RCONST(0.9) * h) extstsRelent(&steps->test.departure, true);
  if (!steps->has_refused) return ARK_SUCCESS;
  closeTrial(steps);
  extstsShrinkAfterFailure(&steps->attachment, sizes->next / h);
  return extstsFail(steps->work, ARK_ERR_FAILURE, true, "the step is too long for fD");
}

/* ---- Its fast steps ---- */

static int testEnd(InnerSteps* steps, const Interval* span) {
  Trial* trial = &steps->trial;
  const sunrealtype short_of_end = fabs(trial->t + trial->h - span->t1);
  if (short_of_end > 100 * SUN_UNIT_ROUNDOFF * (fabs(trial->t) + fabs(trial->h)))
    return ARK_SUCCESS;
  extstsDropSlopes(steps->work, EVERY_TERM, &trial->end);
  if (extstsFillSlopes(steps->work, extstsAllTerms(steps->work), span->t1, trial->outcome.y,
                       &trial->end))
    return extstsAgree(steps->work, 0, NULL);
  return extstsTestEnd(&steps->test, steps->work, trial, NULL, false);
}

int extstsStepWithErrorTest(InnerSteps* steps, const Interval* span, N_Vector* y) {
  Workspace* work = steps->work;
  Trial* trial = &steps->trial;
  Outcome* outcome = &trial->outcome;
  if (steps->calls.place.is_first || !trial->scheme) {
    if (openTrial(steps, span) == ARK_SUCCESS) TRY(refuseIfTooLong(steps));
  }
  extstsRelease(extstsPoolOf(work), &outcome->y);
  if (!work->failure.code) advance(steps, span, &outcome->fast, &outcome->y);
  int code = extstsTestEstimates(&steps->test, work, trial, NULL, false);
  if (code == ARK_SUCCESS && trial->error <= 1 && steps->fast->control_error)
    code = testEnd(steps, span);
  if (code == ARK_SUCCESS && trial->error <= 1) {
    *y = extstsShare(extstsPoolOf(work), outcome->y);
    return code;
  }
  const sunrealtype h = fabs(trial->h);
  if (trial->scheme) {
    conclude(steps, false, code == ARK_SUCCESS ? trial->error : 0);
    extstsShrinkAfterFailure(&steps->attachment, steps->sizes.next / h);
  }
  return code ? code
              : extstsFail(work, ARK_ERR_FAILURE, true, "the fast step failed its error test");
}
