#include "arkode_extsts/integrator/choice.h"

#include <tgmath.h>

#include "arkode_extsts/integrator/sharpness.h"
#include "arkode_extsts/policy/smoothness.h"

static const sunrealtype ROUGH_SAFETY = SUN_RCONST(1.2);

static bool isAutomatic(ExtSTS mem) {
  const Sts* sts = &mem->stepper.sts;
  return extstsIsAdaptive(&mem->sizes) && !mem->table_is_named && !sts->named_method &&
         sts->control_error && !extstsHasAttachedSolver(&mem->solvers);
}

int extstsListSchemes(ExtSTS mem, Scheme schemes[MAX_SCHEMES]) {
  Policy* policy = &mem->policy;
  Sts* sts = &mem->stepper.sts;
  const TermSet terms = extstsAllTerms(&mem->work);
  if (isAutomatic(mem)) {
    if (!extstsPolicyOpen(policy, terms) || !extstsPrepareMethod(sts, extstsLongStepMethod()))
      return 0;
    for (int i = 0; i < policy->count; i++) schemes[i] = policy->candidates[i].scheme;
    return policy->count;
  }
  extstsPolicyClose(policy);
  const StsMethod* method = sts->named_method;
  if (!method)
    method = extstsFindMethod(extstsIsAdaptive(&mem->sizes) && sts->control_error ? "RKL2_LEAN"
                                                                                  : "RKL2");
  schemes[0] = extstsMakeScheme(mem->table, terms, 0, extstsHas(terms, IMPLICIT), method);
  if (!sts->control_error) schemes[0].table_scale = 1; /* the paper's estimate, as it is */
  return 1;
}

static Effort effortSoFar(ExtSTS mem) {
  const Term* terms = mem->work.terms;
  const bool solves = mem->repertoire.schemes[mem->policy.current].implicit;
  return (Effort){terms[DIFFUSION].evals, terms[EXPLICIT].evals + terms[IMPLICIT].evals,
                  solves ? extstsSolverCount(&mem->repertoire, ITERATIONS) : 0,
                  solves ? extstsSolverCount(&mem->repertoire, LINEAR_ITERATIONS) : 0,
                  mem->repertoire.blocks.options.m};
}

static Site siteOf(ExtSTS mem) {
  return (Site){.h = mem->sizes.next, .y = mem->history.y[END], .slopes = &mem->present.slopes};
}

/* A term that refuses to be probed is kept out of the STS steps, and fI is then implicit. */
static int probeTerms(ExtSTS mem, Site site, N_Vector noise) {
  Workspace* work = &mem->work;
  for (int term = EXPLICIT; term <= IMPLICIT; term++) {
    Radius* radius = &mem->rough.radii[term];
    radius->term = term;
    if (!work->terms[term].rhs) continue;
    if (extstsRoughRadius(radius, work, site, noise) == ARK_SUCCESS) continue;
    if (!work->failure.smaller_step_may_help) return work->failure.code;
    extstsClearFailure(work);
    radius->known.estimate = INFINITY;
  }
  return ARK_SUCCESS;
}

static int renewRoughRadii(ExtSTS mem) {
  Workspace* work = &mem->work;
  const Site site = siteOf(mem);
  if (work->terms[EXPLICIT].rhs || work->terms[IMPLICIT].rhs) {
    N_Vector noise = extstsTake(extstsPoolOf(work));
    extstsMakeNoise(work->space, &site, noise);
    const int code = probeTerms(mem, site, noise);
    extstsRelease(extstsPoolOf(work), &noise);
    TRY(code);
  }
  mem->rough.resolution = inTolerances(mem, TIMES(1, site.y));
  mem->rough.work_then = mem->policy.work;
  mem->rough.steps_then = mem->counters.steps;
  mem->rough.exist = true;
  return ARK_SUCCESS;
}

static int reactionOf(ExtSTS mem) {
  return mem->rough.radii[EXPLICIT].known.is_local ? EXPLICIT : IMPLICIT;
}

static int renewZone(ExtSTS mem) {
  Policy* policy = &mem->policy;
  ZoneSample sample;
  TRY(extstsSampleZone(&mem->work, &mem->history, siteOf(mem), mem->last.reactions,
                       mem->present.weights, &sample));
  extstsNoteZone(&policy->zone, &sample, policy->natural_step, policy->work);
  return ARK_SUCCESS;
}

static sunrealtype resolutionInForce(ExtSTS mem) {
  return mem->rough.resolution * mem->present.tightening;
}

/* The h rho up to which ROCK2 serves. It magnifies rounding errors about s^4 times. It also leaves
 * short waves of the tolerance's size and of either sign, which at a loose tolerance can throw a
 * reaction off its branch. */
static sunrealtype orthogonalBound(ExtSTS mem, const StsMethod* method, bool may_react) {
  enum { TIGHT = 2000 };
  if (may_react && resolutionInForce(mem) < TIGHT) return 0;
  const sunrealtype rtol = extstsRelativeTolerance(&mem->tolerances) / mem->present.tightening;
  return fmin(extstsLargestBound(&mem->stepper.sts, method) / SUN_RCONST(1.01),
              sqrt(rtol / SUN_UNIT_ROUNDOFF) / 10);
}

/* The same for RKC3. Its inner stages triple the short waves, so these must be well below y. */
static sunrealtype thirdOrderBound(ExtSTS mem) {
  enum { LEAST_RESOLUTION = 100 };
  const Sts* sts = &mem->stepper.sts;
  const StsMethod* method = extstsFindMethod("RKC3");
  const bool has_too_few_stages = sts->chosen_cap > 0 && sts->chosen_cap < method->order;
  if (has_too_few_stages || resolutionInForce(mem) < LEAST_RESOLUTION) return 0;
  return extstsLargestBound(sts, method) / SUN_RCONST(1.01);
}

static Outlook outlookOf(ExtSTS mem) {
  const Sts* sts = &mem->stepper.sts;
  const StepSizes* sizes = &mem->sizes;
  Outlook outlook = {.radii[DIFFUSION] = extstsRadiusWithSafety(&sts->radius),
                     .longest = 10 * sizes->next,
                     .largest_bound = extstsLargestBound(sts, extstsLongStepMethod()),
                     .third_order_bound = thirdOrderBound(mem),
                     .resolution = resolutionInForce(mem),
                     .reaction = reactionOf(mem)};
  for (int term = EXPLICIT; term <= IMPLICIT; term++) {
    outlook.radii[term] = ROUGH_SAFETY * mem->rough.radii[term].known.estimate;
    outlook.oscillates[term] = mem->rough.radii[term].known.oscillates;
  }
  const sunrealtype to_stop = sizes->stops ? fabs(sizes->stop_time - mem->history.t) : 0;
  const sunrealtype bounds[] = {sizes->max, sizes->stable,
                                mem->history.broken_at_end ? to_stop : 0};
  for (int i = 0; i < 3; i++) {
    if (bounds[i] > 0) outlook.longest = fmin(outlook.longest, bounds[i]);
  }
  return outlook;
}

static int chooseAutomatically(ExtSTS mem, int failures, Outlook* outlook) {
  enum { WORK_BETWEEN_RENEWALS = 600 }; /* for each term, at about 3% of it */
  Policy* policy = &mem->policy;
  const Term* terms = mem->work.terms;
  const int rough_terms = (terms[EXPLICIT].rhs != NULL) + (terms[IMPLICIT].rhs != NULL);
  const bool is_fresh = mem->rough.exist && mem->rough.steps_then == mem->counters.steps;
  const bool is_old = !mem->rough.exist || policy->work - mem->rough.work_then >
                                               WORK_BETWEEN_RENEWALS * (rough_terms > 1 ? 2 : 1);
  const bool is_suspect = failures == 1 && !policy->candidates[policy->current].scheme.implicit;
  const bool renews = !is_fresh && (is_old || is_suspect);
  if (renews) TRY(renewRoughRadii(mem));
  *outlook = outlookOf(mem);
  if (mem->last.reactions.before && extstsWantsZone(policy, outlook, mem->sizes.next, renews))
    TRY(renewZone(mem));
  extstsReleaseReactions(extstsPoolOf(&mem->work), &mem->last.reactions);
  const int before = policy->current;
  extstsChooseScheme(policy, outlook, &mem->sizes.next);
  if (policy->current != before) extstsForgetErrors(&mem->sizes);
  return ARK_SUCCESS;
}

/* In a front, solves leave errors in the short waves, which ROCK2 would keep. */
static const StsMethod* methodFor(ExtSTS mem, const Scheme* scheme, sunrealtype radius) {
  if (scheme->method != extstsFindMethod("ROCK2")) return scheme->method;
  if (scheme->implicit && extstsIsInFront(&mem->policy)) return extstsLongStepMethod();
  const sunrealtype h_rho = mem->sizes.next * scheme->longest_interval * radius;
  const bool may_react = scheme->implicit || scheme->inside != extstsOnly(DIFFUSION);
  return h_rho < orthogonalBound(mem, scheme->method, may_react) ? scheme->method
                                                                 : extstsLongStepMethod();
}

int extstsChoose(ExtSTS mem, int failures, Choice* choice) {
  const Sts* sts = &mem->stepper.sts;
  const Scheme* scheme = &mem->repertoire.schemes[0];
  *choice = (Choice){.sts = extstsStsAttempt(sts, scheme->method),
                     .longest = INFINITY,
                     .caution = 1,
                     .least_relief = 1,
                     .noisy_from = INFINITY};
  mem->sizes.held_by_stability = false;
  if (mem->policy.count > 0) {
    Outlook outlook;
    TRY(chooseAutomatically(mem, failures, &outlook));
    choice->scheme = mem->policy.running;
    scheme = &mem->repertoire.schemes[choice->scheme];
    choice->sts.safe_radius = extstsInsideRadius(scheme, &outlook);
    choice->sts.radius += choice->sts.safe_radius - outlook.radii[DIFFUSION];
    choice->sts.method = methodFor(mem, scheme, choice->sts.safe_radius);
    /* Steps of a few roundings of t could not grow by a little. */
    const sunrealtype unhurried =
        fmax(extstsUnhurriedStep(&mem->policy, &outlook), extstsTimeFuzz(mem->history.t, 0));
    choice->longest =
        fmin(extstsStableStep(&mem->policy.candidates[choice->scheme], &outlook), unhurried);
    choice->caution = extstsCaution(&mem->policy, scheme, &outlook);
    choice->least_relief = extstsLeastRelief(scheme, mem->rough.resolution);
    choice->noisy_from = extstsNoisyStep(scheme, &outlook);
    mem->sizes.held_by_stability = extstsIsHeldByStability(&mem->policy, &outlook, mem->sizes.next);
    choice->before = effortSoFar(mem);
  }
  choice->sts.terms = scheme->inside;
  mem->sizes.may_be_unstable = scheme->explicit_terms;
  return ARK_SUCCESS;
}

void extstsLearnFromAttempt(ExtSTS mem, const Choice* choice) {
  if (mem->policy.count == 0) return;
  const Effort now = effortSoFar(mem);
  const Effort* before = &choice->before;
  extstsNoteAttempt(&mem->policy,
                    &(Effort){now.stages - before->stages, now.other_calls - before->other_calls,
                              now.iterations - before->iterations,
                              now.linear_iterations - before->linear_iterations, now.block_size});
}

static void addChange(ExtSTS mem, VectorSum* sum, sunrealtype factor, const Slopes* at_end,
                      TermSet terms) {
  extstsAddSlopes(sum, factor, at_end, terms);
  extstsAddSlopes(sum, -factor, &mem->present.slopes, terms);
}

/* h^2 y'', and the terms' parts in it. That of fD is what the others leave, since fD itself would
 * magnify the noise in y by h rho. */
void extstsQueueMeasures(ExtSTS mem, sunrealtype h, N_Vector y, const Slopes* at_end,
                         StepMeasures* measures) {
  if (mem->policy.count == 0) return;
  const History* history = &mem->history;
  const sunrealtype size = fabs(h);
  const History in_steps = {.at = {0, -h / size, (history->at[START] - h) / size},
                            .y = {y, history->y[END], history->y[START]}};
  const VectorSum change = {2, {1, -1}, {y, history->y[END]}};
  VectorSum curvature = {0}, of_diffusion = {0}, of_reaction = {0};
  measures->has_curvature = extstsHasStep(history) && extstsHistoryContinues(history, h) &&
                            extstsWantsNaturalStep(&mem->policy);
  if (measures->has_curvature) {
    curvature = of_diffusion = extstsHistoryPolynomial(&in_steps, NODES, 0, 2);
    addChange(mem, &of_diffusion, -size, at_end, extstsOnly(EXPLICIT) | extstsOnly(IMPLICIT));
    addChange(mem, &of_reaction, size, at_end, extstsOnly(reactionOf(mem)));
  }
  const VectorSum* sums[STEP_MEASURES] = {&curvature, &of_diffusion, &of_reaction, &change};
  Formula formulas[STEP_MEASURES];
  int count = 0;
  for (int i = 0; i < (mem->policy.departure.is_over ? CHANGE : STEP_MEASURES); i++) {
    if (sums[i]->count == 0) continue;
    formulas[count++] =
        (Formula){sums[i], .weights = mem->present.weights, .mean_square = &measures->squares[i]};
  }
  if (count > 0) extstsQueuePass(mem->work.space, count, formulas);
}

void extstsLearnFromStep(ExtSTS mem, sunrealtype error, StepMeasures measures) {
  if (mem->policy.count == 0) return;
  const sunrealtype h = fabs(extstsLastStep(&mem->history));
  const sunrealtype least_error = SUN_RCONST(1e-4); /* below it, the estimates may be rounding */
  Departure* departure = &mem->policy.departure;
  sunrealtype* squares = measures.squares;
  if (measures.has_curvature || !departure->is_over)
    extstsSumOverProcesses(mem->work.space, STEP_MEASURES, squares);
  Lesson lesson = {.taken = h, .allowed = h / sqrt(fmax(error, least_error))};
  if (measures.has_curvature && error > least_error) {
    const sunrealtype size = fmax(sqrt(squares[CURVATURE]), 8 * least_error);
    lesson.natural = h / sqrt(size / 8);
    lesson.diffusion_share = sqrt(squares[OF_DIFFUSION]) / size;
    lesson.cancellation = sqrt(squares[OF_REACTION]) / size;
  }
  extstsNoteStep(&mem->policy, &lesson);
  if (departure->is_over) return;
  extstsNoteMove(departure, sqrt(squares[CHANGE]) / mem->present.tightening, mem->rough.resolution,
                 mem->tolerances.callback ? 0 : mem->tolerances.rtol);
}
