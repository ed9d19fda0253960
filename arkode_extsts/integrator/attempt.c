#include "arkode_extsts/integrator/attempt.h"

#include <tgmath.h>

#include "arkode_extsts/control/end_check.h"
#include "arkode_extsts/integrator/present.h"

/* An unknown that is beyond its constraint by less than this share of its tolerance is moved back.
 */
static const sunrealtype PROJECTION_ALLOWANCE = SUN_RCONST(0.5);

/* ---- Before the step ---- */

static int findRadius(ExtSTS mem) {
  const StepSizes* sizes = &mem->sizes;
  Site site = {.h = extstsIsAdaptive(sizes) ? sizes->next : sizes->fixed,
               .y = mem->history.y[END],
               .slopes = &mem->present.slopes};
  Radius* radius = &mem->stepper.fast.diffusion.radius;
  radius->has_error_test = controlsAllErrors(mem);
  TRY(extstsRadiusUpdate(radius, &mem->work, site));
  if (mem->policy.is_open) site.weights = mem->present.weights;
  const sunrealtype rtol = controlsAllErrors(mem) ? rtolInForce(mem) : 0;
  return extstsPrepareSolves(&mem->stepper.fast, &mem->work, site, rtol);
}

static int chooseEnd(ExtSTS mem, Attempt* attempt) {
  Workspace* work = &mem->work;
  StepSizes* sizes = &mem->sizes;
  const History* history = &mem->history;
  const FastStepper* fast = &mem->stepper.fast;
  const Decision* decision = &attempt->choice.decision;
  const FastAttempt* steps = &attempt->trial.outcome.fast;
  const sunrealtype largest =
      extstsLongestFastStep(fast, work, steps) / decision->scheme->longest_interval;
  /* Clear of the cap by more than the rounding of the times */
  const sunrealtype fits = SUN_RCONST(0.999) * largest - extstsTimeFuzz(history->t, 0) / 2;
  const sunrealtype resolved = extstsShortestStep(sizes, history, false);
  if (extstsIsAdaptive(sizes) && fits < resolved) {
    extstsFailAtCap(fast, work, steps, "the minimum step", resolved, largest);
    if (sizes->min == 0) extstsAppend(&work->failure.why, ". The solution may be blowing up");
    return work->failure.code;
  }
  const sunrealtype shortest = extstsShortestStep(sizes, history, !mem->solver.options.nonlinear);
  TRY(extstsChooseStepEnd(sizes, work, history, shortest, fmin(fits, decision->longest),
                          &attempt->end));
  const sunrealtype h = attempt->end.h;
  attempt->is_capped = extstsIsAdaptive(sizes) && fabs(h) > SUN_RCONST(0.99) * fits;
  if (extstsIsAdaptive(sizes) || fabs(h) <= largest + extstsTimeFuzz(history->t, largest)) {
    return ARK_SUCCESS;
  }
  return extstsFailAtCap(fast, work, steps, "a fixed step", h, largest);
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
  FastStepper* fast = &mem->stepper.fast;
  Trial* trial = &attempt->trial;
  TRY(extstsPrepareSlopes(mem, failures > 0));
  TRY(findRadius(mem));
  TRY(extstsChoose(mem, failures, &attempt->choice));
  const Decision* decision = &attempt->choice.decision;
  *trial = (Trial){decision->scheme,
                   .y0 = mem->history.y[END],
                   .weights = mem->present.weights,
                   .start = &mem->present.slopes,
                   .rtol = extstsRelativeTolerance(&mem->tolerances),
                   .is_guarded = controlsAllErrors(mem)};
  FastAttempt* steps = &trial->outcome.fast;
  *steps = extstsFastAttempt(fast, decision->scheme->method);
  extstsFollowScheme(steps, decision->scheme);
  steps->weights = trial->weights;
  steps->radius += fmax(decision->inside_radius - steps->safe_radius, (sunrealtype)0);
  if (steps->averages) steps->imaginary = 0;
  steps->safe_radius = decision->inside_radius;
  if (extstsIsAdaptive(&mem->sizes)) {
    extstsWantEstimates(&trial->outcome, trial->scheme, trial->weights,
                        mem->solver.options.blocks.m > 0);
    steps->leeway.rtol = trial->rtol / mem->present.tightening / decision->tightening;
    steps->estimate.scale /= decision->relief;
    if (!fast->control_error) steps->estimate.weights = NULL;
  } else {
    extstsPrepareAudit(&fast->diffusion.radius, &mem->work, mem->present.slopes.f[DIFFUSION]);
  }
  TRY(chooseEnd(mem, attempt));
  trial->h = attempt->end.h;
  endClock(&mem->work.clock, &mem->history, &attempt->end);
  return ARK_SUCCESS;
}

/* ---- The step ---- */

static int advance(ExtSTS mem, bool retrying, Attempt* attempt) {
  Workspace* work = &mem->work;
  const History* history = &mem->history;
  Trial* trial = &attempt->trial;
  StepRequest request = {
      work,           &mem->stepper.fast, &mem->solver,
      trial->scheme,  trial->h,           trial->y0,
      trial->weights, trial->start,       .solved_slope = mem->present.solved_slope};
  /* The line through the last two states is within about the tolerance of an adaptive step. Without
   * error control it could be anywhere. */
  if (extstsIsAdaptive(&mem->sizes) && !retrying && extstsHistoryContinues(history, trial->h))
    request.trend = extstsHistoryPolynomial(history, 2, 0, 1);
  /* Named tables stay as they were published, and a hook may move y off the solve's result. */
  request.keeps_solved_slope =
      mem->policy.is_open && !work->after_stage.call && !work->before_rhs.call;
  extstsBeginSolves(&mem->solver, trial->rtol,
                    attempt->choice.decision.tightening / extstsNewtonAllowance(&mem->test));
  mem->counters.attempts++;
  TRY(extstsTableStep(&request, &trial->outcome));
  if (!mem->hooks.after_attempt.call) return ARK_SUCCESS;
  N_Vector y = extstsMakePrivate(work->space, &trial->outcome.y);
  return extstsCallHook(work, &mem->hooks.after_attempt, trial->h, y);
}

/* Returns how far y breaks the constraints; up to 1, it is made to keep them. */
static sunrealtype constrain(ExtSTS mem, Attempt* attempt) {
  Space* space = mem->work.space;
  const sunrealtype violation =
      extstsViolation(&mem->constraints, space, attempt->trial.outcome.y, mem->present.weights) /
      (PROJECTION_ALLOWANCE * mem->present.tightening);
  if (violation > 0 && violation <= 1) {
    extstsProject(&mem->constraints, space, extstsMakePrivate(space, &attempt->trial.outcome.y));
    attempt->projected = true;
  }
  return violation;
}

static int evaluateAtEnd(ExtSTS mem, Attempt* attempt) {
  return extstsFillSlopes(&mem->work, extstsAllTerms(&mem->work), attempt->end.h,
                          attempt->trial.outcome.y, &attempt->trial.end);
}

/* Projections may mend the errors of steps, but must not hold back the solution itself. */
static int checkOutflow(ExtSTS mem, Attempt* attempt) {
  enum { MOST_WITHHELD = 5 };
  Workspace* work = &mem->work;
  if (!attempt->projected) return ARK_SUCCESS;
  VectorSum change = {0};
  extstsAddSlopes(&change, attempt->end.h, &attempt->trial.end, extstsAllTerms(work));
  const sunrealtype outflow = extstsOutflow(
      &mem->constraints, work->space, attempt->trial.outcome.y, &change, mem->present.weights);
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
  const int code = extstsMeasureEnd(work, attempt->trial.outcome.y, &attempt->trial.end, &sizes);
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
      code == ARK_SUCCESS ? attempt->trial.outcome.y : NULL,
      &attempt->trial.end,
      sizes.diffusion,
      attempt->trial.outcome.fast.stable_radius,
      extstsLargestBound(&mem->stepper.fast, attempt->trial.outcome.fast.method) / fabs(h)};
  return extstsAudit(audit, &mem->stepper.fast.diffusion.radius, work, &step, &attempt->unstable);
}

/* ---- The verdict on an adaptive step ---- */

/* h^2 y'', from the last step and the slope at its end. That holds for about twice its length. */
static bool predictCurvature(ExtSTS mem, sunrealtype h, VectorSum* curvature) {
  const History* history = &mem->history;
  if (history->broken_at_end || fabs(h) > 2 * fabs(extstsLastStep(history))) return false;
  const sunrealtype ratio = h / extstsLastStep(history), c = 2 * ratio * ratio;
  *curvature = (VectorSum){2, {c, -c}, {history->y[START], history->y[END]}};
  extstsAddSlopes(curvature, 2 * ratio * h, &mem->present.slopes, extstsAllTerms(&mem->work));
  return true;
}

static int checkEnd(ExtSTS mem, Attempt* attempt) {
  Trial* trial = &attempt->trial;
  if (evaluateAtEnd(mem, attempt) != ARK_SUCCESS || !controlsAllErrors(mem))
    return extstsMeasureEnd(&mem->work, trial->outcome.y, &trial->end, &(EndSizes){0});
  extstsQueueCurvatures(mem, trial, &attempt->choice);
  VectorSum curvature; /* an unsplit step has wide gaps, so it needs the prediction */
  const bool predicts = trial->scheme->is_unsplit && predictCurvature(mem, trial->h, &curvature);
  return extstsTestEnd(&mem->test, &mem->work, trial, predicts ? &curvature : NULL,
                       fabs(trial->h) > attempt->choice.decision.amplifies_from);
}

static int judgeAdaptive(ExtSTS mem, Attempt* attempt) {
  Trial* trial = &attempt->trial;
  Newton* blocks = &mem->solver.blocks;
  if (trial->is_guarded && trial->scheme->ends_with_solve && blocks->factored_gamma != 0)
    trial->blocks = blocks;
  const VectorSum curvature = extstsCurvatureTo(&mem->history, trial->h, trial->outcome.y);
  TRY(extstsTestEstimates(&mem->test, &mem->work, trial, curvature.count > 0 ? &curvature : NULL,
                          mem->hooks.after_attempt.call));
  trial->error *= attempt->choice.decision.tightening;
  const sunrealtype rate = 1 / (trial->h * mem->present.tightening);
  if (trial->error <= 1 && trial->outcome.fast.averages &&
      !extstsJudgeLag(&mem->stepper.fast.diffusion.solves.kept.rows, mem->work.space,
                      &(VectorSum){2, {rate, -rate}, {trial->outcome.y, trial->y0}},
                      trial->weights))
    trial->error = SUN_RCONST(1.01); /* it is not the step's size that must change */
  if (trial->error > 1) return ARK_SUCCESS;
  const sunrealtype violation = constrain(mem, attempt);
  if (violation > 1) {
    trial->error = violation;
    attempt->error_code = ARK_CONSTR_FAIL;
    return ARK_SUCCESS;
  }
  TRY(checkEnd(mem, attempt));
  trial->error = fmax(trial->error, violation);
  if (trial->error > 1) return ARK_SUCCESS;
  const Probe probe = {trial->h, trial->outcome.y, trial->end.f[IMPLICIT], mem->counters.attempts};
  if (trial->scheme->implicit) TRY(extstsConfirmBlocks(&mem->solver, &mem->work, probe));
  return checkOutflow(mem, attempt);
}

int extstsRunAttempt(ExtSTS mem, int failures, Audit* audit, Attempt* attempt) {
  attempt->error_code = ARK_ERR_FAILURE;
  if (begin(mem, failures, attempt) == ARK_SUCCESS) {
    advance(mem, failures > 0, attempt);
  } else {
    attempt->end.h = 0;
  }
  if (!extstsIsAdaptive(&mem->sizes)) return judgeFixed(mem, audit, attempt);
  const int code = judgeAdaptive(mem, attempt);
  if (attempt->end.h != 0) extstsLearnFromAttempt(mem, &attempt->choice);
  return code == ARK_SUCCESS ? code : extstsAgree(&mem->work, 0, NULL);
}
