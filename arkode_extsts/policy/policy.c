#include "arkode_extsts/policy/policy.h"

#include <tgmath.h>

#include "arkode_extsts/policy/smoothness.h"

/* Work, in units of a stage with fD alone. They are fixed, since a clock would differ from run to
 * run, and come from profiles of stencil codes. */
static const sunrealtype OTHER_CALL = SUN_RCONST(0.8);
static const sunrealtype PER_STS_STEP = SUN_RCONST(1.2);
static const sunrealtype PER_ATTEMPT = SUN_RCONST(2.5);
static const sunrealtype LONGER_SUM = SUN_RCONST(0.25); /* in a stage of RKC3 */
static const sunrealtype NEWTON_ITERATION = 2;
static const sunrealtype LINEAR_ITERATION = 3;

/* A scheme must be this much cheaper to take over. */
static const sunrealtype MARGIN = SUN_RCONST(1.15);

/* Third order is worth this factor on the work of a step with a table, from this resolution on.
 * Below it, RKC3 can be both dearer and less accurate where diffusion is nonlinear. */
static const sunrealtype THIRD_ORDER_PRICE = SUN_RCONST(1.45);
static const sunrealtype THIRD_ORDER_RESOLUTION = 2000;

/* What the chain adds to the work between the stages: a fifth STS step, and longer sums. */
static const sunrealtype CHAIN_OVERHEAD = 4;

/* On h rho of fE, in a lone RKC3 step. It beats a table only on advection that it resolves; but
 * with a reaction, for as long as it is stable. */
static const sunrealtype RESOLVED_ADVECTION = SUN_RCONST(0.2);
static const sunrealtype STABLE_ADVECTION = 2;

/* On h rho of an explicit fI */
static const sunrealtype STABLE_REACTION = SUN_RCONST(2.2);

/* The cancellation from which on there is a front. */
static const sunrealtype FRONT = 2;

/* Second looks at a scheme that has lost may cost one part in this many of the run's work. */
static const sunrealtype PATIENCE = 40;

enum { STIFF_H_RHO = 5 };
enum { ROUND_STEPS = 3 };
enum { STALLED = 3 }; /* linear iterations for each of Newton's */
enum { NOISY_H_RHO = 10, CALMING_STEPS = 3, CALMING_ATTEMPTS = 10 }; /* see Calming */

bool extstsPolicyOpen(Policy* policy, TermSet terms) {
  if (policy->count > 0 && policy->candidates[policy->rivals - 1].scheme.inside == terms)
    return true;
  extstsPolicyClose(policy);
  policy->count = extstsListCandidates(terms, policy->candidates);
  for (int i = 0; i < policy->count; i++)
    policy->rivals += policy->candidates[i].stands_in_for == KINDS;
  extstsPolicyForget(policy);
  return policy->count > 0;
}

void extstsPolicyClose(Policy* policy) {
  extstsFreeCandidates(policy->count, policy->candidates);
  policy->count = policy->rivals = policy->current = policy->running = 0;
  policy->departure = (Departure){0};
}

static void forgetRecord(Policy* policy, int index) {
  policy->records[index] = (Record){.reach = policy->candidates[index].usual_reach, .waste = 1};
}

void extstsPolicyForget(Policy* policy) {
  for (int i = 0; i < policy->rivals; i++) forgetRecord(policy, i);
  policy->has_stalled = false;
  policy->searched_at = 0;
  policy->current = policy->running = policy->rivals > 0 ? policy->rivals - 1 : 0;
  policy->natural_step = policy->cancellation = 0;
  policy->work = policy->last_work = policy->longest_taken = 0;
  policy->diffusion_share = 1;
  policy->round = (struct Round){0};
  policy->calming = (struct Calming){0};
  policy->departure = (Departure){0};
  policy->zone = (Zone){0};
}

/* ---- What a scheme would cost ---- */

sunrealtype extstsInsideRadius(const Scheme* scheme, const Outlook* outlook) {
  sunrealtype radius = 0;
  for (int term = 0; term < TERMS; term++) {
    if (extstsHas(scheme->inside, term)) radius += outlook->radii[term];
  }
  return radius;
}

/* On h rho of fI. STS steps of second order amplify an oscillation that they do not resolve, and
 * IMEX43 is stable only within 75 degrees of the real axis. */
static sunrealtype reactionBound(const Candidate* candidate, bool oscillates) {
  const Scheme* scheme = &candidate->scheme;
  if (extstsHas(scheme->explicit_terms, IMPLICIT)) return STABLE_REACTION;
  if (!oscillates || candidate->kind == IMPLICIT_GIRALDO) return INFINITY;
  if (scheme->implicit) return STABLE_REACTION;
  return scheme->method->order > 2 ? 1 : SUN_RCONST(0.25);
}

sunrealtype extstsStableStep(const Candidate* candidate, const Outlook* outlook) {
  const Scheme* scheme = &candidate->scheme;
  const sunrealtype radius = outlook->radii[IMPLICIT];
  const sunrealtype bound = reactionBound(candidate, outlook->oscillates[IMPLICIT]);
  sunrealtype longest = radius > 0 && isfinite(bound) ? bound / radius : INFINITY;
  if (scheme->method->order <= 2) return longest;
  if (outlook->third_order_bound == 0) return 0;
  /* The stages stabilise a reaction that decays, whichever term holds it. */
  const bool only_decays = outlook->reaction == EXPLICIT && !outlook->oscillates[EXPLICIT];
  if (!scheme->table && outlook->radii[EXPLICIT] > 0 && !only_decays) {
    const sunrealtype on_advection =
        extstsHas(scheme->inside, outlook->reaction) ? STABLE_ADVECTION : RESOLVED_ADVECTION;
    longest = fmin(longest, on_advection / outlook->radii[EXPLICIT]);
  }
  return fmin(longest, outlook->third_order_bound / extstsInsideRadius(scheme, outlook));
}

/* Where the tolerance leaves small concentrations unresolved, an implicit solve may settle on a
 * root that the solution would never reach, and no estimate shows it. */
static sunrealtype coarseCaution(const Outlook* outlook) {
  enum { COARSE = 700, MOST = 30 };
  if (outlook->resolution >= COARSE) return 1;
  return MOST * outlook->resolution > COARSE ? COARSE / outlook->resolution : MOST;
}

sunrealtype extstsCaution(const Policy* policy, const Scheme* scheme, const Outlook* outlook) {
  return scheme->implicit ? fmax(coarseCaution(outlook), extstsZoneCaution(&policy->zone)) : 1;
}

static sunrealtype countOthers(TermSet terms) {
  return (sunrealtype)(extstsHas(terms, EXPLICIT) + extstsHas(terms, IMPLICIT));
}

/* A stage or range callback is not counted, so that it changes the time but not the answer. */
static sunrealtype stageWork(const Scheme* scheme) {
  return 1 + OTHER_CALL * countOthers(scheme->inside) +
         (scheme->method->order > 2 ? LONGER_SUM : 0);
}

static sunrealtype overheadOf(const Scheme* scheme, const Record* record) {
  if (record->overhead > 0) return record->overhead;
  enum { ITERATIONS_EXPECTED = 5 };
  const sunrealtype solves =
      scheme->implicit ? ITERATIONS_EXPECTED * (NEWTON_ITERATION + OTHER_CALL) : 0;
  const sunrealtype each = PER_STS_STEP + OTHER_CALL * countOthers(scheme->explicit_terms);
  return PER_ATTEMPT + (sunrealtype)scheme->sts_steps * each + solves;
}

typedef struct {
  sunrealtype h, work; /* of a step */
  sunrealtype rate;    /* work over time, at steps that give all schemes the same final error */
} Forecast;

static sunrealtype workOfStep(const Scheme* scheme, const Record* record, const Outlook* outlook,
                              sunrealtype h) {
  const sunrealtype h_rho = h * extstsInsideRadius(scheme, outlook);
  const sunrealtype steps = (sunrealtype)scheme->sts_steps;
  const sunrealtype stages =
      scheme->stage_factor * sqrt(h_rho / (sunrealtype)scheme->method->bound_over_s2) + steps / 2;
  return record->waste * (fmax(stages, 2 * steps) * stageWork(scheme) + overheadOf(scheme, record));
}

static bool isStiff(const Outlook* outlook, sunrealtype h) {
  return h * outlook->radii[IMPLICIT] > STIFF_H_RHO;
}

sunrealtype extstsNoisyStep(const Scheme* scheme, const Outlook* outlook) {
  const sunrealtype radius = outlook->radii[EXPLICIT] + outlook->radii[IMPLICIT];
  return !scheme->table && radius > 0 ? STIFF_H_RHO / radius : INFINITY;
}

bool extstsIsInFront(const Policy* policy) { return policy->cancellation > FRONT; }

/* Where fD and fI nearly cancel, it is costly to part them. If fI is no
 * stiffer than fD, parting saves little, and a few such steps can set the error of a whole run. */
static sunrealtype inaccuracyOf(const Policy* policy, const Candidate* candidate,
                                const Outlook* outlook, sunrealtype h) {
  enum { IN_THIN_ZONE = 30, MOST_IN_FRONT = 10, NEEDLESSLY_PARTED = 100, EXPLICIT_REACTION = 2 };
  const Scheme* scheme = &candidate->scheme;
  const sunrealtype in_front =
      fmin(fmax(policy->cancellation / FRONT, (sunrealtype)1), (sunrealtype)MOST_IN_FRONT);
  const bool is_mild = outlook->radii[outlook->reaction] < outlook->radii[DIFFUSION];
  const sunrealtype parted =
      in_front * (is_mild && extstsIsInFront(policy) ? NEEDLESSLY_PARTED : 1);
  sunrealtype factor = 1;
  if (scheme->implicit) {
    factor = isStiff(outlook, h) && extstsIsThin(&policy->zone, h)
                 ? fmax(parted, (sunrealtype)IN_THIN_ZONE)
                 : parted;
  } else if (scheme->method->order > 2) {
    factor = sqrt(USUAL_RESOLUTION / outlook->resolution);
  } else if (extstsHas(scheme->explicit_terms, outlook->reaction)) {
    factor = EXPLICIT_REACTION * parted;
  }
  const sunrealtype excess = policy->diffusion_share / candidate->limits.diffusion_share;
  if (excess > 1) factor *= pow(excess, (sunrealtype)4);
  return factor * candidate->inaccuracy;
}

/* The step at which h v^2 / d is 1, since that is about 4 h rho_E^2 / rho_D on any grid. STS steps
 * do not stabilise advection, but diffusion does in steps of about this size. */
static sunrealtype dampedStep(const Outlook* outlook) {
  const sunrealtype radius = outlook->radii[EXPLICIT];
  return isnormal(radius) ? outlook->radii[DIFFUSION] / (4 * radius) / radius : 0;
}

/* About where fE's stability holds a scheme back: at h rho = 3, or at h v^2 / d = 2 if diffusion
 * allows more. Near a steady state, its record would promise far longer steps. */
static sunrealtype advectiveStep(const Scheme* scheme, const Outlook* outlook) {
  const sunrealtype radius = outlook->radii[EXPLICIT];
  const bool is_stabilised = extstsHas(scheme->inside, EXPLICIT) && !outlook->oscillates[EXPLICIT];
  if (!isnormal(radius) || is_stabilised) return INFINITY;
  return fmax(3 / radius, 2 * dampedStep(outlook));
}

static bool wastesSolves(const Scheme* scheme, const Outlook* outlook, sunrealtype h) {
  return scheme->implicit && h * outlook->radii[IMPLICIT] < STABLE_REACTION;
}

static bool exceeds(const Limits* limits, const Outlook* outlook, sunrealtype h) {
  const sunrealtype* radii = outlook->radii;
  return h * (radii[EXPLICIT] + radii[IMPLICIT]) > limits->others ||
         h * radii[DIFFUSION] > limits->diffusion;
}

static Forecast forecast(const Policy* policy, int index, const Record* record,
                         const Outlook* outlook) {
  const Candidate* candidate = &policy->candidates[index];
  /* While steps grow at the start or fall after a rejection, all schemes are held back alike. */
  const sunrealtype natural_step = policy->natural_step > 0 ? policy->natural_step : INFINITY;
  const Scheme* scheme = &candidate->scheme;
  const sunrealtype radius = extstsInsideRadius(scheme, outlook);
  sunrealtype longest = fmin(outlook->longest, extstsStableStep(candidate, outlook));
  if (radius > 0)
    longest = fmin(longest, outlook->largest_bound / radius / scheme->longest_interval);
  const sunrealtype wanted = fmin(record->reach * natural_step, advectiveStep(scheme, outlook)) /
                             sqrt(extstsCaution(policy, scheme, outlook));
  const sunrealtype h = fmin(wanted, longest);
  if (!(h > 0)) return (Forecast){0, INFINITY, INFINITY};
  const sunrealtype work = workOfStep(scheme, record, outlook, h);
  if (wastesSolves(scheme, outlook, h) || exceeds(&candidate->limits, outlook, wanted))
    return (Forecast){h, work, INFINITY};
  const sunrealtype fair =
      fmin(wanted / sqrt(inaccuracyOf(policy, candidate, outlook, h)), longest);
  return (Forecast){h, work, workOfStep(scheme, record, outlook, fair) / fair};
}

/* ---- The choice ---- */

/* A record grows stale, so a scheme is tried again once that costs little beside the work done
 * since; but only if it would win on a problem that suits it. */
static bool deservesAnotherLook(const Policy* policy, int index, const Outlook* outlook,
                                Forecast expected, Forecast incumbent) {
  const Record* record = &policy->records[index];
  const Record hopeful = {policy->candidates[index].best_reach, .waste = 1};
  const Forecast hope = forecast(policy, index, &hopeful, outlook);
  if (!(MARGIN * hope.rate < incumbent.rate)) return false;
  const sunrealtype lost_share = fmax(1 - incumbent.rate / expected.rate, (sunrealtype)0);
  const sunrealtype loss = expected.work * ((ROUND_STEPS + 1) * lost_share + SUN_RCONST(0.5));
  return policy->work - record->left_at > PATIENCE * loss;
}

static void chooseAmongRivals(Policy* policy, const Outlook* outlook, sunrealtype* next) {
  const int current = policy->current;
  Forecast forecasts[KINDS];
  for (int i = 0; i < policy->rivals; i++) {
    forecasts[i] = forecast(policy, i, &policy->records[i], outlook);
  }
  const Forecast incumbent = forecasts[current];
  const bool on_trial = !policy->round.settled || policy->records[current].overhead == 0;
  int best = current;
  sunrealtype rate_to_beat = incumbent.rate / (on_trial && policy->natural_step > 0 ? 3 : MARGIN);
  for (int i = 0; i < policy->rivals; i++) {
    if (i == current || !(forecasts[i].rate < rate_to_beat)) continue;
    best = i;
    rate_to_beat = forecasts[i].rate;
  }
  for (int i = 0; i < policy->rivals && best == current && !on_trial && policy->round.attempts == 0;
       i++) {
    if (i != current && deservesAnotherLook(policy, i, outlook, forecasts[i], incumbent)) best = i;
  }
  if (best == current) return;
  policy->records[current].left_at = policy->work;
  policy->current = best;
  policy->round = (struct Round){0};
  policy->changes++;
  if (policy->natural_step > 0 && incumbent.h > 0)
    *next = fmin(*next * fmin(forecasts[best].h / incumbent.h, (sunrealtype)2), forecasts[best].h);
  if (policy->candidates[best].scheme.implicit && *next * outlook->radii[IMPLICIT] > NOISY_H_RHO) {
    policy->calming = (struct Calming){CALMING_ATTEMPTS, CALMING_STEPS};
  }
}

/* Where stages are the lesser part of the work, third order costs little. Where they are many, the
 * chain saves some. A stand-in does not compete by itself, since every trial leaves an error. For
 * the same reason, third order stands in from a scheme's first step on. */
static bool standInPays(const Policy* policy, const Candidate* stand_in, const Outlook* outlook,
                        sunrealtype h) {
  const Candidate* usual = &policy->candidates[policy->current];
  const Record* record = &policy->records[policy->current];
  if (stand_in->stands_in_for != usual->kind) return false;
  if (policy->diffusion_share < stand_in->limits.least_share) return false;
  const sunrealtype work = workOfStep(&stand_in->scheme, record, outlook, h);
  const sunrealtype usual_work = workOfStep(&usual->scheme, record, outlook, h);
  if (stand_in->scheme.chained) return policy->round.settled && work + CHAIN_OVERHEAD < usual_work;
  if (outlook->resolution < THIRD_ORDER_RESOLUTION || h > extstsStableStep(stand_in, outlook))
    return false;
  return work < THIRD_ORDER_PRICE * usual_work;
}

void extstsChooseScheme(Policy* policy, const Outlook* outlook, sunrealtype* next) {
  if (policy->calming.attempts_left == 0) chooseAmongRivals(policy, outlook, next);
  policy->running = policy->current;
  for (int i = policy->rivals; i < policy->count; i++) {
    if (standInPays(policy, &policy->candidates[i], outlook, *next)) policy->running = i;
  }
}

/* A longer STS step damps the short waves no better. As a solution settles, steps that shot up
 * would leave them at the tolerance, and a few more steps remove them for little. */
sunrealtype extstsUnhurriedStep(const Policy* policy, const Outlook* outlook) {
  enum { CHEAP = 100, WELL_DAMPED_H_RHO = 10 };
  const sunrealtype radius = outlook->radii[DIFFUSION];
  if (CHEAP * policy->last_work >= policy->work || !isnormal(radius)) return INFINITY;
  return fmax(SUN_RCONST(1.1) * policy->longest_taken, WELL_DAMPED_H_RHO / radius);
}

bool extstsIsHeldByStability(const Policy* policy, const Outlook* outlook, sunrealtype h) {
  const Candidate* candidate = &policy->candidates[policy->current];
  sunrealtype radius = 2 * h < dampedStep(outlook) ? 0 : outlook->radii[EXPLICIT];
  if (extstsHas(candidate->scheme.explicit_terms, IMPLICIT)) radius += outlook->radii[IMPLICIT];
  const sunrealtype reach = policy->records[policy->current].reach;
  return h * radius > 2 && reach < SUN_RCONST(0.6) * candidate->usual_reach;
}

/* ---- Learning ---- */

void extstsNoteAttempt(Policy* policy, const Effort* effort) {
  const Scheme* scheme = &policy->candidates[policy->running].scheme;
  const sunrealtype stages = (sunrealtype)effort->stages;
  const sunrealtype outside =
      fmax((sunrealtype)effort->other_calls - stages * countOthers(scheme->inside), (sunrealtype)0);
  const sunrealtype overhead = PER_ATTEMPT + PER_STS_STEP * (sunrealtype)scheme->sts_steps +
                               OTHER_CALL * outside +
                               NEWTON_ITERATION * (1 + (sunrealtype)effort->block_size / 8) *
                                   (sunrealtype)effort->iterations +
                               LINEAR_ITERATION * (sunrealtype)effort->linear_iterations;
  policy->last_work = stages * stageWork(scheme) + overhead;
  policy->work += policy->last_work;
  if (policy->calming.attempts_left > 0) policy->calming.attempts_left--;
  policy->round.attempts++;
  policy->round.overhead += overhead;
  policy->has_stalled = effort->linear_iterations > STALLED * effort->iterations;
}

bool extstsWantsBlocks(const Policy* policy) {
  return policy->count > 0 && policy->has_stalled && policy->work > 2 * policy->searched_at;
}

void extstsNoteSearch(Policy* policy, bool has_found) {
  policy->has_stalled = false;
  if (!has_found) {
    policy->searched_at = policy->work;
    return;
  }
  for (int i = 0; i < policy->rivals; i++) {
    if (policy->candidates[i].scheme.implicit) forgetRecord(policy, i);
  }
  policy->round = (struct Round){0};
}

bool extstsWantsZone(const Policy* policy, const Outlook* outlook, sunrealtype h,
                     bool radii_are_new) {
  enum { WORK_BETWEEN_SAMPLES = 200 }; /* at about 3% of it */
  if (policy->candidates[policy->current].scheme.implicit) {
    const bool matters = isStiff(outlook, h) || extstsZoneCaution(&policy->zone) > 1;
    return matters && policy->work - policy->zone.sampled_at > WORK_BETWEEN_SAMPLES;
  }
  /* Even a trial of an implicit scheme in a zone would leave its error. */
  for (int i = 0; radii_are_new && i < policy->rivals; i++) {
    const sunrealtype its_step = policy->records[i].reach * policy->natural_step;
    if (policy->candidates[i].scheme.implicit && isStiff(outlook, its_step)) return true;
  }
  return false;
}

bool extstsWantsNaturalStep(const Policy* policy) {
  return policy->count > 1 &&
         (policy->round.steps == ROUND_STEPS - 1 ||
          policy->records[policy->current].overhead == 0 || !policy->round.settled);
}

/* At an inflection y'' drops for a moment, and what is left of it looks like a front's. So a rise
 * that the drop explains must show again. */
static sunrealtype lastingCancellation(const Policy* policy, const Lesson* lesson) {
  if (policy->natural_step == 0) return lesson->cancellation;
  const sunrealtype share_left = pow(policy->natural_step / lesson->natural, (sunrealtype)2);
  return fmin(lesson->cancellation, fmax(policy->cancellation, share_left * lesson->cancellation));
}

void extstsNoteStep(Policy* policy, const Lesson* lesson) {
  const sunrealtype allowed = lesson->allowed, natural = lesson->natural;
  Record* record = &policy->records[policy->current];
  struct Round* round = &policy->round;
  policy->steps[policy->candidates[policy->running].kind]++;
  policy->longest_taken = fmax(policy->longest_taken, lesson->taken);
  if (policy->calming.attempts_left > 0) {
    if (--policy->calming.steps_left == 0) policy->calming.attempts_left = 0;
    *round = (struct Round){0};
    if (natural > 0) policy->natural_step = natural;
    return;
  }
  /* While steps are still growing, the two may be set by different parts of a transient. */
  if (natural > 0 &&
      (allowed < SUN_RCONST(2.5) * lesson->taken || allowed > record->reach * natural)) {
    round->log_reach += log(allowed / natural);
    round->measured++;
  }
  if (natural > 0) {
    policy->cancellation = lastingCancellation(policy, lesson);
    policy->diffusion_share = lesson->diffusion_share;
  }
  policy->natural_step = natural > 0 ? natural : allowed / record->reach;
  if (++round->steps < ROUND_STEPS) return;

  const sunrealtype trust =
      round->settled ? SUN_RCONST(0.3) : 1; /* in this round over the record */
  const sunrealtype waste = (sunrealtype)round->attempts / (sunrealtype)round->steps;
  record->waste += (round->settled ? trust : SUN_RCONST(0.5)) * (waste - record->waste);
  record->overhead += trust * (round->overhead / (sunrealtype)round->attempts - record->overhead);
  if (round->measured > 0) {
    const sunrealtype reach = exp(round->log_reach / (sunrealtype)round->measured);
    record->reach *= pow(reach / record->reach, trust);
  }
  *round = (struct Round){.settled = true};
}
