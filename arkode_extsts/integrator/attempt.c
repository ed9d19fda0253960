#include "arkode_extsts/integrator/attempt.h"

#include <tgmath.h>

#include "arkode_extsts/integrator/found_blocks.h"
#include "arkode_extsts/integrator/present.h"
#include "arkode_extsts/stepper/end_check.h"
#include "support/vectors/weighing.h"

/* An RMS norm hides one igniting point among many quiet ones. So where the user has said that fI is
 * local, no unknown's estimate may exceed its tolerance by more than this many times the RMS. */
static const sunrealtype FRONT_ALLOWANCE = 10;

/* An unknown that is beyond its constraint by less than this share of its tolerance is moved back.
 */
static const sunrealtype PROJECTION_ALLOWANCE = SUN_RCONST(0.5);

/* Where stability sets the step, the error is noise that grows until the controller minds it. Steps
 * that aim this much lower are hardly shorter, and are rejected less often. */
static const sunrealtype STABILITY_MARGIN = 10;

static const Scheme* schemeOf(ExtSTS mem, const Attempt* attempt) {
  return &mem->repertoire.schemes[attempt->choice.scheme];
}

/* ---- Before the step ---- */

/* A step that is not foretold is judged more strictly, so it must be shorter. */
static sunrealtype longestStep(ExtSTS mem, const Attempt* attempt) {
  const sunrealtype unforetold = mem->sizes.unforetold;
  if (unforetold == 0) return attempt->choice.longest;
  return fmin(attempt->choice.longest,
              fmax(unforetold, SUN_RCONST(0.99) * extstsForetoldStep(mem)));
}

static int findRadius(ExtSTS mem) {
  const StepSizes* sizes = &mem->sizes;
  const Site site = {.h = extstsIsAdaptive(sizes) ? sizes->next : sizes->fixed,
                     .y = mem->history.y[END],
                     .slopes = &mem->present.slopes};
  return extstsRadiusUpdate(&mem->stepper.sts.radius, &mem->work, site);
}

static int chooseEnd(ExtSTS mem, Attempt* attempt) {
  Workspace* work = &mem->work;
  StepSizes* sizes = &mem->sizes;
  const History* history = &mem->history;
  const Sts* sts = &mem->stepper.sts;
  const sunrealtype largest =
      extstsLongestStsStep(sts, &attempt->choice.sts) / schemeOf(mem, attempt)->longest_interval;
  /* Clear of the cap by more than the rounding of the times */
  const sunrealtype fits = SUN_RCONST(0.999) * largest - extstsTimeFuzz(history->t, 0) / 2;
  const sunrealtype resolved = extstsShortestStep(sizes, history, false);
  if (extstsIsAdaptive(sizes) && fits < resolved) {
    return extstsFailAtCap(sts, work, &attempt->choice.sts, "the minimum step", resolved, largest);
  }
  const sunrealtype shortest = extstsShortestStep(sizes, history, !mem->solvers.nonlinear);
  TRY(extstsChooseStepEnd(sizes, work, history, shortest, fmin(fits, longestStep(mem, attempt)),
                          &attempt->end));
  const sunrealtype h = attempt->end.h;
  if (extstsIsAdaptive(sizes) || fabs(h) <= largest + extstsTimeFuzz(history->t, largest)) {
    return ARK_SUCCESS;
  }
  return extstsFailAtCap(sts, work, &attempt->choice.sts, "a fixed step", h, largest);
}

/* A source may be defined for t < t_stop as well as for t <= t_stop. And steps within one rounding
 * of t all see the time at which they began. */
static void endClock(Clock* clock, const History* history, const StepEnd* end) {
  const sunrealtype direction = copysign((sunrealtype)1, end->h);
  const sunrealtype margin = fmax(2 * SUN_UNIT_ROUNDOFF * fabs(end->t), SUN_SMALL_REAL);
  clock->span = end->h;
  clock->end = end->t;
  clock->last = end->at_stop ? end->t - direction * margin : end->t;
  if (history->excess != 0 || direction * (clock->last - clock->first) < 0)
    clock->last = clock->first;
}

static int begin(ExtSTS mem, int failures, Attempt* attempt) {
  TRY(extstsPrepareSlopes(mem, failures > 0));
  TRY(findRadius(mem));
  TRY(extstsSeekBlocks(mem));
  TRY(extstsChoose(mem, failures, &attempt->choice));
  if (!extstsIsAdaptive(&mem->sizes)) {
    extstsPrepareAudit(&mem->stepper.sts.radius, &mem->work, mem->present.slopes.f[DIFFUSION]);
  }
  TRY(chooseEnd(mem, attempt));
  endClock(&mem->work.clock, &mem->history, &attempt->end);
  return ARK_SUCCESS;
}

/* ---- The step ---- */

static int advance(ExtSTS mem, bool retrying, Attempt* attempt) {
  Workspace* work = &mem->work;
  const History* history = &mem->history;
  const bool adaptive = extstsIsAdaptive(&mem->sizes);
  const sunrealtype h = attempt->end.h;
  const bool predicts = adaptive && !retrying && extstsHistoryContinues(history, h);
  /* Named tables stay as they were published, and a hook may move y off the solve's result. */
  const bool keeps_solved_slope =
      mem->policy.count > 0 && !work->after_stage.call && !work->before_rhs.call;
  const Request request = {h,
                           history->y[END],
                           mem->present.weights,
                           &mem->present.slopes,
                           &attempt->choice.sts,
                           adaptive,
                           predicts ? history : NULL,
                           mem->present.engine_is_at && attempt->choice.scheme == mem->last.scheme,
                           attempt->choice.caution,
                           keeps_solved_slope,
                           mem->present.solved_slope,
                           mem->solvers.blocks.m > 0};
  mem->present.engine_is_at = false;
  mem->counters.attempts++;
  TRY(extstsEngineStep(mem->repertoire.engines[attempt->choice.scheme], &request,
                       &attempt->outcome));
  if (!mem->hooks.after_attempt.call) return ARK_SUCCESS;
  attempt->changed = true;
  N_Vector y = extstsMakePrivate(work->space, &attempt->outcome.y);
  return extstsCallHook(work, &mem->hooks.after_attempt, h, y);
}

/* Returns how far y breaks the constraints; up to 1, it is made to keep them. */
static sunrealtype constrain(ExtSTS mem, Attempt* attempt) {
  Space* space = mem->work.space;
  const sunrealtype violation =
      extstsViolation(&mem->constraints, space, attempt->outcome.y, mem->present.weights) /
      (PROJECTION_ALLOWANCE * mem->present.tightening);
  if (violation > 0 && violation <= 1) {
    extstsProject(&mem->constraints, space, extstsMakePrivate(space, &attempt->outcome.y));
    attempt->changed = attempt->projected = true;
  }
  return violation;
}

static int evaluateAtEnd(ExtSTS mem, Attempt* attempt) {
  return extstsFillSlopes(&mem->work, extstsAllTerms(&mem->work), attempt->end.h,
                          attempt->outcome.y, &attempt->slopes);
}

/* Projections may mend the errors of steps, but must not hold back the solution itself. */
static int checkOutflow(ExtSTS mem, Attempt* attempt) {
  enum { MOST_WITHHELD = 5 };
  Workspace* work = &mem->work;
  if (!attempt->projected) return ARK_SUCCESS;
  VectorSum change = {0};
  extstsAddSlopes(&change, attempt->end.h, &attempt->slopes, extstsAllTerms(work));
  const sunrealtype outflow = extstsOutflow(&mem->constraints, work->space, attempt->outcome.y,
                                            &change, mem->present.weights);
  attempt->withheld = mem->constraints.withheld + outflow / mem->present.tightening;
  if (!(attempt->withheld > MOST_WITHHELD)) return ARK_SUCCESS;
  return extstsFail(work, ARK_CONSTR_FAIL, false, "the solution itself breaks the constraints");
}

/* ---- The verdict on a fixed step ---- */

static int judgeFixed(ExtSTS mem, Audit* audit, Attempt* attempt) {
  Workspace* work = &mem->work;
  const bool breaks_constraints = !work->failure.code && constrain(mem, attempt) > 1;
  if (!work->failure.code && !breaks_constraints) evaluateAtEnd(mem, attempt);
  EndSizes sizes;
  const int code = extstsMeasureEnd(work, attempt->outcome.y, &attempt->slopes, &sizes);
  attempt->y_size = sizes.y;
  if (code == ARK_SUCCESS && breaks_constraints) {
    return extstsFail(work, ARK_CONSTR_FAIL, true, "the fixed step breaks the constraints");
  }
  if (code == ARK_SUCCESS) TRY(checkOutflow(mem, attempt));
  if (attempt->end.h == 0) return code;
  const sunrealtype h = attempt->end.h;
  const TakenStep step = {
      0,
      h,
      mem->history.y[END],
      code == ARK_SUCCESS ? attempt->outcome.y : NULL,
      &attempt->slopes,
      sizes.diffusion,
      attempt->choice.sts.stable_radius,
      extstsLargestBound(&mem->stepper.sts, attempt->choice.sts.method) / fabs(h)};
  return extstsAudit(audit, &mem->stepper.sts.radius, work, &step, &attempt->unstable);
}

/* ---- The verdict on an adaptive step ---- */

/* The RMS, or more if one unknown stands out. */
static sunrealtype errorByPoints(ExtSTS mem, const Outcome* outcome, N_Vector error,
                                 sunrealtype rms) {
  const sunrealtype allowed = FRONT_ALLOWANCE * rms + rms;
  if (outcome->largest <= allowed) return rms;
  /* An unknown in a front that is only crossing zero is spared a share of its own change. */
  const sunrealtype share =
      sqrt(extstsRelativeTolerance(&mem->tolerances)) * fmin(2 * rms, SUN_RCONST(0.5));
  const VectorSum change = {2, {share, -share}, {outcome->y, mem->history.y[END]}};
  return rms +
         (extstsLargestSpared(mem->work.space, error, &change, mem->present.weights, allowed) -
          allowed);
}

/* Leaves the larger of the two estimates in table_error. */
static int testEstimates(ExtSTS mem, Attempt* attempt) {
  Workspace* work = &mem->work;
  Outcome* outcome = &attempt->outcome;
  const Scheme* scheme = schemeOf(mem, attempt);
  enum { STS, TABLE, SIZE, SUMS };
  sunrealtype size = 0;
  if (!work->failure.code && (attempt->changed || !outcome->sts_error)) {
    extstsQueuePass(work->space, 1, &(Formula){TIMES(1, outcome->y), .size = &size});
  }
  extstsAwait(work->space);
  sunrealtype sums[SUMS] = {outcome->sts_squares, outcome->table_squares, size};
  TRY(extstsAgree(work, SUMS, sums));
  if (!isfinite(sums[STS] + sums[TABLE] + sums[SIZE])) return extstsFailAsNotFinite(work);

  attempt->error.total = sqrt(sums[STS]);
  sunrealtype of_table = sqrt(sums[TABLE]);
  const bool by_points = mem->solvers.blocks.m > 0;
  if (by_points && extstsHas(scheme->inside, IMPLICIT)) {
    attempt->error.total = errorByPoints(mem, outcome, outcome->sts_error, attempt->error.total);
  } else if (by_points && outcome->table_error) {
    of_table = errorByPoints(mem, outcome, outcome->table_error, of_table);
  }
  if (!outcome->table_error || attempt->error.total > of_table) {
    extstsReplace(extstsPoolOf(work), &outcome->table_error, outcome->sts_error);
    outcome->sts_error = NULL;
    attempt->error.sts = sqrt(sums[STS]);
  }
  extstsRelease(extstsPoolOf(work), &outcome->sts_error);
  attempt->error.total = fmax(attempt->error.total, of_table);
  return ARK_SUCCESS;
}

static int checkEnd(ExtSTS mem, Attempt* attempt) {
  if (evaluateAtEnd(mem, attempt) == ARK_SUCCESS && mem->stepper.sts.control_error) {
    extstsQueueMeasures(mem, attempt->end.h, attempt->outcome.y, &attempt->slopes,
                        &attempt->measures);
    return extstsJudgeEnd(mem, &attempt->choice, attempt->end.h, &attempt->outcome,
                          &attempt->slopes, &attempt->error);
  }
  return extstsMeasureEnd(&mem->work, attempt->outcome.y, &attempt->slopes, &(EndSizes){0});
}

static int judgeAdaptive(ExtSTS mem, Attempt* attempt) {
  TRY(testEstimates(mem, attempt));
  attempt->error.total *= attempt->choice.caution;
  if (attempt->error.total * attempt->choice.least_relief > 1) return ARK_SUCCESS;
  const sunrealtype violation = constrain(mem, attempt);
  if (violation <= 1) {
    TRY(checkEnd(mem, attempt));
    if (attempt->error.total > 1) return ARK_SUCCESS;
    if (schemeOf(mem, attempt)->implicit)
      TRY(extstsConfirmBlocks(mem, attempt->end.h, attempt->outcome.y,
                              attempt->slopes.f[IMPLICIT]));
    return checkOutflow(mem, attempt);
  }
  attempt->error.total = violation;
  attempt->error_code = ARK_CONSTR_FAIL;
  return ARK_SUCCESS;
}

int extstsRunAttempt(ExtSTS mem, int failures, Audit* audit, Attempt* attempt) {
  *attempt = (Attempt){.error.relief = 1, .error_code = ARK_ERR_FAILURE};
  if (begin(mem, failures, attempt) == ARK_SUCCESS) {
    advance(mem, failures > 0, attempt);
  } else {
    attempt->end.h = 0;
  }
  if (!extstsIsAdaptive(&mem->sizes)) return judgeFixed(mem, audit, attempt);
  const int code = judgeAdaptive(mem, attempt);
  if (mem->sizes.held_by_stability && attempt->error.total < 1) {
    attempt->error.total = fmin(STABILITY_MARGIN * attempt->error.total, (sunrealtype)1);
  }
  if (attempt->end.h != 0) extstsLearnFromAttempt(mem, &attempt->choice);
  return code == ARK_SUCCESS ? code : extstsAgree(&mem->work, 0, NULL);
}

void extstsReleaseAttempt(ExtSTS mem, Attempt* attempt) {
  extstsDropSlopes(&mem->work, EVERY_TERM, &attempt->slopes);
  extstsReleaseOutcome(extstsPoolOf(&mem->work), &attempt->outcome);
}
