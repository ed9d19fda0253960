#include "arkode_extsts/integrator/present.h"

#include <tgmath.h>

#include "arkode_extsts/control/end_check.h"
#include "arkode_extsts/integrator/choice.h"
#include "arkode_extsts/stepper/on_grid.h"

void extstsUnprepare(ExtSTS mem) {
  mem->is_prepared = false;
  extstsDropSolver(&mem->solver);
}

static void swapTerms(ExtSTS mem) {
  Workspace* work = &mem->work;
  const Term fe = work->terms[EXPLICIT];
  work->terms[EXPLICIT] = work->terms[IMPLICIT];
  work->terms[IMPLICIT] = fe;
  work->are_swapped = !work->are_swapped;
  mem->rough = (RoughRadii){0};
  extstsUnprepare(mem);
  extstsForgetSlopes(mem);
}

static void describeBlocks(ExtSTS mem) {
  Upkeep* solves = &mem->stepper.fast.diffusion.solves;
  Couplings* given = &solves->system.given;
  const BlockOptions* blocks = &mem->solver.options.blocks;
  const bool in_fields = blocks->layout == EXTSTS_LAYOUT_FIELDS && blocks->m > 1;
  if (given->block_size != blocks->m || given->in_fields != in_fields) extstsDropUpkeep(solves);
  given->block_size = blocks->m;
  given->in_fields = in_fields;
}

int extstsPrepareSchemes(ExtSTS mem) {
  if (mem->stepper_changes != mem->stepper.changes) {
    extstsUnprepare(mem);
    extstsForgetSlopes(mem);
    mem->stepper_changes = mem->stepper.changes;
  }
  if (extstsWantsSwap(mem) != mem->work.are_swapped) swapTerms(mem);
  if (mem->is_prepared) return ARK_SUCCESS;
  mem->work.mass = extstsIsMass(&mem->mass) ? &mem->mass : NULL;
  TRY(extstsSetUpMass(&mem->mass, &mem->work, mem->history.t));
  describeBlocks(mem);
  TRY(extstsMakeSchemes(mem));
  TRY(extstsPrepareSolver(&mem->solver, &mem->work, extstsIsAdaptive(&mem->sizes)));
  mem->is_prepared = true;
  return ARK_SUCCESS;
}

int extstsFollowChangesOfGrid(ExtSTS mem) {
  const long changes = mem->stepper.changes;
  const int code = extstsFollowGrid(&mem->stepper);
  if (mem->stepper.changes != changes) extstsBreakHere(mem);
  return code;
}

int extstsPrepareWeights(ExtSTS mem) {
  Present* present = &mem->present;
  const sunrealtype tightening =
      controlsAllErrors(mem) ? extstsTightening(&mem->test.departure) : 1;
  if (present->weights && present->tightening == tightening) return ARK_SUCCESS;
  if (!present->weights) present->weights = extstsTake(extstsPoolOf(&mem->work));
  present->tightening = tightening;
  const History* history = &mem->history;
  N_Vector y_before = mem->policy.is_open && !history->broken_at_end ? history->y[START] : NULL;
  const int code = extstsComputeWeights(&mem->tolerances, &mem->work, history->y[END], y_before,
                                        present->weights);
  if (code != ARK_SUCCESS) {
    extstsRelease(extstsPoolOf(&mem->work), &present->weights);
  } else if (tightening > 1) {
    extstsCombine(mem->work.space, TIMES(tightening, present->weights), present->weights);
  }
  return code;
}

/* A source may be defined for t > t0 as well as for t >= t0, so callbacks are told a time just
 * inside the step. At 0, where users test for equality, only once that is seen to matter. */
static sunrealtype firstTime(ExtSTS mem, bool retrying) {
  const StepSizes* sizes = &mem->sizes;
  const sunrealtype t = mem->history.t;
  if (!mem->present.after_break) return t;
  const sunrealtype direction = (sunrealtype)sizes->direction;
  const sunrealtype at_zero = retrying ? SUN_SMALL_REAL : 0;
  const sunrealtype first = t + direction * (t == 0 ? at_zero : 2 * SUN_UNIT_ROUNDOFF * fabs(t));
  const bool passes_stop = sizes->stops && direction * (first - sizes->stop_time) >= 0;
  return passes_stop ? t + (sizes->stop_time - t) / 2 : first;
}

int extstsPrepareSlopes(ExtSTS mem, bool retrying) {
  Workspace* work = &mem->work;
  work->clock = (Clock){.origin = mem->history.t, .first = firstTime(mem, retrying)};
  const TermSet terms = extstsAllTerms(work);
  N_Vector* y = &mem->history.y[END];
  Slopes* slopes = &mem->present.slopes;
  if (!work->before_rhs.call || extstsKnownTerms(slopes) == terms) {
    return extstsFillSlopes(work, terms, 0, *y, slopes);
  }
  /* The hook must not be able to spoil the last good state. */
  N_Vector copy = extstsTakeSum(work->space, TIMES(1, *y));
  extstsFillSlopes(work, terms, 0, copy, slopes);
  if (extstsMeasureEnd(work, copy, slopes, &(EndSizes){0}) == ARK_SUCCESS) {
    extstsReplace(extstsPoolOf(work), y, extstsShare(extstsPoolOf(work), copy));
  }
  extstsRelease(extstsPoolOf(work), &copy);
  return work->failure.code;
}

int extstsRateOfChange(ExtSTS mem, sunrealtype* rate) {
  Workspace* work = &mem->work;
  *rate = NAN;
  TRY(extstsPrepareWeights(mem));
  extstsPrepareSlopes(mem, false);
  if (extstsAgree(work, 0, NULL) == ARK_SUCCESS) {
    VectorSum slope = {0};
    extstsAddSlopes(&slope, 1, &mem->present.slopes, extstsAllTerms(work));
    *rate = inTolerances(mem, &slope);
  }
  if (!isfinite(*rate)) extstsForgetSlopes(mem);
  if (work->failure.smaller_step_may_help) extstsClearFailure(work);
  return work->failure.code;
}

void extstsForgetSlopes(ExtSTS mem) {
  extstsDropSlopes(&mem->work, EVERY_TERM, &mem->present.slopes);
  extstsRelease(extstsPoolOf(&mem->work), &mem->present.solved_slope);
}

void extstsForgetPresent(ExtSTS mem) {
  extstsForgetSlopes(mem);
  extstsRelease(extstsPoolOf(&mem->work), &mem->present.weights);
  mem->present.keeps_constraints = false;
}

void extstsReleaseLastStep(ExtSTS mem) {
  extstsRelease(extstsPoolOf(&mem->work), &mem->last.error);
  extstsReleaseReactions(extstsPoolOf(&mem->work), &mem->last.reactions);
}

void extstsBreakHere(ExtSTS mem) {
  extstsForgetPresent(mem);
  mem->history.broken_at_end = true;
  mem->present.after_break = true;
}

void extstsStartFrom(ExtSTS mem, sunrealtype t, N_Vector y, bool goes_on) {
  Pool* pool = extstsPoolOf(&mem->work);
  Radius* radius = &mem->stepper.fast.diffusion.radius;
  extstsHistoryRestart(&mem->history, pool, t, y);
  extstsBreakHere(mem);
  extstsReleaseLastStep(mem);
  extstsRestartStepSizes(&mem->sizes, t, goes_on);
  if (goes_on) {
    extstsRadiusDoubt(radius, DOUBT_AGE);
  } else {
    extstsRadiusForget(radius, pool);
    extstsPolicyForget(&mem->policy);
    mem->rough = (RoughRadii){0};
    mem->test = (ErrorTest){0};
    mem->jump = 0;
  }
  extstsForgetFactors(&mem->solver);
  extstsRootsRestart(&mem->roots, t, extstsTimeFuzz(t, 0));
  mem->watch = (BlowUpWatch){0};
  if (!goes_on) mem->constraints.withheld = 0;
  mem->t_started = mem->t_returned = t;
}
