#include "sts_steppers/radius/radius.h"

#include <tgmath.h>

#include "support/vectors/loans.h"

static const sunrealtype GIVEN_SAFETY = SUN_RCONST(1.01);
static const sunrealtype ESTIMATE_SAFETY = SUN_RCONST(1.1);

/* A renewal from the last mode takes about 2 evaluations, so it stays under 2% of the work. */
enum { RENEW_AFTER_STEPS = 25, RENEW_AFTER_EVALS = 400 };

/* A short run is not worth a long iteration. Six from noise come within this factor of it, in up to
 * three dimensions, which costs 7% more stages until they have made this many evaluations. */
static const sunrealtype SHORTFALL = SUN_RCONST(1.15);
enum { REFINE_AFTER_EVALS = 250 };
enum { COLD_ITERATIONS = 6, MAX_ITERATIONS = 40 };

void extstsRadiusForget(Radius* radius, Pool* pool) {
  extstsRelease(pool, &radius->known.mode);
  radius->known = (struct RadiusKnowledge){0};
}

void extstsRadiusDoubt(Radius* radius, Doubt doubt) {
  if (doubt > radius->known.doubt) radius->known.doubt = doubt;
}

/* A mode that the iteration has missed, as in a species that began flat, may only hold the steps
 * at its limit. Then the errors are as mild as a controller's overshoots, but keep coming. */
void extstsRadiusSuspect(Radius* radius, Pool* pool, N_Vector error, sunrealtype tolerances) {
  enum { MOST_OVERSHOOT = 20, FIRST_LOOK = 4 };
  if (tolerances <= MOST_OVERSHOOT) {
    const long count = ++radius->known.mild_failures;
    const bool has_doubled = (count & (count - 1)) == 0;
    if (count < FIRST_LOOK || !has_doubled) return;
  }
  extstsReplace(pool, &radius->known.mode, extstsShare(pool, error));
  radius->known.doubt = DOUBT_MODE;
}

static bool usesEstimate(const Radius* radius) {
  return radius->source == RADIUS_ESTIMATED || radius->known.given_too_small;
}

static sunrealtype maxOrNan(sunrealtype a, sunrealtype b) { return isnan(a) || a > b ? a : b; }

sunrealtype extstsRadiusValue(const Radius* radius) {
  return maxOrNan(radius->known.given, radius->known.estimate);
}

sunrealtype extstsRadiusWithSafety(const Radius* radius) {
  const sunrealtype for_given = radius->safety > 0 ? radius->safety : GIVEN_SAFETY;
  const bool chosen_for_estimate = radius->safety > 0 && radius->source == RADIUS_ESTIMATED;
  const sunrealtype for_estimate = chosen_for_estimate ? radius->safety : ESTIMATE_SAFETY;
  return maxOrNan(for_given * radius->known.given,
                  for_estimate * (radius->known.is_hasty ? SHORTFALL : 1) * radius->known.estimate);
}

sunindextype extstsPeakOfMode(const Radius* radius, Space* space) {
  if (!radius->known.mode || !extstsIsOneHostArray(&space->survey)) return -1;
  Loans loans;
  extstsOpenLoans(&loans, space, 0);
  const sunrealtype* mode = extstsBorrow(&loans, radius->known.mode, ACCESS_READ);
  sunindextype peak = loans.failed ? -1 : 0;
  for (sunindextype i = 1; peak >= 0 && i < loans.piece->length; i++) {
    if (fabs(mode[i]) > fabs(mode[peak])) peak = i;
  }
  extstsCloseLoans(&loans);
  return peak;
}

static void markRenewed(Radius* radius, const Workspace* work) {
  radius->known.steps_since = 0;
  radius->known.evals_then = work->terms[radius->term].evals;
}

void extstsRadiusRaise(Radius* radius, const Workspace* work, sunrealtype estimate) {
  radius->known.given_too_small = radius->source != RADIUS_ESTIMATED;
  radius->known.estimate = estimate;
  markRenewed(radius, work);
}

int extstsRadiusIterate(Radius* radius, Workspace* work, PowerIteration iteration,
                        sunrealtype* estimate) {
  const long evals_before = work->terms[radius->term].evals;
  iteration.caution = radius->known.caution;
  int code = extstsPowerIterate(work, &iteration, estimate);
  while (code == ARK_SUCCESS && isnan(*estimate) && iteration.caution < NUDGE_GENTLY) {
    iteration.caution++;
    code = extstsPowerIterate(work, &iteration, estimate);
  }
  if (code == ARK_SUCCESS) code = extstsAgree(work, 0, NULL);
  const bool needed_caution = iteration.caution > NUDGE_FREELY && !isnan(*estimate);
  radius->known.caution = code != ARK_SUCCESS || needed_caution ? NUDGE_OUTWARDS : NUDGE_FREELY;
  radius->evals += work->terms[radius->term].evals - evals_before;
  radius->updates++;
  return code;
}

static int estimateRadius(Radius* radius, Workspace* work, const Site* site) {
  struct RadiusKnowledge* known = &radius->known;
  const bool warm = known->mode;
  const bool suspect = known->doubt == DOUBT_MODE;
  const bool is_hasty = radius->has_error_test && radius->source == RADIUS_ESTIMATED && !warm &&
                        known->doubt <= DOUBT_AGE && known->estimate == 0;
  if (!known->mode) known->mode = extstsTake(extstsPoolOf(work));
  const PowerIteration iteration = {.site = *site,
                                    .is_rough = is_hasty,
                                    .mode = known->mode,
                                    .warm = warm,
                                    .expected = warm && !suspect ? known->estimate : 0,
                                    .min_iterations = warm ? 1 : COLD_ITERATIONS,
                                    .max_iterations = suspect ? COLD_ITERATIONS : MAX_ITERATIONS};
  sunrealtype estimate = 0;
  const int code = extstsRadiusIterate(radius, work, iteration, &estimate);
  if (code != ARK_SUCCESS || !(estimate > 0)) extstsRelease(extstsPoolOf(work), &known->mode);
  TRY(code);
  known->is_hasty = is_hasty;
  if (suspect && estimate < known->estimate) { /* it was no instability, and is no mode to keep */
    extstsRelease(extstsPoolOf(work), &known->mode);
    return ARK_SUCCESS;
  }
  if (!usesEstimate(radius)) known->given_too_small = estimate > extstsRadiusWithSafety(radius);
  known->estimate = usesEstimate(radius) ? estimate : 0;
  return ARK_SUCCESS;
}

/* mode = noise, or if there are weights, that many tolerances. */
static void startFrom(Space* space, const Site* site, N_Vector noise, N_Vector mode) {
  const Formula in_tolerances = {TIMES(1, site->weights), .map = MAP_RECIPROCAL, .factor = noise,
                                 .out = mode};
  extstsPass(space, 1, site->weights ? &in_tolerances : &(Formula){TIMES(1, noise), .out = mode});
}

/* A reaction answers a smooth change about as much as it does noise, and transport far less. An
 * exchange between species does not answer a shift of all, but does answer their diffusion. */
static int testLocality(Radius* radius, Workspace* work, const Site* site, N_Vector smooth,
                        sunrealtype to_noise) {
  const Formula changes[] = {{&(VectorSum){0}, 1, .out = smooth},
                             {TIMES(1, site->slopes->f[DIFFUSION]), .out = smooth}};
  for (int i = 0; i < (radius->known.oscillates ? 1 : 2) && !radius->known.is_local; i++) {
    sunrealtype largest = 0, to_smooth = 0;
    Formula change = changes[i];
    change.largest = &largest;
    extstsPass(work->space, 1, &change);
    const PowerIteration once = {*site, smooth, .warm = true, .max_iterations = 1};
    if (isnormal(largest)) TRY(extstsRadiusIterate(radius, work, once, &to_smooth));
    radius->known.is_local = 2 * to_smooth > to_noise;
  }
  return ARK_SUCCESS;
}

static int iterateRoughly(Radius* radius, Workspace* work, Site site, N_Vector noise,
                          bool tests_locality) {
  enum { FEWEST = 3, MOST = 6 };
  struct RadiusKnowledge* known = &radius->known;
  N_Vector mode = extstsTake(extstsPoolOf(work));
  startFrom(work->space, &site, noise, mode);
  known->oscillates = false;
  sunrealtype estimate = 0, to_noise = 0;
  const PowerIteration iteration = {site,
                                    mode,
                                    .warm = true,
                                    .by_peaks = true,
                                    .is_rough = true,
                                    .min_iterations = FEWEST,
                                    .max_iterations = MOST,
                                    &known->oscillates,
                                    &to_noise};
  int code = extstsRadiusIterate(radius, work, iteration, &estimate);
  if (code == ARK_SUCCESS && tests_locality && estimate > 0)
    code = testLocality(radius, work, &site, mode, to_noise);
  extstsRelease(extstsPoolOf(work), &mode);
  known->estimate = isnan(estimate) ? INFINITY : estimate;
  return code;
}

/* Weights make a reaction's radius free of the species' units. They would inflate that of
 * transport, wherever it carries large values towards small ones. */
int extstsRoughRadius(Radius* radius, Workspace* work, Site site, N_Vector noise) {
  site.terms = extstsOnly(radius->term);
  radius->known.is_local = false;
  if (radius->term == EXPLICIT) {
    Site unweighted = site;
    unweighted.weights = NULL;
    TRY(iterateRoughly(radius, work, unweighted, noise, !work->terms[IMPLICIT].rhs));
    if (!radius->known.is_local) return ARK_SUCCESS;
  }
  return iterateRoughly(radius, work, site, noise, false);
}

/* Processes must take the same number of stages, even if each was given its own radius. */
static sunrealtype largestGiven(const Space* space, sunrealtype size) {
  if (extstsIsDistributed(space))
    size = extstsMaxOverProcesses(space, isnan(size) ? INFINITY : size);
  return isfinite(size) ? size : NAN;
}

static int askCallback(Radius* radius, Workspace* work, const Site* site) {
  Pool* pool = extstsPoolOf(work);
  N_Vector temp[] = {extstsTake(pool), extstsTake(pool), extstsTake(pool)};
  sunrealtype real = 0;
  sunrealtype imaginary = 0;
  radius->updates++;
  const int flag = radius->callback(extstsTrueTime(&work->clock, site->t), site->y,
                                    site->slopes->f[radius->term], &real, &imaginary,
                                    work->terms[radius->term].user_data, temp[0], temp[1], temp[2]);
  for (int i = 0; i < 3; i++) extstsRelease(pool, &temp[i]);
  if (flag) real = imaginary = 0;
  radius->known.given = largestGiven(work->space, hypot(real, imaginary));
  radius->known.imaginary = largestGiven(work->space, fabs(imaginary));
  return extstsNoteFlag(work, flag, "the eigenvalue callback", site->t, NULL);
}

static int checkFinite(const Radius* radius, Workspace* work, sunrealtype t) {
  if (!isnan(extstsRadiusValue(radius))) return ARK_SUCCESS;
  const long double time = extstsTrueTime(&work->clock, t);
  if (isnan(radius->known.given)) {
    return extstsFail(work, ARK_RHSFUNC_FAIL, true,
                      "the eigenvalue callback gave NaN or infinity at t = %Lg", time);
  }
  return extstsFail(work, ARK_RHSFUNC_FAIL, true,
                    "%s gives NaN or infinity at or close to the state at t = %Lg, so its spectral "
                    "radius cannot be estimated%s",
                    extstsTermName(work, radius->term), time,
                    radius->term == DIFFUSION ? "; see ExtSTSStepper_SetSpectralRadius" : "");
}

static bool isOld(const Radius* radius, const Workspace* work) {
  const struct RadiusKnowledge* known = &radius->known;
  if (!known->exists || known->doubt > DOUBT_NONE) return true;
  const long evals = work->terms[radius->term].evals - known->evals_then;
  if (known->is_hasty && evals >= REFINE_AFTER_EVALS) return true;
  if (radius->frequency > 0) return known->steps_since >= radius->frequency;
  return known->steps_since >= RENEW_AFTER_STEPS || evals >= RENEW_AFTER_EVALS;
}

int extstsRadiusUpdate(Radius* radius, Workspace* work, Site site) {
  struct RadiusKnowledge* known = &radius->known;
  site.terms = extstsOnly(radius->term);
  known->steps_since++;
  const bool old = isOld(radius, work);
  const bool is_proven = radius->source == RADIUS_PROVEN;
  if ((radius->source == RADIUS_CONSTANT || is_proven) && !known->exists) {
    known->given = largestGiven(work->space, radius->constant);
  }
  known->exists = false; /* should this fail */
  if (radius->source == RADIUS_CALLBACK && (old || radius->frequency == 0)) {
    TRY(askCallback(radius, work, &site));
  }
  if ((known->doubt >= DOUBT_VALUE && !is_proven) || (old && usesEstimate(radius))) {
    TRY(estimateRadius(radius, work, &site));
  }
  if (old) markRenewed(radius, work);
  known->doubt = DOUBT_NONE;
  TRY(checkFinite(radius, work, site.t));
  known->exists = true;
  return ARK_SUCCESS;
}
