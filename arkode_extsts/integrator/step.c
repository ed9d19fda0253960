#include "arkode_extsts/integrator/step.h"

#include <tgmath.h>

#include "arkode_extsts/integrator/attempt.h"
#include "arkode_extsts/integrator/present.h"
#include "arkode_extsts/integrator/resolution.h"

/* Of one step. Each shrinks it at least threefold, the first aside. */
enum { MAX_FAILURES = 30 };

/* ---- The user's hooks round a step. Each works on a copy, which is lost if it fails. They may
 * change the problem as well as y, so the slopes go. ---- */

static int adoptCopy(ExtSTS mem, int flag, const char* hook, N_Vector y, bool* changed) {
  Workspace* work = &mem->work;
  sunrealtype change = 0;
  extstsNoteFlag(work, flag, hook, 0, NULL);
  extstsPass(work->space, 1,
             &(Formula){&(VectorSum){2, {1, -1}, {y, mem->history.y[END]}}, .size = &change});
  if (extstsAgree(work, 1, &change) == ARK_SUCCESS && !isfinite(change)) {
    extstsNoteFlag(work, FLAG_NOT_FINITE, hook, 0, NULL);
    extstsAgree(work, 0, NULL);
  }
  extstsForgetSlopes(mem);
  *changed = work->failure.code == ARK_SUCCESS && change > 0;
  if (*changed) {
    extstsReplace(extstsPoolOf(work), &mem->history.y[END], y);
    extstsForgetPresent(mem);
  } else {
    extstsRelease(extstsPoolOf(work), &y);
  }
  return work->failure.code;
}

static N_Vector copyForHook(ExtSTS mem) {
  mem->work.clock = (Clock){.origin = mem->history.t, .first = mem->history.t};
  return extstsTakeSum(mem->work.space, TIMES(1, mem->history.y[END]));
}

static int callBeforeAttempt(ExtSTS mem, int number) {
  if (!mem->hooks.before_attempt) return ARK_SUCCESS;
  N_Vector y = copyForHook(mem);
  const int flag = mem->hooks.before_attempt(mem->history.t, y, mem->counters.steps, number,
                                             mem->work.user_data);
  bool changed = false;
  TRY(adoptCopy(mem, flag, "the pre-step hook", y, &changed));
  if (changed) mem->history.broken_at_end = true;
  return ARK_SUCCESS;
}

static int callAfterStep(ExtSTS mem) {
  N_Vector y = copyForHook(mem);
  const int flag =
      mem->hooks.after_step(mem->history.t, y, mem->counters.steps - 1, mem->work.user_data);
  bool changed = false;
  return adoptCopy(mem, flag, "the post-step hook", y, &changed);
}

/* ---- Accepting ---- */

/* fI at both ends as this step saw it, since a source may jump at a stop time. A solve's has less
 * noise than an evaluation. */
static Reactions shareReactions(ExtSTS mem, const Attempt* attempt) {
  Pool* pool = extstsPoolOf(&mem->work);
  N_Vector before = mem->present.solved_slope, after = attempt->trial.outcome.solved_slope;
  return (Reactions){extstsShare(pool, before ? before : mem->present.slopes.f[IMPLICIT]),
                     extstsShare(pool, after ? after : attempt->trial.end.f[IMPLICIT])};
}

static void moveOn(ExtSTS mem, Attempt* attempt) {
  Workspace* work = &mem->work;
  Pool* pool = extstsPoolOf(work);
  const StepEnd* end = &attempt->end;
  const bool time_moves = end->t != mem->history.t;
  extstsHistoryPush(&mem->history, pool, end->h, end->t, end->excess, attempt->trial.outcome.y);
  extstsLearnFromStep(mem, &attempt->trial, &attempt->choice);
  extstsNoteAcceptance(&mem->test, &attempt->trial, extstsGivenRtol(&mem->tolerances), &mem->sizes);
  const Reactions reactions = mem->policy.is_open ? shareReactions(mem, attempt) : (Reactions){0};
  extstsForgetPresent(mem);
  attempt->trial.outcome.y = NULL;
  if (work->clock.last == end->t) {
    mem->present.slopes = attempt->trial.end;
    attempt->trial.end = (Slopes){{0}};
    if (!mem->hooks.after_attempt.call)
      mem->present.solved_slope = extstsShare(pool, attempt->trial.outcome.solved_slope);
  }
  mem->present.after_break = mem->present.after_break && !time_moves;
  mem->present.keeps_constraints = true;
  /* Dense output may now take a half step, and later steps must not depend on whether it does. */
  if (!mem->history.y[THIRD]) extstsForgetFactors(&mem->solver);
  mem->constraints.withheld = attempt->withheld;
  extstsReleaseLastStep(mem);
  mem->last =
      (LastStep){mem->policy.is_open ? mem->policy.running : KINDS, attempt->trial.outcome.fast,
                 work->clock, extstsShare(pool, extstsLargerEstimate(&attempt->trial)), reactions};
  mem->counters.steps++;
}

/* The hook sees the step as done. If it fails, the step is taken back. */
static int moveOnWithHook(ExtSTS mem, Attempt* attempt) {
  Pool* pool = extstsPoolOf(&mem->work);
  History history = extstsHistoryShare(&mem->history, pool);
  LastStep last = mem->last;
  last.error = NULL;
  last.reactions = (Reactions){0};
  const bool after_break = mem->present.after_break;
  moveOn(mem, attempt);
  if (callAfterStep(mem) == ARK_SUCCESS) {
    extstsHistoryRelease(&history, pool);
    return ARK_SUCCESS;
  }
  extstsForgetPresent(mem);
  extstsHistoryRelease(&mem->history, pool);
  extstsReleaseLastStep(mem);
  mem->history = history;
  mem->last = last;
  mem->present.after_break = after_break;
  mem->counters.steps--;
  return mem->work.failure.code;
}

static int accept(ExtSTS mem, Attempt* attempt, int failures) {
  Workspace* work = &mem->work;
  StepSizes* sizes = &mem->sizes;
  const sunrealtype h = fabs(attempt->end.h);
  TRY(extstsIsAdaptive(sizes) ? extstsAdaptStep(sizes, work, h, attempt->trial.error, failures)
                              : extstsWatchForBlowUp(&mem->watch, work, h, mem->history.y[END],
                                                     attempt->trial.outcome.y, attempt->y_size));
  if (mem->hooks.after_step) {
    TRY(moveOnWithHook(mem, attempt));
  } else {
    moveOn(mem, attempt);
  }
  extstsCountStep(sizes, &attempt->end);
  CappedSteps* capped = &mem->capped;
  if (!attempt->is_capped || h > SUN_RCONST(1.1) * capped->h) *capped = (CappedSteps){.h = h};
  capped->count += attempt->is_capped;
  mem->counters.limited_steps += attempt->end.limited;
  return ARK_SUCCESS;
}

/* ---- Rejecting ---- */

/* A broken solver callback may let only tiny steps through, for which it is not needed. Such a run
 * would crawl on for ever. */
static int noteSetback(ExtSTS mem, sunrealtype h, sunrealtype tout) {
  enum { CLOSE_STEPS = 10, MAX_SETBACKS = 100, HOPELESS_STEPS = 100000 };
  Failure* failure = &mem->work.failure;
  Setbacks* setbacks = &mem->setbacks;
  setbacks->latest = failure->why;
  setbacks->count = mem->counters.steps - setbacks->step > CLOSE_STEPS ? 1 : setbacks->count + 1;
  setbacks->step = mem->counters.steps;
  if (setbacks->count < MAX_SETBACKS) return ARK_SUCCESS;
  setbacks->count = 0;
  if (HOPELESS_STEPS * h > fabs(tout - mem->history.t)) return ARK_SUCCESS;
  extstsAppend(&failure->why, ", again and again, which holds the step at %Lg", (long double)h);
  return failure->code;
}

/* Returns ARK_SUCCESS if there is a smaller step to try. */
static int reject(ExtSTS mem, const Attempt* attempt, int failures, sunrealtype tout) {
  Workspace* work = &mem->work;
  StepSizes* sizes = &mem->sizes;
  Failure* failure = &work->failure;
  const sunrealtype h = attempt->end.h != 0 ? fabs(attempt->end.h) : sizes->next;
  const bool inaccurate = failure->code == ARK_SUCCESS;
  extstsDropSlopes(work, EVERY_TERM, &mem->present.slopes); /* the solved one cannot be had again */
  extstsNoteRejection(&mem->stepper.fast.diffusion.radius, extstsPoolOf(work), &attempt->trial,
                      failures);
  enum { UNSTABLE = 10 };
  if (attempt->trial.outcome.fast.averages && !(inaccurate && attempt->trial.error < UNSTABLE))
    extstsDoubtStiffRows(&mem->stepper.fast.diffusion.solves);
  if (inaccurate) {
    mem->counters.error_fails++;
    TRY(extstsAdaptStep(sizes, work, h, attempt->trial.error, failures));
    extstsFail(work, attempt->error_code, true,
               attempt->error_code == ARK_CONSTR_FAIL ? "the step broke the constraints"
                                                      : "the error test failed");
  } else {
    mem->counters.solve_fails++;
    if (!failure->smaller_step_may_help || !extstsIsAdaptive(sizes)) return failure->code;
    extstsBackOff(
        sizes, h,
        failure->code == ARK_CONV_FAILURE && !extstsHasAttachedSolver(&mem->solver.options));
    TRY(noteSetback(mem, h, tout));
  }

  const History* history = &mem->history;
  const bool for_accuracy = inaccurate && !mem->solver.options.nonlinear;
  const sunrealtype shortest = extstsShortestStep(sizes, history, for_accuracy);
  const sunrealtype rounding = extstsTimeFuzz(for_accuracy && sizes->min == 0 ? 0 : history->t, h);
  const bool may_shrink = failures < MAX_FAILURES && h > shortest + rounding / 4;
  if (extstsRelent(&mem->test.departure, !may_shrink) || may_shrink) return ARK_SUCCESS;
  if (failure->code != ARK_INNERSTEP_FAIL || attempt->end.h != 0)
    extstsAppend(&failure->why,
                 failures < MAX_FAILURES ? ", and h = %Lg is the minimum step"
                                         : ", and so did every smaller step, down to h = %Lg",
                 (long double)h);
  sizes->next = 0; /* a later call starts afresh */
  if (failure->code == ARK_UNREC_RHSFUNC_ERR) failure->code = ARK_REPTD_RHSFUNC_ERR;
  return failure->code;
}

/* ---- The loop ---- */

/* A failure here is one that no smaller step could cure. */
static int prepare(ExtSTS mem, sunrealtype tout) {
  Workspace* work = &mem->work;
  StepSizes* sizes = &mem->sizes;
  const bool adaptive = extstsIsAdaptive(sizes);
  if (!mem->present.keeps_constraints) {
    TRY(extstsCheckStart(&mem->constraints, work, mem->history.y[END]));
    mem->present.keeps_constraints = true;
  }
  if (adaptive || work->terms[IMPLICIT].rhs || mem->constraints.signs)
    TRY(extstsPrepareWeights(mem));
  if (!adaptive || (sizes->next > 0 && mem->jump == 0)) return ARK_SUCCESS;
  sunrealtype rate = NAN;
  TRY(extstsRateOfChange(mem, &rate));
  if (mem->jump > 0) {
    const Jump jump = {mem->jump, inTolerances(mem, TIMES(1, mem->history.y[END])), rate};
    mem->jump = 0;
    if (extstsNoteJump(&mem->test.departure, jump, extstsGivenRtol(&mem->tolerances)))
      sizes->next = sizes->initial;
    TRY(extstsPrepareWeights(mem));
    if (sizes->next > 0) return ARK_SUCCESS;
  }
  if (controlsAllErrors(mem)) rate /= extstsFirstMove(&mem->test.departure);
  extstsChooseFirstStep(sizes, mem->history.t, tout, rate);
  return ARK_SUCCESS;
}

static int askStability(ExtSTS mem) {
  mem->work.clock = (Clock){.origin = mem->history.t, .first = mem->history.t};
  return extstsAskStability(&mem->sizes, &mem->work, mem->history.t, mem->history.y[END]);
}

/* Returns a failure only if it is final. *accepted and *failures tell of the rest. */
static int tryOnce(ExtSTS mem, sunrealtype tout, Audit* audit, int* failures, bool* accepted) {
  Workspace* work = &mem->work;
  Attempt attempt = {0};
  if (audit->raises > 0 || callBeforeAttempt(mem, *failures + 1) == ARK_SUCCESS) {
    TRY(prepare(mem, tout));
    TRY(extstsCheckResolution(mem));
    if (askStability(mem) == ARK_SUCCESS) extstsRunAttempt(mem, *failures, audit, &attempt);
  } else if (mem->sizes.next == 0) {
    extstsChooseFirstStep(&mem->sizes, mem->history.t, tout, 0);
  }
  *accepted = work->failure.code == ARK_SUCCESS && attempt.trial.error <= 1 && !attempt.unstable &&
              accept(mem, &attempt, *failures) == ARK_SUCCESS;
  const bool rejected = !*accepted && !attempt.unstable;
  const int code = rejected ? reject(mem, &attempt, ++*failures, tout) : ARK_SUCCESS;
  extstsReleaseTrial(extstsPoolOf(work), &attempt.trial);
  if (code == ARK_SUCCESS) extstsClearFailure(work);
  return code;
}

int extstsTakeStep(ExtSTS mem, sunrealtype tout) {
  TRY(extstsFollowChangesOfGrid(mem));
  TRY(extstsPrepareSchemes(mem));
  Audit audit = {0};
  int failures = 0;
  bool accepted = false;
  while (!accepted) TRY(tryOnce(mem, tout, &audit, &failures, &accepted));
  return ARK_SUCCESS;
}
