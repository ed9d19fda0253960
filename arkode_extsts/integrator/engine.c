#include "arkode_extsts/integrator/engine.h"

#include <stdlib.h>
#include <tgmath.h>

#include "arkode_extsts/integrator/implicit.h"
#include "arkode_extsts/integrator/linear_callbacks.h"
#include "coupling_tables/chain.h"
#include "support/compat.h"
#include "support/inner.h"
#include "support/log.h"

/* MRIStep asks for the terms at the start, and before SUNDIALS 6.7 at the end too. */
typedef enum { AT_START, UNDER_WAY, AT_END } Phase;

struct Engine {
  EngineSetting setting;
  Scheme scheme;
  Link link;
  Inner inner;
  Implicit implicit;
  void* mri;
  Handles* handles;     /* NULL if MRIStep works on ordinary vectors */
  N_Vector y, embedded; /* of MRIStep's kind */
  int embedded_stage, inner_stages;
  bool restarts, is_merk;
  sunrealtype last_h;

  /* The step under way */
  const Request* request;
  Outcome* outcome;
  Phase phase;
  int stage, sts_steps;
  N_Vector link_starts[CHAIN_LINKS];
};

static Space* spaceOf(const Engine* engine) { return engine->link.work->space; }

/* ---- STS steps ---- */

/* Takes over step->y, and leaves the result there. */
static int takeStsStep(Engine* engine, StsStep* step, bool from_start) {
  Workspace* work = engine->link.work;
  Pool* pool = extstsPoolOf(work);
  const Request* request = engine->request;
  Outcome* outcome = engine->outcome;
  for (int term = 0; from_start && term < TERMS; term++) {
    if (!extstsHas(request->sts->terms, term)) continue;
    step->slopes.f[term] = extstsShare(pool, request->slopes->f[term]);
  }
  const bool is_last = ++engine->sts_steps >= engine->scheme.sts_steps;
  /* Every other link covers too little time to hide anything from the end check. */
  const bool is_watched = !engine->scheme.chained || engine->sts_steps % 2 == 1;
  step->keeps_middle = is_watched && request->estimates && engine->setting.sts->control_error;
  N_Vector start = NULL;
  if (step->keeps_middle) {
    start = step->in_place ? extstsKeep(work->space, step->y) : extstsShare(pool, step->y);
    extstsRelease(pool, &outcome->sts_error);
  }
  const int code = extstsAdvance(engine->setting.sts, work, request->sts, step);
  if (code == ARK_SUCCESS && step->keeps_middle) {
    if (is_last) outcome->sts_error = extstsShare(pool, step->middle);
    const VectorSum error = extstsStsError(step, engine->scheme.sts_scale, start);
    const bool by_points =
        is_last && request->by_points && extstsHas(engine->scheme.inside, IMPLICIT);
    extstsQueuePass(work->space, 1,
                    &(Formula){&error, .out = outcome->sts_error, .weights = request->weights,
                               .mean_square = &outcome->sts_squares,
                               .largest = by_points ? &outcome->largest : NULL});
    extstsRelease(pool, &step->middle);
  }
  extstsRelease(pool, &start);
  return code;
}

/* MRIStep asks for a plain STS step, of which this makes the chain's next link. */
static void makeLink(Engine* engine, StsStep* step, Forcing* forcing) {
  const int link = engine->sts_steps;
  const sunrealtype h = engine->request->h;
  engine->link_starts[link] = extstsShare(&spaceOf(engine)->pool, step->y);
  for (int j = 0; j <= link; j++)
    extstsAddToSum(&forcing->constant, extstsLinkWeight(link, j) / h, engine->link_starts[j]);
  step->span = step->h;
  step->h = extstsLinkLength(link) * h;
}

static int evolve(void* owner, const Interval* span) {
  Engine* engine = owner;
  const Link* link = &engine->link;
  const bool is_first = engine->phase == AT_START;
  engine->phase = UNDER_WAY;
  if (extstsHasFailed(link)) return 0;
  Forcing forcing = {.shift = span->shift - link->start, .scale = span->scale};
  if (engine->scheme.explicit_terms || engine->scheme.implicit) {
    if (span->powers > 1) extstsRead(span->forcing[0]);
    forcing.constant = extstsValueOf(span->forcing[0]);
    for (int k = 1; k < span->powers; k++) {
      forcing.higher[forcing.degree++] = extstsRead(span->forcing[k]);
    }
  }
  StsStep step = {.t = span->t0 - link->start,
                  .h = span->t1 - span->t0,
                  .forcing = &forcing,
                  .y = extstsTakeOver(span->y),
                  .in_place = !engine->handles};
  if (engine->scheme.chained) makeLink(engine, &step, &forcing);
  const bool from_start = is_first || (step.t == 0 && step.y == engine->request->y);
  if (takeStsStep(engine, &step, from_start) == ARK_SUCCESS) {
    extstsAssign(spaceOf(engine), span->y, TIMES(1, step.y));
    extstsRelease(&spaceOf(engine)->pool, &step.y);
  }
  return 0;
}

static int forgoFullRhs(void* owner, sunrealtype t, N_Vector y, N_Vector f) {
  (void)t, (void)y;
  extstsAssign(spaceOf(owner), f,
               &(VectorSum){0}); /* it is for an interpolant that we do not use */
  return 0;
}

/* ---- MRIStep's other callbacks ---- */

static VectorSum slopeAtStart(const Engine* engine, TermSet terms) {
  const Request* request = engine->request;
  if (request->solved_slope && engine->scheme.implicit && terms == extstsOnly(IMPLICIT))
    return *TIMES(1, request->solved_slope);
  VectorSum slope = {0};
  extstsAddSlopes(&slope, 1, request->slopes, terms);
  return slope;
}

/* Returns whether it has called the user's terms. */
static bool evaluate(Engine* engine, TermSet terms, sunrealtype t, N_Vector y, N_Vector f) {
  const Link* link = &engine->link;
  const bool is_embedded =
      engine->restarts && engine->stage > 0 && engine->stage == engine->embedded_stage;
  const bool is_unused =
      engine->phase == AT_END ? !extstsKeepsMatrix(link->solvers) : is_embedded && !link->solving;
  if (engine->phase == AT_START || is_unused || !terms || extstsHasFailed(link)) {
    VectorSum known = {0};
    if (engine->phase == AT_START) known = slopeAtStart(engine, terms);
    extstsAssign(spaceOf(engine), f, &known);
    return false;
  }
  N_Vector state = extstsStateForTerms(link, y);
  return !extstsEvaluateSum(link->work, terms, t - link->start, state, extstsOverwrite(f));
}

static int explicitTerms(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  const Link* link = data;
  Engine* engine = link->engine;
  if (!evaluate(engine, engine->scheme.explicit_terms, t, y, f) || !engine->handles) return 0;
  Outcome* outcome = engine->outcome;
  const sunrealtype at = (t - link->start) / engine->request->h;
  const sunrealtype off_centre = fabs(at - SUN_RCONST(0.5));
  if (engine->request->estimates && off_centre < SUN_RCONST(0.25) &&
      (!outcome->between || off_centre <= fabs(outcome->between_at - SUN_RCONST(0.5)))) {
    extstsReplace(&spaceOf(engine)->pool, &outcome->between, extstsKeep(spaceOf(engine), f));
    outcome->between_at = at;
  }
  return 0;
}

static int implicitTerm(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  const Link* link = data;
  const Solvers* solvers = link->solvers;
  if (evaluate(link->engine, extstsOnly(IMPLICIT), t, y, f) && solvers->matrix && !solvers->jac &&
      !solvers->linear_system) {
    extstsNoteIfNotFinite(link->work, "fI", t - link->start, f);
  }
  return extstsFlagForMRIStep(link);
}

static int afterStage(sunrealtype t, N_Vector y, void* data) {
  const Link* link = data;
  Engine* engine = link->engine;
  Workspace* work = link->work;
  engine->phase = UNDER_WAY;
  engine->stage++;
  if (extstsHasFailed(link)) return 0;
  if (engine->stage == engine->embedded_stage) {
    const VectorSum value = extstsValueOf(y);
    extstsAssign(work->space, engine->embedded, &value);
  }
  t -= link->start;
  const bool is_inner = engine->is_merk ? t / engine->request->h < 1 - sqrt(SUN_UNIT_ROUNDOFF)
                                        : engine->stage <= engine->inner_stages;
  if (is_inner && work->after_stage.call)
    extstsCallHook(work, &work->after_stage, t, extstsUpdate(y));
  return 0;
}

static int afterStep(sunrealtype t, N_Vector y, void* data) {
  (void)t, (void)y;
  ((Engine*)((const Link*)data)->engine)->phase = AT_END;
  return 0;
}

/* The line through the last two states is within about the tolerance of an adaptive step. Without
 * error control it could be anywhere, so the guess then stays at MRIStep's y_n. */
static int predictStage(sunrealtype t, N_Vector guess, void* data) {
  const Link* link = data;
  Engine* engine = link->engine;
  engine->phase = UNDER_WAY;
  if (!engine->request->predictor) return 0;
  const VectorSum line = extstsHistoryPolynomial(engine->request->predictor, 2, t - link->start, 0);
  extstsAssign(spaceOf(engine), guess, &line);
  extstsRead(guess);
  return 0;
}

/* MRIStep needs weights only for its implicit solves. */
static int shareWeights(N_Vector y, N_Vector weights, void* data) {
  (void)y;
  const Engine* engine = ((const Link*)data)->engine;
  VectorSum value = {0};
  if (engine->scheme.implicit && engine->request->weights)
    extstsAddToSum(&value, 1, engine->request->weights);
  extstsAssign(spaceOf(engine), weights, &value);
  return 0;
}

/* ---- Life cycle ---- */

static bool usesHandles(const EngineSetting* setting, const Scheme* scheme) {
  return !scheme->implicit || !extstsNeedsOrdinaryVectors(setting->solvers);
}

int extstsEngineVectors(const EngineSetting* setting, const Scheme* scheme) {
  /* The start, two stages, the middle one, and f_0 or what is held of it, with the forcing */
  enum { STS_STEP = 5 };
  int count = STS_STEP + (extstsHasForms(&setting->sts->forms) ? TRIAL_VECTORS : 0);
  for (int term = 0; term < TERMS; term++) count += extstsHas(scheme->inside, term);
  if (!scheme->table || !usesHandles(setting, scheme)) return count + 1;
  count += extstsTableVectors(scheme->table);
  if (scheme->chained) count += CHAIN_LINKS - 2; /* the first and last starts are held anyway */
  if (!scheme->implicit) return count;
  return count + extstsSolverVectors(setting->solvers) + (setting->work->before_rhs.call != NULL);
}

static int makeVectors(Engine* engine, N_Vector y) {
  Space* space = spaceOf(engine);
  if (usesHandles(&engine->setting, &engine->scheme)) {
    enum { FOR_ARKODE_AND_GMRES = 48 };
    const int count = FOR_ARKODE_AND_GMRES + 2 * extstsTableVectors(engine->scheme.table);
    engine->handles = extstsHandlesCreate(space, engine->link.work->reporter.ctx, count);
    if (engine->handles) {
      engine->y = extstsNewHandle(engine->handles);
      engine->embedded = extstsNewHandle(engine->handles);
    }
  } else {
    TRY(extstsRequireOperations(&space->survey, &engine->link.work->failure.why));
    engine->y = extstsClone(y);
    engine->embedded = extstsClone(y);
    if (engine->y) extstsCopy(space, y, engine->y);
  }
  return extstsHoldsEverywhere(space, engine->y && engine->embedded) ? ARK_SUCCESS : ARK_MEM_FAIL;
}

static int attachTable(Engine* engine, Message* why) {
  const Scheme* scheme = &engine->scheme;
  const bool embeds = engine->setting.adaptive && (scheme->explicit_terms || scheme->implicit);
  if (embeds && extstsTableEmbeddingOrder(scheme->table) == 0) {
    return extstsExplain(why, ARK_ILL_INPUT,
                         "the table has no embedding, so it takes only fixed steps; call "
                         "ExtSTS_SetFixedStep, or choose another table");
  }
  SteppingForm form;
  TRY(extstsTableSteppingForm(scheme->table, embeds, &form));
  const int code = MRIStepSetCoupling(engine->mri, form.coupling);
  engine->restarts = extstsCouplingRestarts(form.coupling);
  engine->is_merk = extstsCouplingIsMerk(form.coupling);
  MRIStepCoupling_Free(form.coupling);
  TRY(code);
  engine->embedded_stage = form.embedded_stage;
  engine->inner_stages = form.inner_stages;
  if (embeds && engine->is_merk) TRY(extstsRequestEmbedding(engine->mri));
  TRY(ARKODE_CALL(SetPostprocessStageFn)(engine->mri, afterStage));
  return ARKODE_CALL(SetPostprocessStepFn)(engine->mri, afterStep);
}

static int configure(Engine* engine, Message* why) {
  const EngineSetting* setting = &engine->setting;
  TRY(extstsForgoInterpolation(engine->mri));
  TRY(ARKODE_CALL(SetUserData)(engine->mri, &engine->link));
  TRY(ARKODE_CALL(WFtolerances)(engine->mri, shareWeights));
  TRY(attachTable(engine, why));
  if (!engine->scheme.implicit) return ARK_SUCCESS;
  engine->implicit =
      (Implicit){.link = &engine->link, .handles = engine->handles, .blocks = setting->blocks};
  TRY(ARKODE_CALL(SetStagePredictFn)(engine->mri, predictStage));
  return extstsAttachSolvers(&engine->implicit, engine->mri, engine->y, setting->adaptive,
                             setting->rtol, why);
}

/* MRIStep checks its input and allocates in its first step. So it takes one now, as an attempt that
 * has already failed, in which no callback does anything. */
static int rehearse(Engine* engine) {
  Workspace* work = engine->link.work;
  engine->request = &(Request){.h = 1};
  engine->phase = UNDER_WAY;
  work->failure.code = ARK_ERR_FAILURE;
  sunrealtype reached = 0;
  int code = ARKODE_CALL(SetFixedStep)(engine->mri, 1);
  if (code == ARK_SUCCESS)
    code = ARKODE_CALL(Evolve)(engine->mri, 1, engine->y, &reached, ARK_ONE_STEP);
  work->failure.code = ARK_SUCCESS;
  engine->request = NULL;
  extstsClearHandles(engine->handles);
  return code;
}

/* A cause, if it is not lack of memory, goes to why. */
static int assemble(Engine* engine, N_Vector y, Message* why) {
  const Scheme* scheme = &engine->scheme;
  SUNContext ctx = engine->link.work->reporter.ctx;
  TRY(makeVectors(engine, y));
  if (!extstsInnerOpen(&engine->inner, ctx)) return ARK_MEM_FAIL;
  /* With neither term, MRIStep is given an fE of zero. */
  engine->mri = MRIStepCreate(scheme->explicit_terms || !scheme->implicit ? explicitTerms : NULL,
                              scheme->implicit ? implicitTerm : NULL, 0, engine->y,
                              engine->inner.stepper, ctx);
  if (!engine->mri) return ARK_MEM_FAIL;
  extstsStartListening(engine->mri, ctx, why);
  int code = configure(engine, why);
  if (code == ARK_SUCCESS) code = rehearse(engine);
  extstsStopListening(engine->mri, ctx);
  return code;
}

int extstsEngineCreate(const EngineSetting* setting, const Scheme* scheme, N_Vector y,
                       Engine** engine) {
  Workspace* work = setting->work;
  Engine* made = calloc(1, sizeof *made);
  if (!extstsHoldsEverywhere(work->space,
                             made && extstsPrepareMethod(setting->sts, scheme->method)) ||
      !made) {
    free(made);
    return extstsFailForMemory(work);
  }
  *made = (Engine){*setting, *scheme, .link = {work, setting->solvers, .engine = made},
                   .inner = {evolve, forgoFullRhs, .owner = made}};
  work->failure.why.text[0] = '\0';
  const int code = scheme->table ? assemble(made, y, &work->failure.why) : ARK_SUCCESS;
  if (code == ARK_SUCCESS) {
    *engine = made;
    return code;
  }
  extstsEngineFree(made);
  if (code == ARK_MEM_FAIL) return extstsFailForMemory(work);
  return extstsFailIf(work, code < 0 ? code : ARK_ILL_INPUT);
}

void extstsEngineFree(Engine* engine) {
  if (!engine) return;
  if (engine->mri) ARKODE_CALL(Free)(&engine->mri);
  extstsInnerClose(&engine->inner);
  extstsFreeSolvers(&engine->implicit);
  extstsDestroy(&engine->y);
  extstsDestroy(&engine->embedded);
  extstsHandlesFree(engine->handles);
  free(engine);
}

void extstsAddEngineCounts(const Engine* engine, long* counts) {
  extstsAddSolverCounts(&engine->implicit, engine->mri, counts);
}

/* ---- A step ---- */

/* Sets the step that MRIStep is to take. It is reset to the request's state and to the time 0,
 * unless it has a matrix to keep, or a solver of the user's may ask it for the time. */
static int position(Engine* engine, sunrealtype* h) {
  enum { STEPS_BETWEEN_RESETS = 1000 };
  const Request* request = engine->request;
  Link* link = &engine->link;
  const sunrealtype t = link->work->clock.origin;
  const bool tells_time = engine->scheme.implicit && link->solvers->nonlinear;
  *h = request->h;
  if (request->continues && engine->scheme.implicit && extstsKeepsMatrix(link->solvers) &&
      (tells_time || fabs(link->start) < STEPS_BETWEEN_RESETS * fabs(*h))) {
    /* Equal steps differ by the rounding of t, which is enough to have the matrix renewed. */
    if (fabs(*h - engine->last_h) <= 4 * SUN_UNIT_ROUNDOFF * (fabs(t) + fabs(*h)))
      *h = engine->last_h;
    link->start += engine->last_h;
  } else {
    link->start = tells_time ? t : 0;
    extstsAssign(spaceOf(engine), engine->y, TIMES(1, request->y));
    TRY(ARKODE_CALL(Reset)(engine->mri, link->start, engine->y));
  }
  engine->last_h = *h;
  return ARKODE_CALL(SetFixedStep)(engine->mri, *h);
}

static int runMRIStep(Engine* engine) {
  sunrealtype h = 0;
  sunrealtype reached = 0;
  TRY(position(engine, &h));
  engine->implicit.last_slope =
      engine->request->keeps_solved_slope ? &engine->outcome->solved_slope : NULL;
  engine->implicit.last_time = engine->link.start + h;
  return ARKODE_CALL(Evolve)(engine->mri, engine->link.start + h, engine->y, &reached,
                             ARK_ONE_STEP);
}

static void collect(Engine* engine) {
  Space* space = spaceOf(engine);
  const Scheme* scheme = &engine->scheme;
  Outcome* outcome = engine->outcome;
  outcome->y = extstsKeep(space, engine->y);
  if (!engine->request->estimates || !(scheme->explicit_terms || scheme->implicit)) return;
  if (engine->is_merk) extstsGetEmbeddingError(engine->mri, engine->embedded);
  const VectorSum embedded = extstsValueOf(engine->embedded);
  VectorSum error = {0};
  extstsAddSums(&error, -scheme->table_scale, &embedded);
  if (!engine->is_merk) {
    extstsAddToSum(&error, scheme->table_scale, engine->handles ? outcome->y : engine->y);
  }
  outcome->table_error = extstsTake(&space->pool);
  const bool by_points = engine->request->by_points && !extstsHas(scheme->inside, IMPLICIT);
  extstsQueuePass(
      space, 1,
      &(Formula){&error, .out = outcome->table_error, .weights = engine->request->weights,
                 .mean_square = &outcome->table_squares,
                 .largest = by_points ? &outcome->largest : NULL});
}

static int stepWithTable(Engine* engine) {
  Workspace* work = engine->link.work;
  engine->implicit.weights = engine->request->weights;
  if (engine->request->caution > 0 && engine->scheme.implicit)
    extstsTightenSolves(&engine->implicit, engine->mri, engine->request->caution);
  engine->phase = AT_START;
  engine->stage = 0;
  const int code = runMRIStep(engine);
  if (code != ARK_SUCCESS && !extstsHasFailed(&engine->link)) {
    extstsFail(work, code, false, "MRIStep failed with code %d", code);
  }
  if (!extstsHasFailed(&engine->link)) collect(engine);
  extstsClearHandles(engine->handles);
  for (int link = 0; engine->scheme.chained && link < engine->sts_steps; link++)
    extstsRelease(extstsPoolOf(work), &engine->link_starts[link]);
  return work->failure.code;
}

int extstsEngineStep(Engine* engine, const Request* request, Outcome* outcome) {
  *outcome = (Outcome){0};
  engine->request = request;
  engine->outcome = outcome;
  engine->sts_steps = 0;
  if (engine->scheme.table) return stepWithTable(engine);
  StsStep step = {.h = request->h,
                  .forcing = &(Forcing){.degree = 0},
                  .y = extstsShare(&spaceOf(engine)->pool, request->y)};
  const int code = takeStsStep(engine, &step, true);
  outcome->y = step.y;
  return code;
}

void extstsReleaseOutcome(Pool* pool, Outcome* outcome) {
  N_Vector* held[] = {&outcome->between, &outcome->table_error, &outcome->sts_error, &outcome->y,
                      &outcome->solved_slope};
  for (size_t i = 0; i < sizeof held / sizeof held[0]; i++) extstsRelease(pool, held[i]);
}
