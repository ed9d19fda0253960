#include "arkode_extsts/integrator/dense_output.h"

#include <tgmath.h>

#include "arkode_extsts/control/end_check.h"
#include "arkode_extsts/integrator/present.h"

sunrealtype extstsEndSlack(const History* history) {
  const sunrealtype h = extstsLastStep(history);
  return fmin(extstsTimeFuzz(history->t, h), fabs(h) / 1000);
}

static int takeHalfStep(ExtSTS mem, Slopes* slopes, Outcome* outcome) {
  Workspace* work = &mem->work;
  const History* history = &mem->history;
  /* The options may have changed since. */
  const Kind kind = mem->last.kind == KINDS ? GIRALDO : mem->last.kind;
  const Scheme* scheme = mem->policy.is_open ? &mem->policy.candidates[kind].scheme : &mem->named;
  if (!scheme->list) scheme = &mem->policy.candidates[UNSPLIT_RKC2].scheme;
  outcome->fast = mem->last.fast;
  extstsFollowScheme(&outcome->fast, scheme);
  outcome->fast.is_aside = true;
  const StiffRows* rows = mem->stepper.fast.diffusion.solves.kept.rows;
  if (scheme->averages) /* whose lag may have changed */
    outcome->fast.safe_radius += rows ? extstsAveragedRadius(rows) : outcome->fast.radius;
  outcome->fast.estimate = (Estimate){0};
  if (scheme->implicit || outcome->fast.weights) TRY(extstsPrepareWeights(mem));
  outcome->fast.weights = mem->present.weights;
  work->clock = mem->last.clock;
  TRY(extstsFillSlopes(work, extstsAllTerms(work), 0, history->y[START], slopes));
  extstsBeginSolves(&mem->solver, extstsRelativeTolerance(&mem->tolerances), 1);
  const StepRequest request = {work,
                               &mem->stepper.fast,
                               &mem->solver,
                               scheme,
                               extstsLastStep(history) / 2,
                               history->y[START],
                               mem->present.weights,
                               .slopes = slopes};
  return extstsTableStep(&request, outcome);
}

/* After a start or a stop there is no earlier state to use, so half the step is taken again. */
static int addMiddleState(ExtSTS mem) {
  Workspace* work = &mem->work;
  History* history = &mem->history;
  TRY(extstsPrepareSchemes(mem));
  Slopes slopes = {{0}};
  Outcome outcome = {0};
  extstsForgetFactors(&mem->solver);
  takeHalfStep(mem, &slopes, &outcome);
  extstsForgetFactors(&mem->solver);
  extstsDropSlopes(work, EVERY_TERM, &slopes);
  if (extstsMeasureEnd(work, outcome.y, &slopes, &(EndSizes){0}) == ARK_SUCCESS) {
    history->at[THIRD] = history->at[START] / 2;
    history->y[THIRD] = extstsShare(extstsPoolOf(work), outcome.y);
  }
  extstsReleaseOutcome(extstsPoolOf(work), &outcome);
  return work->failure.code;
}

int extstsDenseOutput(ExtSTS mem, sunrealtype t, int k, N_Vector out) {
  Workspace* work = &mem->work;
  const History* history = &mem->history;
  const sunrealtype h = extstsLastStep(history);
  const sunrealtype slack = extstsEndSlack(history);
  const sunrealtype offset = fmin(fmax(extstsOffset(history, t), fmin(-h, (sunrealtype)0) - slack),
                                  fmax(-h, (sunrealtype)0) + slack);
  const bool at_an_end = fabs(offset) <= slack || offset == -h;
  if (!history->y[THIRD] && extstsHasStep(history) && !(k == 0 && at_an_end))
    TRY(addMiddleState(mem));
  const VectorSum sum = extstsHistoryPolynomial(history, NODES, offset, k);
  extstsCombine(work->space, &sum, out);
  if (k == 0 && offset != 0) extstsProject(&mem->constraints, work->space, out);
  /* A launch or a loan may have failed, and here no error test follows to find it. */
  const Survey* survey = &work->space->survey;
  if (!survey->has_gpu_parts && !survey->lent_by_user) return ARK_SUCCESS;
  return extstsMeasureEnd(work, out, &(Slopes){{0}}, &(EndSizes){0});
}
