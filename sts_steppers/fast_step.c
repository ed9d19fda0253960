#include "sts_steppers/fast_step.h"

#include <string.h>
#include <tgmath.h>

#include "sts_steppers/implicit/rosenbrock.h"

/* The unlisted method's planner is the first. */
static const StsMethod* methodAt(int index) {
  return index == 0 ? &extstsChebyshev : extstsMethodAt(index - 1);
}

static int indexOf(const StsMethod* method) {
  int index = 0;
  while (methodAt(index) != method) index++;
  return index;
}

static StsPlanner* plannerOf(const FastStepper* fast, const StsMethod* method) {
  return fast->planners[indexOf(method)];
}

static StsPlanner* newPlanner(const StsMethod* method, int chosen_cap) {
  const bool single = sizeof(sunrealtype) == sizeof(float);
  const int default_cap = single ? method->default_cap_single : method->default_cap;
  return extstsPlannerCreate(method, chosen_cap > 0 ? chosen_cap : default_cap);
}

bool extstsPrepareMethod(FastStepper* fast, const StsMethod* method) {
  StsPlanner** planner = &fast->planners[indexOf(method)];
  if (!*planner) *planner = newPlanner(method, fast->chosen_cap);
  return *planner;
}

static void freePlanners(StsPlanner** planners) {
  for (int i = 0; i < MAX_METHODS; i++) extstsPlannerFree(planners[i]);
}

bool extstsSetStageCap(FastStepper* fast, int cap) {
  StsPlanner* planners[MAX_METHODS] = {0};
  for (int i = 0; i < MAX_METHODS; i++) {
    if (!fast->planners[i]) continue;
    planners[i] = newPlanner(methodAt(i), cap);
    if (planners[i]) continue;
    freePlanners(planners);
    return false;
  }
  freePlanners(fast->planners);
  memcpy((void*)fast->planners, (void*)planners, sizeof planners);
  fast->chosen_cap = cap;
  return true;
}

void extstsFreeFastStepper(FastStepper* fast) {
  freePlanners(fast->planners);
  extstsFreeDiffusion(&fast->diffusion);
}

const StsMethod* extstsMethodForTable(const FastStepper* fast, bool adaptive) {
  if (fast->named_method) return fast->named_method;
  return extstsFindMethod(adaptive && fast->control_error ? "RKL2_LEAN" : "RKL2");
}

int extstsFastStepVectors(const FastStepper* fast, TermSet terms) {
  /* The start, two stages, the middle one, and f_0 or what is held of it, with the forcing */
  enum { STS_STEP = 6 };
  if (extstsCanSolve(&fast->diffusion.solves.system))
    return ROSENBROCK_VECTORS + 2 * extstsCountTerms(terms);
  return STS_STEP + extstsCountTerms(terms) +
         (extstsHasForms(&fast->diffusion) ? TRIAL_VECTORS : 0);
}

static void queueMeasures(Space* space, Estimate* estimate, const VectorSum* scaled, N_Vector out) {
  extstsQueuePass(space, 1,
                  &(Formula){scaled, .out = out, .weights = estimate->weights,
                             .mean_square = &estimate->squares,
                             .largest = estimate->by_points ? &estimate->largest : NULL});
}

void extstsQueueEstimate(Space* space, Estimate* estimate, const VectorSum* error) {
  VectorSum scaled = {0};
  extstsAddSums(&scaled, estimate->scale, error);
  queueMeasures(space, estimate, &scaled, estimate->error);
}

FastAttempt extstsFastAttempt(const FastStepper* fast, const StsMethod* method) {
  return (FastAttempt){.method = method,
                       .terms = extstsOnly(DIFFUSION),
                       .radius = extstsRadiusValue(&fast->diffusion.radius),
                       .safe_radius = extstsRadiusWithSafety(&fast->diffusion.radius),
                       .given = fast->diffusion.radius.known.given,
                       .imaginary = fast->diffusion.radius.known.imaginary,
                       .solved = extstsOnly(DIFFUSION),
                       .stable_radius = INFINITY};
}

sunrealtype extstsLargestBound(const FastStepper* fast, const StsMethod* method) {
  StsPlanner* planner = plannerOf(fast, method);
  return extstsStabilityBound(planner, extstsStageCap(planner));
}

sunrealtype extstsWorkOfSolves(const FastStepper* fast, const Workspace* work, TermSet solved) {
  return solved ? ROSENBROCK_CALLS + extstsSolveWork(&fast->diffusion.solves, work, solved)
                : INFINITY;
}

/* About; the cap aside. */
static sunrealtype stagesFor(const StsMethod* method, sunrealtype h_rho) {
  return sqrt(fabs(h_rho) / (sunrealtype)method->bound_over_s2);
}

Prices extstsFastPrices(const FastStepper* fast, sunrealtype h, sunrealtype rtol) {
  GridDiffusion* grid = fast->diffusion.grid;
  Prices prices = grid ? extstsGridPrices(grid, h, rtol) : (Prices){1, INFINITY, 0, {1, 1}};
  if (fast->named_method) prices.levels = INFINITY;
  return prices;
}

static bool hasIncrements(const FastStepper* fast, const FastAttempt* attempt) {
  return fast->diffusion.grid && !attempt->averages &&
         extstsHasIncrements(fast->diffusion.grid, attempt->terms);
}

/* The chain rests on the errors of its own stages. */
static bool mayUseLevels(const FastStepper* fast, const FastAttempt* attempt) {
  return !fast->named_method && attempt->method->order > 1;
}

int extstsPrepareSolves(FastStepper* fast, Workspace* work, Site site, sunrealtype rtol) {
  site.terms = extstsOnly(DIFFUSION);
  Diffusion* diffusion = &fast->diffusion;
  const sunrealtype stages =
      stagesFor(extstsMethodAt(0), site.h * extstsRadiusWithSafety(&diffusion->radius));
  System* system = &diffusion->solves.system;
  TRY(extstsCheckSystem(system, work));
  if (extstsSolvesByLevels(system)) {
    /* They rest on the error test. */
    const bool may = rtol > 0 && !fast->named_method;
    system->cost = may ? extstsResolventCost(diffusion->grid, site.h / 2, rtol) : (double)INFINITY;
  }
  const bool is_capped = stages > (sunrealtype)extstsStageCap(plannerOf(fast, extstsMethodAt(0)));
  return extstsConsiderSolves(&diffusion->solves, work, &site, is_capped ? INFINITY : stages);
}

static sunrealtype longestByStages(const FastStepper* fast, const FastAttempt* attempt) {
  return attempt->safe_radius == 0
             ? INFINITY
             : extstsLargestBound(fast, attempt->method) / attempt->safe_radius;
}

/* Beyond the cap they are the only way, unless they have lately been declined. */
static bool solvesAtCap(const FastStepper* fast, const Workspace* work,
                        const FastAttempt* attempt) {
  const int cap = extstsStageCap(plannerOf(fast, attempt->method));
  return isfinite(extstsWorkOfSolves(fast, work, attempt->solved)) &&
         fast->diffusion.solves.kept.least_work <= (sunrealtype)cap;
}

sunrealtype extstsLongestFastStep(const FastStepper* fast, const Workspace* work,
                                  const FastAttempt* attempt) {
  const bool has_levels = hasIncrements(fast, attempt) && mayUseLevels(fast, attempt) &&
                          extstsLevelsAreSure(fast->diffusion.grid);
  return has_levels || solvesAtCap(fast, work, attempt) ? INFINITY : longestByStages(fast, attempt);
}

int extstsFailAtCap(const FastStepper* fast, Workspace* work, const FastAttempt* attempt,
                    const char* step_name, sunrealtype h, sunrealtype largest_h) {
  /* Rounded down, so that the figure can be used as printed. */
  const long double unit = powl(10, floorl(log10l(largest_h)) - 3);
  return extstsFail(work, ARK_INNERSTEP_FAIL, true,
                    "%s of %Lg needs more than the cap of %d stages at a spectral radius of %Lg; "
                    "the largest that fits is h = %Lg, or see ExtSTSStepper_SetMaxStages",
                    step_name, (long double)fabs(h),
                    extstsStageCap(plannerOf(fast, attempt->method)), (long double)attempt->radius,
                    floorl(largest_h / unit) * unit);
}

/* The real bound says nothing of a complex eigenvalue, so look at the polynomial itself. */
static const StsPlan* planForComplex(StsPlanner* planner, Workspace* work,
                                     const FastAttempt* attempt, int fewest, sunrealtype h) {
  enum { EXTRA_STAGES = 16 };
  const sunrealtype imaginary = fmin(attempt->imaginary, attempt->given);
  const sunrealtype real = -sqrt((attempt->given - imaginary) * (attempt->given + imaginary));
  for (int s = fewest; s <= fewest + EXTRA_STAGES && s <= extstsStageCap(planner); s++) {
    const StsPlan* plan = extstsPlan(planner, s);
    if (extstsAmplification(plan, h * real, h * imaginary) <= 1 + 8 * SUN_UNIT_ROUNDOFF)
      return plan;
  }
  extstsFail(work, ARK_INNERSTEP_FAIL, true,
             "an STS step of %Lg is unstable for the complex eigenvalue %Lg + %Lgi; take smaller "
             "steps, or move the terms that oscillate from fD to fE",
             (long double)h, (long double)real, (long double)imaginary);
  return NULL;
}

static const StsPlan* choosePlan(const FastStepper* fast, Workspace* work,
                                 const FastAttempt* attempt, sunrealtype h) {
  StsPlanner* planner = plannerOf(fast, attempt->method);
  const int s = extstsFewestStages(planner, h * attempt->safe_radius);
  if (s == 0) {
    extstsFailAtCap(fast, work, attempt, "an STS step", h, longestByStages(fast, attempt));
    return NULL;
  }
  if (attempt->imaginary > 0) return planForComplex(planner, work, attempt, s, h);
  return extstsPlan(planner, s);
}

/* The estimate becomes the holder of the step's middle stage. */
static void estimateError(Space* space, Estimate* estimate, StsStep* step, N_Vector start) {
  const sunrealtype c = step->plan->c[step->plan->middle], scale = step->plan->chord_scale;
  const VectorSum error = {3, {scale, scale * (c - 1), -scale * c}, {step->middle, start, step->y}};
  estimate->error = step->middle;
  extstsQueueEstimate(space, estimate, &error);
}

/* The embedded estimate is of a higher order. It counts only where an inexact Jacobian leaves an
 * error in stiff modes, of which it sees as little as a sixth. */
static int takeSolves(FastStepper* fast, Workspace* work, FastAttempt* attempt, StsStep* step,
                      bool is_estimated) {
  enum { EMBEDDED_SCALE = 4 };
  Estimate* estimate = &attempt->estimate;
  Pool* pool = extstsPoolOf(work);
  Rosenbrock method = {attempt->solved, attempt->weights, estimate->weights, attempt->is_aside,
                       .slots_used = &attempt->slots_used};
  fast->diffusion.solves.system.leeway = &attempt->leeway;
  TRY(extstsRosenbrockStep(&fast->diffusion.solves, work, step, &method));
  if (is_estimated && estimate->weights) {
    VectorSum embedded = {0};
    extstsAddSums(&embedded, EMBEDDED_SCALE / estimate->scale, &method.embedded);
    extstsReplace(pool, &estimate->error, extstsTake(pool));
    extstsQueueEstimate(work->space, estimate, &embedded);
    extstsQueueEstimate(work->space, estimate, &method.curvature);
  }
  for (int i = 0; i < 4; i++) extstsRelease(pool, &method.increments[i]);
  return ARK_SUCCESS;
}

static bool choosesSolves(const FastStepper* fast, const Workspace* work,
                          const FastAttempt* attempt, sunrealtype h) {
  if (!extstsCanSolve(&fast->diffusion.solves.system) || !attempt->solved) return false;
  if (attempt->prefers_solves && fabs(h) <= longestByStages(fast, attempt)) return true;
  const sunrealtype solving = extstsWorkOfSolves(fast, work, attempt->solved);
  const Prices prices = extstsFastPrices(fast, h, attempt->leeway.rtol);
  if (!attempt->prefers_solves && hasIncrements(fast, attempt) && prices.levels < solving)
    return false;
  if (fabs(h) > longestByStages(fast, attempt)) return solvesAtCap(fast, work, attempt);
  return solving < prices.stage * stagesFor(attempt->method, h * attempt->safe_radius);
}

static void countStages(FastStepper* fast, int stages) {
  fast->steps++;
  if (stages > fast->most_stages) fast->most_stages = stages;
}

static int takeIncrements(FastStepper* fast, Workspace* work, FastAttempt* attempt, StsStep* step,
                          bool is_estimated) {
  Estimate* estimate = &attempt->estimate;
  IncrementStep how = {plannerOf(fast, attempt->method), mayUseLevels(fast, attempt),
                       attempt->is_aside, &attempt->leeway, .error_scale = estimate->scale};
  if (is_estimated && estimate->weights) {
    extstsRelease(extstsPoolOf(work), &estimate->error);
    how.error = estimate->error = extstsTake(extstsPoolOf(work));
  }
  TRY(extstsStepByIncrements(fast->diffusion.grid, step, &how));
  countStages(fast, how.stages);
  if (how.error) queueMeasures(work->space, estimate, TIMES(1, how.error), NULL);
  return ARK_SUCCESS;
}

static int takeStages(FastStepper* fast, Workspace* work, FastAttempt* attempt, StsStep* step,
                      bool is_estimated) {
  const sunrealtype h = fabs(step->h);
  const StsPlan* plan = choosePlan(fast, work, attempt, h);
  if (!plan) {
    extstsAbandonStep(work, step);
    return work->failure.code;
  }
  step->plan = plan;
  step->rows = attempt->averages ? fast->diffusion.solves.kept.rows : NULL;
  countStages(fast, plan->s);
  const sunrealtype bound = extstsStabilityBound(plannerOf(fast, attempt->method), plan->s);
  attempt->stable_radius = fmin(attempt->stable_radius, bound / h);
  const sunrealtype unseen = is_estimated || attempt->method->order == 1 ? plan->widest_gap : 1;
  attempt->widest_gap = fmax(attempt->widest_gap, fabs(extstsTimeSpan(step)) * unseen);
  Pool* pool = extstsPoolOf(work);
  step->keeps_middle = is_estimated && attempt->estimate.weights;
  N_Vector start = step->keeps_middle ? extstsShare(pool, step->y) : NULL;
  if (start) extstsRelease(pool, &attempt->estimate.error);
  const int code = extstsRunDiffusionStages(&fast->diffusion, work, step, attempt->safe_radius);
  if (start && code == ARK_SUCCESS) estimateError(work->space, &attempt->estimate, step, start);
  extstsRelease(pool, &start);
  return code;
}

int extstsFastStep(FastStepper* fast, Workspace* work, FastAttempt* attempt, StsStep* step,
                   bool is_estimated) {
  Upkeep* solves = &fast->diffusion.solves;
  step->terms = attempt->terms;
  attempt->leeway.weights = attempt->weights;
  if (choosesSolves(fast, work, attempt, step->h)) {
    const int code = takeSolves(fast, work, attempt, step, is_estimated);
    if (code != DECLINED) return code;
    const sunrealtype h = fmin(fabs(step->h), longestByStages(fast, attempt));
    const sunrealtype stages = fmax(stagesFor(attempt->method, h * attempt->safe_radius),
                                    extstsWorkOfSolves(fast, work, attempt->solved));
    if (!attempt->is_aside) extstsNoteDeclinedStep(solves, stages);
  }
  if (!attempt->is_aside) extstsNoteStagedStep(solves);
  if (hasIncrements(fast, attempt) && step->forcing->degree == 0 &&
      takeIncrements(fast, work, attempt, step, is_estimated) != DECLINED)
    return ARK_SUCCESS;
  return takeStages(fast, work, attempt, step, is_estimated);
}
