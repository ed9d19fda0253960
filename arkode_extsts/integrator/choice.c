#include "arkode_extsts/integrator/choice.h"

#include <tgmath.h>

#include "arkode_extsts/control/end_check.h"

/* A few power iterations fall short of the radius by about this much. */
static const sunrealtype ROUGH_SAFETY = SUN_RCONST(1.2);

/* An oscillation that turns by this many radians in a step. */
static const sunrealtype ROUGH = SUN_RCONST(0.7);

/* Roughness whose peak is this many times its RMS belongs to a thin front. */
static const sunrealtype IN_A_FRONT = 20;

static bool isAutomatic(ExtSTS mem) {
  return controlsAllErrors(mem) && !mem->table_is_named && !mem->stepper.fast.named_method &&
         !extstsHasAttachedSolver(&mem->solver.options);
}

bool extstsWantsSwap(ExtSTS mem) {
  enum { MANY_STAGES_H_RHO = 1000 };
  if (!isAutomatic(mem) || userHas(mem, IMPLICIT)) return false;
  const struct RadiusKnowledge* fe = &mem->rough.radii[EXPLICIT].known;
  const bool is_held = mem->policy.roughness.oscillates_until > 0;
  return mem->work.are_swapped ||
         (fe->is_local && (is_held || mem->policy.base_step * fe->estimate > MANY_STAGES_H_RHO));
}

/* The most that an attempt holds at once, in its stages or in the end check. */
static int vectorsFor(ExtSTS mem, const Scheme* scheme) {
  enum { WEIGHTS_MODE_AND_ERROR = 3, OUTCOME = 4 };
  const int terms = extstsCountTerms(extstsAllTerms(&mem->work));
  const int solved_slopes = scheme->implicit ? 2 : 0;
  const int in_stages = extstsTableStepVectors(scheme, &mem->stepper.fast);
  const int at_end = OUTCOME + 2 * terms + END_CHECK_VECTORS;
  return NODES + WEIGHTS_MODE_AND_ERROR + terms + solved_slopes +
         (in_stages > at_end ? in_stages : at_end);
}

static int reserveFor(ExtSTS mem, const Scheme* scheme) {
  if (extstsReserve(mem->work.space, vectorsFor(mem, scheme))) return ARK_SUCCESS;
  return extstsFailForMemory(&mem->work);
}

static int prepareMethod(ExtSTS mem, const Scheme* scheme, bool is_made) {
  is_made = is_made && extstsPrepareMethod(&mem->stepper.fast, scheme->method);
  return extstsHoldsEverywhere(mem->work.space, is_made) ? ARK_SUCCESS
                                                         : extstsFailForMemory(&mem->work);
}

static int makeNamedScheme(ExtSTS mem) {
  const FastStepper* fast = &mem->stepper.fast;
  const TermSet terms = extstsAllTerms(&mem->work);
  const bool adaptive = extstsIsAdaptive(&mem->sizes);
  Scheme* scheme = &mem->named;
  *scheme = (Scheme){.implicit = extstsHas(terms, IMPLICIT),
                     .method = extstsMethodForTable(fast, adaptive)};
  TRY(prepareMethod(mem, scheme, extstsCompleteScheme(scheme, mem->table, terms, adaptive)));
  TRY(reserveFor(mem, scheme));
  if (!fast->control_error) scheme->slow_scale = 1; /* the paper's estimate, as it is */
  if (!adaptive || scheme->list->embedded > 0 || scheme->inside == terms) return ARK_SUCCESS;
  return extstsFail(&mem->work, ARK_ILL_INPUT, false,
                    "the table has no embedding, so it takes only fixed steps; call "
                    "ExtSTS_SetFixedStep, or choose another table");
}

int extstsMakeSchemes(ExtSTS mem) {
  Policy* policy = &mem->policy;
  extstsFreeScheme(&mem->named);
  if (!isAutomatic(mem)) {
    extstsPolicyClose(policy);
    return makeNamedScheme(mem);
  }
  if (!extstsHoldsEverywhere(mem->work.space, extstsPolicyOpen(policy, extstsAllTerms(&mem->work))))
    return extstsFailForMemory(&mem->work);
  for (Kind kind = 0; kind < KINDS; kind++) {
    const Scheme* scheme = &policy->candidates[kind].scheme;
    if (scheme->list) TRY(prepareMethod(mem, scheme, true));
    if (scheme->list && !scheme->implicit) TRY(reserveFor(mem, scheme));
  }
  return ARK_SUCCESS;
}

static Effort effortSoFar(ExtSTS mem) {
  const Term* terms = mem->work.terms;
  const bool solves = mem->policy.candidates[mem->policy.current].scheme.implicit;
  return (Effort){{terms[DIFFUSION].evals, terms[EXPLICIT].evals, terms[IMPLICIT].evals},
                  solves ? extstsSolverCount(&mem->solver, ITERATIONS) : 0,
                  solves ? extstsSolverCount(&mem->solver, LINEAR_ITERATIONS) : 0,
                  mem->stepper.fast.diffusion.solves.work};
}

static int blockSize(ExtSTS mem) {
  const int declared = mem->solver.options.blocks.m;
  return declared > 0 ? declared : mem->solver.blocks.options.m;
}

/* Large blocks come from real chemistry or cells, whose rates hold many exponentials. */
sunrealtype extstsTermCost(ExtSTS mem, int term) {
  enum { CHEAP_SPECIES = 4 };
  const sunrealtype* given = mem->term_costs;
  if (given[DIFFUSION] > 0) return given[extstsAsGiven(&mem->work, term)] / given[DIFFUSION];
  const sunrealtype size = (sunrealtype)blockSize(mem) / CHEAP_SPECIES;
  return term == IMPLICIT && size > 1 ? size * sqrt(size) : 1;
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
  Site site = siteOf(mem);
  site.weights = mem->present.weights;
  site.reach = mem->present.tightening / 10;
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
  extstsNoteZone(&policy->zone, &sample, policy->base_step, policy->work);
  return ARK_SUCCESS;
}

static Outlook outlookOf(ExtSTS mem) {
  const FastStepper* fast = &mem->stepper.fast;
  const StepSizes* sizes = &mem->sizes;
  const Upkeep* solves = &fast->diffusion.solves;
  const Candidate* candidates = mem->policy.candidates;
  const StsMethod* rkc3 = candidates[UNSPLIT_RKC3].scheme.method;
  const bool has_too_few_stages = fast->chosen_cap > 0 && fast->chosen_cap < rkc3->order;
  Outlook outlook = {
      .radii[DIFFUSION] = extstsRadiusWithSafety(&fast->diffusion.radius),
      .averaged_radius = solves->kept.rows ? extstsAveragedRadius(solves->kept.rows) : INFINITY,
      .averaging_work = extstsAveragingWork(solves, &mem->work),
      .solve_work = {extstsWorkOfSolves(fast, &mem->work, extstsOnly(DIFFUSION)),
                     extstsWorkOfSolves(fast, &mem->work,
                                        extstsOnly(DIFFUSION) | extstsOnly(IMPLICIT))},
      .longest = 10 * sizes->next, /* as far as a step may grow */
      .largest_bound = extstsLargestBound(fast, candidates[UNSPLIT_RKC2].scheme.method),
      .third_order_bound =
          has_too_few_stages ? 0 : extstsLargestBound(fast, rkc3) / SUN_RCONST(1.01),
      .resolution = mem->rough.resolution * mem->present.tightening,
      .speed = mem->test.departure.speed * mem->present.tightening,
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

/* A renewal costs about 18 stages for each term, which is to be 3% of the work. It also makes a GPU
 * wait a dozen times. A first rejection may be due to an explicit term that has grown stiffer; and
 * very many stages, to a rate whose slope was infinite for a moment. */
static bool roughRadiiAreDue(ExtSTS mem, int failures) {
  enum { WORK_BETWEEN = 600, STEPS_BETWEEN = 25, FAR_MORE = 5 };
  const Policy* policy = &mem->policy;
  const long steps = mem->counters.steps - mem->rough.steps_then;
  sunrealtype terms = 0;
  for (int term = EXPLICIT; term <= IMPLICIT; term++) {
    if (mem->work.terms[term].rhs) terms += (3 + policy->term_costs[term]) / 4;
  }
  if (!mem->rough.exist) return true;
  if (failures == 1 && !policy->candidates[policy->current].scheme.implicit) return steps > 0;
  const sunrealtype due = WORK_BETWEEN * fmax(terms, (sunrealtype)1);
  return policy->work - mem->rough.work_then > (steps >= STEPS_BETWEEN ? due : FAR_MORE * due);
}

static int chooseAutomatically(ExtSTS mem, int failures, Choice* choice) {
  Policy* policy = &mem->policy;
  for (int term = EXPLICIT; term <= IMPLICIT; term++)
    policy->term_costs[term] = extstsTermCost(mem, term);
  policy->block_size = blockSize(mem);
  policy->prices = extstsFastPrices(&mem->stepper.fast, mem->sizes.next, rtolInForce(mem));
  const bool renews = roughRadiiAreDue(mem, failures);
  if (renews) TRY(renewRoughRadii(mem));
  const Outlook outlook = outlookOf(mem);
  if (mem->last.reactions.before && extstsWantsZone(policy, &outlook, mem->sizes.next, renews))
    TRY(renewZone(mem));
  extstsReleaseReactions(extstsPoolOf(&mem->work), &mem->last.reactions);
  const Kind before = policy->current;
  choice->decision = extstsDecide(policy, &outlook, &mem->sizes.next);
  if (policy->current != before) extstsForgetErrors(&mem->sizes);
  if (choice->decision.scheme->implicit) {
    TRY(reserveFor(mem, choice->decision.scheme));
    const Probe probe = {0, mem->history.y[END], mem->present.slopes.f[IMPLICIT],
                         mem->counters.attempts};
    TRY(extstsSeekBlocks(&mem->solver, &mem->work, probe));
  }
  choice->before = effortSoFar(mem);
  return ARK_SUCCESS;
}

int extstsChoose(ExtSTS mem, int failures, Choice* choice) {
  const sunrealtype radius = extstsRadiusWithSafety(&mem->stepper.fast.diffusion.radius);
  choice->decision = (Decision){&mem->named, radius, INFINITY, 1, 1, INFINITY};
  if (mem->policy.is_open) TRY(chooseAutomatically(mem, failures, choice));
  mem->sizes.may_be_unstable = choice->decision.scheme->explicit_terms;
  return ARK_SUCCESS;
}

void extstsLearnFromAttempt(ExtSTS mem, const Choice* choice) {
  if (!mem->policy.is_open) return;
  Effort effort = effortSoFar(mem);
  for (int term = 0; term < TERMS; term++) effort.calls[term] -= choice->before.calls[term];
  effort.iterations -= choice->before.iterations;
  effort.linear_iterations -= choice->before.linear_iterations;
  effort.solve_work -= choice->before.solve_work;
  extstsNoteAttempt(&mem->policy, &effort);
}

static bool isStiff(ExtSTS mem, sunrealtype h) {
  return fabs(h) * mem->rough.radii[reactionOf(mem)].known.estimate > 1;
}

void extstsQueueCurvatures(ExtSTS mem, const Trial* trial, Choice* choice) {
  const History* history = &mem->history;
  const sunrealtype h = trial->h;
  const VectorSum curvature = extstsCurvatureTo(history, h, trial->outcome.y);
  choice->has_curvatures =
      mem->policy.is_open && curvature.count > 0 && extstsWantsCurvature(&mem->policy);
  if (!choice->has_curvatures) return;
  const TermSet reaction = extstsOnly(reactionOf(mem)) & extstsAllTerms(&mem->work);
  VectorSum of_reaction = {0};
  extstsAddSlopes(&of_reaction, h, &trial->end, reaction);
  extstsAddSlopes(&of_reaction, -h, trial->start, reaction);
  VectorSum third = {0};
  if (history->y[THIRD]) { /* h^3 y''' */
    const History before = {.at = {0, history->at[START] / h, history->at[THIRD] / h},
                            .y = {history->y[END], history->y[START], history->y[THIRD]}};
    const VectorSum earlier = extstsHistoryPolynomial(&before, NODES, 0, 2);
    extstsAddSums(&third, 3 / (1 - before.at[THIRD]), &curvature);
    extstsAddSums(&third, -3 / (1 - before.at[THIRD]), &earlier);
  }
  const Formula formulas[] = {
      {&curvature, .weights = trial->weights, .mean_square = &choice->curvatures[0]},
      {&of_reaction, .weights = trial->weights, .mean_square = &choice->curvatures[1]},
      {&third, .weights = trial->weights, .mean_square = &choice->curvatures[2],
       .largest = &choice->roughest}};
  extstsQueuePass(mem->work.space, isStiff(mem, h) ? 3 : reaction ? 2 : 1, formulas);
}

void extstsLearnFromStep(ExtSTS mem, const Trial* trial, Choice* choice) {
  if (!mem->policy.is_open) return;
  const sunrealtype h = fabs(extstsLastStep(&mem->history));
  const sunrealtype least_error = SUN_RCONST(1e-4); /* below it, the estimates may be rounding */
  const sunrealtype error = trial->error * choice->decision.relief / choice->decision.tightening;
  StepReport report = {.allowed = h / sqrt(fmax(error, least_error))};
  const sunrealtype move =
      trial->move.change * mem->present.tightening * choice->decision.tightening;
  report.is_stuck = isStiff(mem, h) && trial->error > SUN_RCONST(0.1) && move < 2 * trial->error;
  if (choice->has_curvatures && error > least_error) {
    extstsSumOverProcesses(mem->work.space, 3, choice->curvatures);
    const sunrealtype size = fmax(sqrt(choice->curvatures[0]), 8 * least_error);
    report.base_step = h / sqrt(size / 8);
    report.cancellation = sqrt(choice->curvatures[1]) / size;
    const sunrealtype third = sqrt(choice->curvatures[2]);
    report.is_rough = third > ROUGH * size && size * choice->decision.tightening > 1 &&
                      choice->roughest < IN_A_FRONT * third;
  }
  extstsNoteStep(&mem->policy, &report);
}
