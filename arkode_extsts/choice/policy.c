#include "arkode_extsts/choice/policy.h"

#include <tgmath.h>

#include "sts_steppers/implicit/rosenbrock.h"

/* Work, in units of a stage with fD alone. They are fixed, since a clock would differ from run to
 * run, and come from profiles of stencil codes. */
static const sunrealtype CALL = SUN_RCONST(0.65), TERM_IN_A_SUM = SUN_RCONST(0.15);
static const sunrealtype PER_FAST_STEP = SUN_RCONST(1.2);
static const sunrealtype PER_ATTEMPT = SUN_RCONST(2.5);
static const sunrealtype LONGER_SUM = SUN_RCONST(0.25); /* in a stage of RKC3 */
static const sunrealtype NEWTON_ITERATION = 2;
static const sunrealtype LINEAR_ITERATION = 3;
static const sunrealtype CHAIN_OVERHEAD = 4; /* a fifth fast step, and longer sums */

/* A change of scheme costs a rejection now and then, so the new one must be this much cheaper. */
static const sunrealtype MARGIN = SUN_RCONST(1.15);

/* Third order is worth this factor on the work of a step with a table, from this resolution on.
 * Below it, RKC3 can be both dearer and less accurate where diffusion is nonlinear. */
static const sunrealtype THIRD_ORDER_PRICE = SUN_RCONST(1.45);
static const sunrealtype THIRD_ORDER_RESOLUTION = 2000;

/* RKC3's inner stages triple the short waves, so these must be well below y. */
static const sunrealtype LEAST_RESOLUTION_FOR_RKC3 = 100;

/* The resolution at which the schemes' inaccuracies were measured. */
static const sunrealtype USUAL_RESOLUTION = 10000;

/* On h rho of fE, in an unsplit RKC3 step. It beats a table only on advection that it resolves; but
 * with a reaction, for as long as it is stable. */
static const sunrealtype RESOLVED_ADVECTION = SUN_RCONST(0.2);
static const sunrealtype STABLE_ADVECTION = 2;

/* On h rho of an explicit fI: just inside ERK43's real stability interval. */
static const sunrealtype STABLE_REACTION = SUN_RCONST(2.2);

/* On h rho of the terms that are explicit in a lone step by solves. */
static const sunrealtype STABLE_BESIDE_SOLVES = SUN_RCONST(1.7);

/* From about twice that on, fI has modes that a step does not resolve. */
static const sunrealtype STIFF_H_RHO = 5;

/* In a front, fD and the reaction each change at least twice as fast as their sum. */
static const sunrealtype FRONT = 2;

/* See noteRoughness. It shortens a step that accuracy limits fourfold. */
static const sunrealtype ROUGH_TIGHTENING = 16;

/* Fewer steps would show little but their rejections. */
enum { WINDOW_STEPS = 3 };

static bool uses(const Policy* policy, int part) {
  return !(policy->left_out >> (unsigned)part & 1U);
}

bool extstsPolicyOpen(Policy* policy, TermSet terms) {
  if (policy->is_open && policy->candidates[UNSPLIT_RKC2].scheme.inside == terms) return true;
  extstsPolicyClose(policy);
  extstsPolicyForget(policy);
  policy->is_open = extstsMakeCandidates(terms, policy->candidates);
  return policy->is_open;
}

void extstsPolicyClose(Policy* policy) {
  extstsFreeCandidates(policy->candidates);
  policy->is_open = false;
}

void extstsPolicyForget(Policy* policy) {
  for (Kind kind = 0; kind < KINDS; kind++) policy->costs[kind] = (struct Cost){.attempts = 1};
  policy->current = policy->running = UNSPLIT_RKC2;
  policy->base_step = policy->cancellation = policy->work = 0;
  policy->cancellations[0] = policy->cancellations[1] = 0;
  policy->window = (struct Window){0};
  policy->tenure = policy->least_tenure = 0;
  policy->zone = (Zone){0};
  policy->roughness = (struct Roughness){0};
}

/* ---- How long a scheme's step would be ---- */

static sunrealtype insideRadius(const Scheme* scheme, const Outlook* outlook) {
  sunrealtype radius = scheme->averages ? outlook->averaged_radius : outlook->radii[DIFFUSION];
  for (int term = EXPLICIT; term < TERMS; term++) {
    if (extstsHas(scheme->inside, term)) radius += outlook->radii[term];
  }
  return radius;
}

static bool isLoneSolve(const Scheme* scheme) { return scheme->is_unsplit && scheme->solved; }

static sunrealtype solveWork(const Scheme* scheme, const Outlook* outlook) {
  return scheme->solved ? outlook->solve_work[extstsHas(scheme->solved, IMPLICIT)] : INFINITY;
}

/* On h rho of fI. STS steps of second order amplify an oscillation that they do not resolve, and
 * IMEX43 is stable only within 75 degrees of the real axis. */
static sunrealtype reactionBound(const Policy* policy, Kind kind, bool oscillates) {
  const Scheme* scheme = &policy->candidates[kind].scheme;
  if (extstsHas(scheme->explicit_terms, IMPLICIT)) return STABLE_REACTION;
  if (!oscillates || kind == GIRALDO || !uses(policy, RULE_OSCILLATION)) return INFINITY;
  if (scheme->implicit) return STABLE_REACTION;
  return scheme->method->order > 2 ? 1 : SUN_RCONST(0.25);
}

static sunrealtype stableStep(const Policy* policy, Kind kind, const Outlook* outlook) {
  const Scheme* scheme = &policy->candidates[kind].scheme;
  if (isLoneSolve(scheme)) {
    const sunrealtype left_out =
        extstsHas(scheme->solved, IMPLICIT) ? 0 : outlook->radii[outlook->reaction];
    return isfinite(solveWork(scheme, outlook)) ? STABLE_BESIDE_SOLVES / left_out : 0;
  }
  const sunrealtype radius = outlook->radii[IMPLICIT];
  const sunrealtype bound = reactionBound(
      policy, kind,
      outlook->oscillates[IMPLICIT] || policy->work < policy->roughness.oscillates_until);
  sunrealtype longest = radius > 0 && isfinite(bound) ? bound / radius : INFINITY;
  if (scheme->method->order <= 2) return longest;
  if (outlook->third_order_bound == 0 || outlook->resolution < LEAST_RESOLUTION_FOR_RKC3) return 0;
  /* The stages stabilise a reaction that decays, whichever term holds it. */
  const bool only_decays = outlook->reaction == EXPLICIT && !outlook->oscillates[EXPLICIT];
  if (scheme->is_unsplit && outlook->radii[EXPLICIT] > 0 && !only_decays) {
    const sunrealtype on_advection =
        extstsHas(scheme->inside, outlook->reaction) ? STABLE_ADVECTION : RESOLVED_ADVECTION;
    longest = fmin(longest, on_advection / outlook->radii[EXPLICIT]);
  }
  return fmin(longest, outlook->third_order_bound / insideRadius(scheme, outlook));
}

/* About where fE's stability holds a scheme back: at h rho = 3, or at h v^2 / d = 2 if diffusion
 * allows more, with v^2 / d about 4 rho_E^2 / rho_D on any grid. Near a steady state the error test
 * would allow longer steps, until they had raised noise to the tolerance. */
static sunrealtype advectiveStep(const Policy* policy, const Scheme* scheme,
                                 const Outlook* outlook) {
  const sunrealtype radius = outlook->radii[EXPLICIT];
  const bool is_stabilised =
      extstsHas(scheme->inside, EXPLICIT) && !outlook->oscillates[EXPLICIT] && !isLoneSolve(scheme);
  if (!isnormal(radius) || is_stabilised || !uses(policy, RULE_ADVECTION)) return INFINITY;
  return fmax((isLoneSolve(scheme) ? STABLE_BESIDE_SOLVES : 3) / radius,
              outlook->radii[DIFFUSION] / (2 * radius) / radius);
}

/* Where the tolerance leaves small concentrations unresolved, an implicit solve may settle on a
 * root that the solution would never reach, and no estimate shows it. None was seen to from a
 * resolution of COARSE on; MOST bounds the cost. */
static sunrealtype tighteningOf(const Policy* policy, const Scheme* scheme,
                                const Outlook* outlook) {
  enum { COARSE = 700, MOST = 30 };
  const sunrealtype if_rough =
      policy->work < policy->roughness.tightens_until ? ROUGH_TIGHTENING : 1;
  if (!scheme->implicit && !extstsHas(scheme->solved, IMPLICIT)) return if_rough;
  const sunrealtype for_roots =
      uses(policy, RULE_COARSE) ? fmin(COARSE / outlook->resolution, (sunrealtype)MOST) : 1;
  return fmax(fmax(for_roots, if_rough),
              scheme->implicit ? extstsZoneTightening(&policy->zone) : 1);
}

/* A lone RKC3 step is judged by h^2 y'' like any other, so it would end ever further below a tight
 * tolerance. Relief keeps its error in step with that. A ripple on y gets only what its own height,
 * y'^2 / y'', calls for. */
static sunrealtype reliefOf(const Policy* policy, const Scheme* scheme, const Outlook* outlook) {
  if (!scheme->is_unsplit || scheme->method->order <= 2) return 1;
  const sunrealtype move = outlook->speed * policy->base_step;
  return fmax(cbrt(fmin(move * move / 8, outlook->resolution) / USUAL_RESOLUTION), (sunrealtype)1);
}

/* ---- What it would cost ---- */

/* Of a call of each of fE and fI that is among the terms. */
static sunrealtype workOfCalls(const Policy* policy, TermSet terms) {
  sunrealtype work = 0;
  for (int term = EXPLICIT; term <= IMPLICIT; term++) {
    if (extstsHas(terms, term)) work += CALL * policy->term_costs[term] + TERM_IN_A_SUM;
  }
  return work;
}

/* A stage or range callback is not counted, so that it changes the time but not the answer. */
static sunrealtype stageWork(const Policy* policy, const Scheme* scheme) {
  const sunrealtype work =
      1 + workOfCalls(policy, scheme->inside) + (scheme->method->order > 2 ? LONGER_SUM : 0);
  if (scheme->inside == extstsOnly(DIFFUSION)) return policy->prices.stage * work;
  /* A grid speeds up the passes, but not a dear term. */
  const sunrealtype cheap =
      1 + (CALL + TERM_IN_A_SUM) * (sunrealtype)(extstsCountTerms(scheme->inside) - 1);
  return work - (1 - policy->prices.with[extstsHas(scheme->inside, EXPLICIT)]) * fmin(cheap, work);
}

static sunrealtype levelWork(const Policy* policy, const Scheme* scheme) {
  const bool has_levels =
      scheme->inside == extstsOnly(DIFFUSION) && scheme->method->order > 1 && !scheme->averages;
  return has_levels ? policy->prices.levels : INFINITY;
}

/* The substitutions in a block of 8 take as long as the rest of an iteration. */
static sunrealtype iterationWork(const Policy* policy) {
  return NEWTON_ITERATION * (1 + (sunrealtype)policy->block_size / 8);
}

static sunrealtype overheadOf(const Policy* policy, const Scheme* scheme, const struct Cost* cost) {
  if (cost->overhead > 0) return cost->overhead;
  enum { ITERATIONS_EXPECTED = 5 }; /* about two in each of two or three solves */
  const sunrealtype call = workOfCalls(policy, extstsOnly(IMPLICIT));
  const sunrealtype solves = ITERATIONS_EXPECTED * (iterationWork(policy) + call) +
                             (sunrealtype)policy->block_size / 2 * call;
  if (extstsHas(scheme->solved, IMPLICIT))
    return PER_ATTEMPT + (sunrealtype)policy->block_size * call;
  const sunrealtype each = PER_FAST_STEP + workOfCalls(policy, scheme->explicit_terms);
  return PER_ATTEMPT + (sunrealtype)scheme->fast_steps * each + (scheme->implicit ? solves : 0);
}

/* Stage counts are rounded up, by a half on average, and are at least two. */
static sunrealtype workOfStep(const Policy* policy, const Scheme* scheme, const struct Cost* cost,
                              const Outlook* outlook, sunrealtype h) {
  const sunrealtype h_rho = h * insideRadius(scheme, outlook),
                    steps = (sunrealtype)scheme->fast_steps;
  const sunrealtype stages =
      scheme->stage_factor * sqrt(h_rho / (sunrealtype)scheme->method->bound_over_s2) + steps / 2;
  const sunrealtype staged =
      fmax(stages, 2 * steps) *
      (stageWork(policy, scheme) + (scheme->averages ? outlook->averaging_work : 0));
  const sunrealtype solved =
      steps * (solveWork(scheme, outlook) + ROSENBROCK_CALLS * workOfCalls(policy, scheme->inside));
  const sunrealtype passes =
      scheme->inside == extstsOnly(DIFFUSION) ? steps * policy->prices.passes : 0;
  const sunrealtype unsolved = fmin(staged, steps * levelWork(policy, scheme)) + passes;
  return cost->attempts * ((isLoneSolve(scheme) ? solved : fmin(unsolved, solved)) +
                           overheadOf(policy, scheme, cost));
}

static bool isStiff(const Outlook* outlook, sunrealtype h) {
  return h * outlook->radii[IMPLICIT] > STIFF_H_RHO;
}

/* Where fD and the reaction nearly cancel, splitting them has a large error. If the reaction is no
 * stiffer than fD, it saves little, and a few such steps can set the error of a whole run. The
 * factors are rounded from the benchmark's fronts and from akzo. */
static sunrealtype inaccuracyOf(const Policy* policy, const Candidate* candidate,
                                const Outlook* outlook, sunrealtype h) {
  enum {
    IN_THIN_ZONE = 30,
    MOST_IN_FRONT = 10,
    NEEDLESSLY_SPLIT = 100,
    EXPLICIT_REACTION = 2,
    SOLVED_IN_FRONT = 20,
    SOLVED_BESIDE_LEVELS = 4
  };
  const Scheme* scheme = &candidate->scheme;
  const bool is_mild = outlook->radii[outlook->reaction] < outlook->radii[DIFFUSION];
  sunrealtype split = 1;
  if (policy->cancellation > FRONT && uses(policy, RULE_FRONT))
    split = fmin(policy->cancellation / FRONT, (sunrealtype)MOST_IN_FRONT) *
            (is_mild ? NEEDLESSLY_SPLIT : 1);
  sunrealtype factor = 1;
  if (scheme->implicit) {
    const bool is_thin = isStiff(outlook, h) && extstsIsThin(&policy->zone, h);
    factor = is_thin ? fmax(split, (sunrealtype)IN_THIN_ZONE) : split;
    /* Its variant of third order gains on a tight tolerance as a lone RKC3 step does. */
    if (candidate == &policy->candidates[IMEX43])
      factor *= cbrt(fmin(USUAL_RESOLUTION / outlook->resolution, (sunrealtype)1));
  } else if (scheme->method->order > 2) {
    factor =
        fmax(sqrt(USUAL_RESOLUTION / outlook->resolution), 1 / reliefOf(policy, scheme, outlook));
    /* A solve for fD alone splits it from the reaction too. */
    if (isLoneSolve(scheme) && !extstsHas(scheme->solved, outlook->reaction) && split > 1)
      factor *= fmin(split, (sunrealtype)SOLVED_IN_FRONT);
    /* Fast steps by levels are nearly exact, which the other schemes' figures do not count on. */
    else if (isLoneSolve(scheme) && isfinite(policy->prices.levels))
      factor *= SOLVED_BESIDE_LEVELS;
  } else if (extstsHas(scheme->explicit_terms, outlook->reaction)) {
    factor = EXPLICIT_REACTION * split;
  }
  return factor * candidate->inaccuracy;
}

typedef struct {
  sunrealtype h;
  sunrealtype rate; /* work over time, at steps that give all schemes the same final error */
} Forecast;

static Forecast forecast(const Policy* policy, Kind kind, const Outlook* outlook) {
  const Candidate* candidate = &policy->candidates[kind];
  const Scheme* scheme = &candidate->scheme;
  if (!scheme->list || candidate->variant_of != KINDS || !uses(policy, kind))
    return (Forecast){0, INFINITY};
  /* While steps grow at the start or fall after a rejection, all schemes are held back alike. */
  const sunrealtype base_step = policy->base_step > 0 ? policy->base_step : INFINITY;
  const sunrealtype radius = insideRadius(scheme, outlook);
  sunrealtype longest = fmin(outlook->longest, stableStep(policy, kind, outlook));
  if (radius > 0 && isinf(fmin(solveWork(scheme, outlook), levelWork(policy, scheme))))
    longest = fmin(longest, outlook->largest_bound / radius / scheme->longest_interval);
  const sunrealtype wanted =
      fmin(candidate->step_ratio * base_step, advectiveStep(policy, scheme, outlook)) /
      sqrt(tighteningOf(policy, scheme, outlook));
  const sunrealtype h = fmin(wanted, longest);
  if (!(h > 0)) return (Forecast){0, INFINITY};
  if (scheme->implicit && h * outlook->radii[IMPLICIT] < STABLE_REACTION)
    return (Forecast){h, INFINITY};
  const sunrealtype fair =
      fmin(wanted / sqrt(inaccuracyOf(policy, candidate, outlook, h)), longest);
  return (Forecast){h, workOfStep(policy, scheme, &policy->costs[kind], outlook, fair) / fair};
}

/* ---- The choice ---- */

static void chooseCurrent(Policy* policy, const Outlook* outlook, sunrealtype* next) {
  /* A scheme that has just taken over gets the time to show its cost, unless it is far worse. */
  enum { FAR_WORSE = 3, QUICK_CHANGE = 20, FREE_CHANGES = 8 };
  const Kind current = policy->current;
  const Forecast incumbent = forecast(policy, current, outlook);
  const bool holds = policy->tenure < policy->least_tenure;
  if (holds && policy->candidates[current].scheme.implicit && incumbent.h > 0) return;
  const bool is_new = holds || (!policy->window.is_settled && policy->base_step > 0);
  Forecast best = {.rate = incumbent.rate / (is_new ? FAR_WORSE : MARGIN)};
  for (Kind kind = 0; kind < KINDS; kind++) {
    const Forecast other = kind == current ? best : forecast(policy, kind, outlook);
    if (!(other.rate < best.rate)) continue;
    best = other;
    policy->current = kind;
  }
  if (policy->current == current) return;
  policy->window = (struct Window){0};
  policy->changes++;
  /* Changes in quick succession show that the forecasts are off. A start needs a few. */
  const bool is_quick =
      policy->tenure < QUICK_CHANGE + 2 * policy->least_tenure && policy->changes > FREE_CHANGES;
  policy->least_tenure = is_quick ? policy->least_tenure * 3 / 2 + WINDOW_STEPS : 0;
  policy->tenure = 0;
  if (policy->base_step > 0 && incumbent.h > 0)
    *next = fmin(*next * fmin(best.h / incumbent.h, (sunrealtype)2), best.h);
}

/* Where stages are the lesser part of the work, third order costs little. Where they are many, the
 * chain saves some. A variant does not compete by itself, since every change leaves an error. */
static bool variantPays(const Policy* policy, Kind kind, const Outlook* outlook, sunrealtype h) {
  const Candidate* variant = &policy->candidates[kind];
  if (!variant->scheme.list || variant->variant_of != policy->current || !uses(policy, kind))
    return false;
  const struct Cost* cost = &policy->costs[policy->current];
  const sunrealtype work = workOfStep(policy, &variant->scheme, cost, outlook, h);
  const sunrealtype usual =
      workOfStep(policy, &policy->candidates[policy->current].scheme, cost, outlook, h);
  if (kind == CHAIN) return policy->window.is_settled && work + CHAIN_OVERHEAD < usual;
  return outlook->resolution >= THIRD_ORDER_RESOLUTION && h <= stableStep(policy, kind, outlook) &&
         work < THIRD_ORDER_PRICE * usual;
}

Decision extstsDecide(Policy* policy, const Outlook* outlook, sunrealtype* next) {
  const sunrealtype relief_before =
      reliefOf(policy, &policy->candidates[policy->current].scheme, outlook);
  chooseCurrent(policy, outlook, next);
  const sunrealtype relief = reliefOf(policy, &policy->candidates[policy->current].scheme, outlook);
  *next *= sqrt(fmin(relief / relief_before, (sunrealtype)1));
  policy->running = policy->current;
  for (Kind kind = 0; kind < KINDS; kind++) {
    if (variantPays(policy, kind, outlook, *next)) policy->running = kind;
  }
  const Scheme* scheme = &policy->candidates[policy->running].scheme;
  const sunrealtype others = outlook->radii[EXPLICIT] + outlook->radii[IMPLICIT];
  return (Decision){
      scheme,
      insideRadius(scheme, outlook),
      fmin(stableStep(policy, policy->running, outlook), advectiveStep(policy, scheme, outlook)),
      tighteningOf(policy, scheme, outlook),
      relief,
      scheme->is_unsplit && !scheme->solved && others > 0 ? STIFF_H_RHO / others : INFINITY};
}

/* ---- Learning ---- */

void extstsNoteAttempt(Policy* policy, const Effort* effort) {
  const Scheme* scheme = &policy->candidates[policy->running].scheme;
  const sunrealtype stages = (sunrealtype)effort->calls[DIFFUSION];
  sunrealtype overhead = PER_ATTEMPT + PER_FAST_STEP * (sunrealtype)scheme->fast_steps +
                         iterationWork(policy) * (sunrealtype)effort->iterations +
                         LINEAR_ITERATION * (sunrealtype)effort->linear_iterations;
  for (int term = EXPLICIT; term <= IMPLICIT; term++) {
    const long outside =
        effort->calls[term] - (extstsHas(scheme->inside, term) ? effort->calls[DIFFUSION] : 0);
    if (outside > 0) overhead += (sunrealtype)outside * workOfCalls(policy, extstsOnly(term));
  }
  policy->work += stages * stageWork(policy, scheme) + effort->solve_work + overhead;
  policy->window.attempts++;
  policy->window.overhead += overhead;
}

bool extstsWantsZone(const Policy* policy, const Outlook* outlook, sunrealtype h,
                     bool radii_are_new) {
  enum { WORK_BETWEEN_SAMPLES = 200 }; /* at about 3% of it */
  if (!uses(policy, RULE_ZONE)) return false;
  if (policy->candidates[policy->current].scheme.implicit) {
    const bool matters = isStiff(outlook, h) || extstsZoneTightening(&policy->zone) > 1;
    return matters && policy->work - policy->zone.sampled_at > WORK_BETWEEN_SAMPLES;
  }
  /* Even a few implicit steps in a zone would leave their error. */
  return radii_are_new &&
         isStiff(outlook, policy->candidates[IMEX43].step_ratio * policy->base_step);
}

bool extstsWantsCurvature(const Policy* policy) {
  return policy->window.steps == WINDOW_STEPS - 1 || !policy->window.is_settled;
}

/* Oscillating modes of fI may hide below its stiffest ones, and a kink may be stiffer than its
 * radius shows. A scheme that is not stable there leaves the solution rough in time, or stuck. A
 * front is rough at a loose tolerance too, but not at a tighter one. */
static void noteRoughness(Policy* policy, const StepReport* report) {
  enum { TELLING_ROUGH = 3, TELLING_STUCK = 20, WORK_TO_WAIT = 4 };
  struct Roughness* seen = &policy->roughness;
  if (policy->current == GIRALDO || policy->current == UNSPLIT_SOLVE_FI ||
      !uses(policy, RULE_ROUGHNESS))
    return;
  if (report->base_step > 0) seen->rough = report->is_rough ? seen->rough + 1 : 0;
  seen->stuck += report->is_stuck ? 1 : -(seen->stuck > 0);
  if (seen->rough < TELLING_ROUGH && seen->stuck < TELLING_STUCK) return;
  const sunrealtype until = WORK_TO_WAIT * policy->work;
  const bool is_first_sign = seen->stuck < TELLING_STUCK && policy->work >= seen->tightens_until &&
                             seen->oscillates_until == 0;
  *seen = is_first_sign ? (struct Roughness){.tightens_until = until}
                        : (struct Roughness){.oscillates_until = until};
}

/* It is measured only every few steps, and one split step into a front that is forming can set the
 * error of a run. So a steady rise is taken to go on; a lone one is just an inflection of y. */
static void noteCancellation(Policy* policy, sunrealtype measured) {
  sunrealtype* before = policy->cancellations;
  const sunrealtype rise = before[1] > 0 ? fmin(measured / before[0], before[0] / before[1]) : 1;
  policy->cancellation = measured * fmin(fmax(rise, (sunrealtype)1), (sunrealtype)2);
  before[1] = before[0];
  before[0] = measured;
}

void extstsNoteStep(Policy* policy, const StepReport* report) {
  struct Window* window = &policy->window;
  policy->steps[policy->running]++;
  policy->tenure++;
  if (report->base_step > 0) noteCancellation(policy, report->cancellation);
  noteRoughness(policy, report);
  policy->base_step = report->base_step > 0
                          ? report->base_step
                          : report->allowed / policy->candidates[policy->current].step_ratio;
  if (++window->steps < WINDOW_STEPS) return;

  /* Running means over about three windows. The first rejections may be the last scheme's doing. */
  const sunrealtype weight = window->is_settled ? SUN_RCONST(0.3) : 1;
  struct Cost* cost = &policy->costs[policy->current];
  const sunrealtype attempts = (sunrealtype)window->attempts;
  cost->attempts += fmin(weight, SUN_RCONST(0.5)) * (attempts / WINDOW_STEPS - cost->attempts);
  cost->overhead += weight * (window->overhead / attempts - cost->overhead);
  *window = (struct Window){.is_settled = true};
}
