#include "arkode_extsts/step/table_step.h"

#include <string.h>
#include <tgmath.h>

/* A step under way. */
typedef struct {
  const StepRequest* request;
  Outcome* outcome;
  Space* space;
  const StageList* list;
  N_Vector held[MAX_TABLE_STAGES + 2][SOURCES]; /* of each stage, until its last use */
  N_Vector solved; /* the result of the latest solve, if there is a trend */
  sunrealtype solved_at;
} Step;

/* ---- Sums of earlier stages ---- */

static void addTerm(const Step* step, const StageTerm* term, sunrealtype factor, VectorSum* sum) {
  const StepRequest* request = step->request;
  factor *= term->source == OF_STATE ? term->weight / request->h : term->weight;
  N_Vector value = step->held[term->stage][term->source];
  if (value) {
    extstsAddToSum(sum, factor, value);
  } else { /* the explicit terms at y_n are not summed */
    extstsAddSlopes(sum, factor, request->slopes, request->scheme->explicit_terms);
  }
}

/* sum += factor times the stage's terms of this power. Part of a long sum is worked out in
 * *partial, which the caller releases. */
static void addTerms(const Step* step, const TableStage* stage, int power, sunrealtype factor,
                     VectorSum* sum, N_Vector* partial) {
  for (const StageTerm* term = stage->terms; term < stage->terms + stage->term_count; term++) {
    if (term->power != power) continue;
    addTerm(step, term, factor, sum);
    if (sum->count <= LONGEST_FORCING) continue;
    if (!*partial) *partial = extstsTake(&step->space->pool);
    extstsCombine(step->space, sum, *partial);
    *sum = *TIMES(1, *partial);
  }
}

/* start + factor times those terms, in a vector from the pool. Takes over start, which may be NULL.
 */
static N_Vector takeTerms(const Step* step, const TableStage* stage, int power, sunrealtype factor,
                          N_Vector start) {
  Pool* pool = &step->space->pool;
  VectorSum sum = start ? *TIMES(1, start) : (VectorSum){0};
  N_Vector result = NULL;
  addTerms(step, stage, power, factor, &sum, &result);
  if (!result) result = extstsReuse(pool, start);
  extstsCombine(step->space, &sum, result);
  extstsRelease(pool, &start);
  return result;
}

/* ---- The two halves of a stage. Each takes over *z, and leaves its result there. ---- */

static int takeFastStep(Step* step, const TableStage* stage, N_Vector* z) {
  const StepRequest* request = step->request;
  Pool* pool = &step->space->pool;
  const sunrealtype h = request->h, from = step->list->stages[stage->start].c;
  Forcing forcing = {.shift = stage->shift * h, .scale = stage->scale * h};
  N_Vector constant = NULL;
  if (stage->powers > 1) {
    constant = takeTerms(step, stage, 0, 1, NULL);
    forcing.constant = *TIMES(1, constant);
  } else {
    addTerms(step, stage, 0, 1, &forcing.constant, &constant);
  }
  for (int k = 1; k < stage->powers; k++)
    forcing.higher[forcing.degree++] = takeTerms(step, stage, k, 1, NULL);
  StsStep fast = {.t = from * h,
                  .h = stage->length * h,
                  .span = (stage->c - from) * h,
                  .forcing = &forcing,
                  .y = *z};
  for (int term = 0; stage->start == 0 && term < TERMS; term++) {
    if (extstsHas(step->outcome->fast.terms, term))
      fast.slopes.f[term] = extstsShare(pool, request->slopes->f[term]);
  }
  const int code = extstsFastStep(request->fast, request->work, &step->outcome->fast, &fast,
                                  stage->is_estimated);
  *z = fast.y;
  while (forcing.degree > 0) extstsRelease(pool, &forcing.higher[--forcing.degree]);
  extstsRelease(pool, &constant);
  return code;
}

/* *z comes in as the known part. fI from the stage equation costs no call, and does not magnify
 * Newton's error by h lambda. It would miss what a stage hook does. */
static int solve(Step* step, const TableStage* stage, N_Vector* z, N_Vector* slope) {
  const StepRequest* request = step->request;
  Pool* pool = &step->space->pool;
  const sunrealtype t = stage->c * request->h, gamma = stage->diagonal * request->h;
  VectorSum guess = *TIMES(1, request->y);
  if (step->solved) {
    extstsAddSums(&guess, t / step->solved_at,
                  &(VectorSum){2, {1, -1}, {step->solved, request->y}});
  } else {
    extstsAddSums(&guess, t, &request->trend);
  }
  StageEquation equation = {
      t, gamma, *z, request->weights, .guess = &guess, .z = extstsTakeSum(step->space, &guess)};
  const int code = extstsSolveStage(request->solver, request->work, &equation);
  const bool is_kept = request->keeps_solved_slope && stage->c == 1;
  if (code == ARK_SUCCESS && !request->work->after_stage.call &&
      (is_kept || stage->last_use[PART_I])) {
    *slope = extstsReuse(pool, *z);
    extstsCombine(step->space, &(VectorSum){2, {1 / gamma, -1 / gamma}, {equation.z, *z}}, *slope);
    if (is_kept) extstsReplace(pool, &step->outcome->solved_slope, extstsShare(pool, *slope));
  }
  if (request->trend.count > 0 && stage->c > SUN_RCONST(0.1)) {
    extstsReplace(pool, &step->solved, extstsShare(pool, equation.z));
    step->solved_at = t;
  }
  extstsReplace(pool, z, equation.z);
  return code;
}

/* ---- The loop ---- */

static int evaluateSlowTerms(Step* step, const TableStage* stage, N_Vector* held) {
  const StepRequest* request = step->request;
  Outcome* outcome = step->outcome;
  Pool* pool = &step->space->pool;
  const TermSet terms[PARTS] = {request->scheme->explicit_terms, extstsOnly(IMPLICIT)};
  for (Part part = 0; part < PARTS; part++) {
    if (!stage->last_use[part] || held[part]) continue;
    /* A pre-RHS hook may write to the state. */
    if (request->work->before_rhs.call) extstsMakePrivate(step->space, &held[OF_STATE]);
    held[part] = extstsTake(pool);
    TRY(extstsEvaluateSum(request->work, terms[part], stage->c * request->h, held[OF_STATE],
                          held[part]));
  }
  const sunrealtype off_centre = fabs(stage->c - SUN_RCONST(0.5));
  if (held[PART_E] && outcome->slow.weights && off_centre < SUN_RCONST(0.25) &&
      (!outcome->between || off_centre <= fabs(outcome->between_at - SUN_RCONST(0.5)))) {
    extstsReplace(pool, &outcome->between, extstsShare(pool, held[PART_E]));
    outcome->between_at = stage->c;
  }
  return ARK_SUCCESS;
}

static int runStage(Step* step, int index) {
  const StepRequest* request = step->request;
  Workspace* work = request->work;
  const TableStage* stage = &step->list->stages[index];
  N_Vector *held = step->held[index], *z = &held[OF_STATE],
           *start = &step->held[stage->start][OF_STATE];
  *z = extstsShare(&step->space->pool, *start);
  /* A start that nothing else needs is overwritten, while it is in the cache. */
  if (stage->consumes_start) extstsRelease(&step->space->pool, start);
  if (stage->length != 0) TRY(takeFastStep(step, stage, z));
  if (stage->has_update) *z = takeTerms(step, stage, UPDATE, request->h, *z);
  if (stage->diagonal != 0) TRY(solve(step, stage, z, &held[PART_I]));
  if (work->after_stage.call && index != step->list->solution && index != step->list->embedded)
    TRY(extstsCallHook(work, &work->after_stage, stage->c * request->h,
                       extstsMakePrivate(step->space, z)));
  return evaluateSlowTerms(step, stage, held);
}

/* An embedding that only adds an update to the solution need not be formed. */
static bool isFormed(const StageList* list, int index) {
  const TableStage* stage = &list->stages[index];
  return index != list->embedded || stage->length != 0 || stage->diagonal != 0;
}

static void estimateSlowError(Step* step) {
  const StageList* list = step->list;
  Estimate* estimate = &step->outcome->slow;
  VectorSum error = {
      2, {1, -1}, {step->held[list->solution][OF_STATE], step->held[list->embedded][OF_STATE]}};
  if (!isFormed(list, list->embedded)) {
    error.count = 0;
    addTerms(step, &list->stages[list->embedded], UPDATE, -step->request->h, &error,
             &estimate->error);
  }
  if (!estimate->error) estimate->error = extstsTake(&step->space->pool);
  extstsQueueEstimate(step->space, estimate, &error);
}

static void releaseUsed(Step* step, int done) {
  for (int i = 0; i <= done && i < step->list->count; i++) {
    for (int source = 0; source < SOURCES; source++) {
      if (step->held[i][source] && step->list->stages[i].last_use[source] <= done)
        extstsRelease(&step->space->pool, &step->held[i][source]);
    }
  }
}

int extstsTableStep(const StepRequest* request, Outcome* outcome) {
  Step step; /* not cleared: it is large */
  const StageList* list = step.list = request->scheme->list;
  step.request = request;
  step.outcome = outcome;
  step.solved = NULL;
  step.space = request->work->space;
  Pool* pool = &step.space->pool;
  memset((void*)step.held, 0, (size_t)list->count * sizeof step.held[0]);
  step.held[0][OF_STATE] = extstsShare(pool, request->y);
  step.held[0][PART_I] = extstsShare(
      pool, request->solved_slope ? request->solved_slope : request->slopes->f[IMPLICIT]);

  const bool estimates = outcome->slow.weights && list->embedded > 0;
  int code = ARK_SUCCESS;
  for (int i = 1; i < list->count && code == ARK_SUCCESS; i++) {
    if (i == list->embedded && !(estimates && isFormed(list, i))) continue;
    code = runStage(&step, i);
    releaseUsed(&step, i);
  }
  if (code == ARK_SUCCESS && estimates) estimateSlowError(&step);
  if (code == ARK_SUCCESS) outcome->y = extstsShare(pool, step.held[list->solution][OF_STATE]);
  releaseUsed(&step, list->count);
  extstsRelease(pool, &step.solved);
  return code;
}

void extstsFollowScheme(FastAttempt* fast, const Scheme* scheme) {
  fast->terms = scheme->inside;
  fast->method = scheme->method;
  fast->solved = scheme->solved;
  fast->averages = scheme->averages;
  fast->prefers_solves = scheme->is_unsplit && scheme->solved;
}

void extstsWantEstimates(Outcome* outcome, const Scheme* scheme, N_Vector weights, bool by_points) {
  const bool is_inside = extstsHas(scheme->inside, IMPLICIT);
  outcome->fast.estimate =
      (Estimate){weights, scheme->fast_scale, .by_points = by_points && is_inside};
  outcome->slow = (Estimate){weights, scheme->slow_scale, .by_points = by_points && !is_inside};
}

void extstsReleaseOutcome(Pool* pool, Outcome* outcome) {
  N_Vector* held[] = {&outcome->between, &outcome->slow.error, &outcome->fast.estimate.error,
                      &outcome->y, &outcome->solved_slope};
  for (size_t i = 0; i < sizeof held / sizeof held[0]; i++) extstsRelease(pool, held[i]);
}

int extstsTableStepVectors(const Scheme* scheme, const FastStepper* fast) {
  enum { OUTCOME = 2, SOLVE = 4 + NEWTON_VECTORS };
  const StageList* list = scheme->list;
  int most = 0;
  for (int i = 1; i < list->count; i++) {
    const TableStage* stage = &list->stages[i];
    const int forcing = stage->powers > 1 ? stage->powers : 0, start = 1; /* which is held */
    int count =
        stage->length != 0 ? extstsFastStepVectors(fast, scheme->inside) + forcing - start : SOLVE;
    for (int j = 1; j < i; j++) {
      for (int source = 0; source < SOURCES; source++)
        count += list->stages[j].last_use[source] >= i;
    }
    if (count > most) most = count;
  }
  return most + (scheme->is_unsplit ? 0 : OUTCOME);
}
