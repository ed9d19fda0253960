#include "arkode_extsts/control/error_test.h"

#include <tgmath.h>

#include "arkode_extsts/control/end_check.h"

/* An RMS norm hides one igniting point among many quiet ones. So where fI is local, no unknown's
 * estimate may exceed this many times the sum of its tolerance and the RMS. */
static const sunrealtype POINT_ALLOWANCE = 10;

/* An ignition is over after this many of its own time scales. Outliers that go on are a front,
 * which the RMS judges as it does for any solver. */
static const sunrealtype LONGEST_IGNITION = 40;

/* An embedding that sees every jump in fI at least this well needs little help from the end check:
 * only with a huge jump in a rate, at some size of which its estimate passes through zero. */
static const sunrealtype TRUSTED_JUMP_RATIO = SUN_RCONST(12.5);
static const sunrealtype TRUSTED_GAP_SHARE = SUN_RCONST(0.1);

/* No estimate sees the changes of y that are too small for a stage to add. They come to about this
 * many units of rounding for each unit of h rho, at any step size. */
static const sunrealtype LOST_UNITS = SUN_RCONST(0.05);
static const sunrealtype MOST_ROUNDING = 20;

/* On h^2 y'' in tolerances: about what a table of third order reaches where nothing is stiff. */
static const sunrealtype MOST_CURVATURE = 64;

static sunrealtype tighteningOf(const ErrorTest* test, const Trial* trial) {
  return trial->is_guarded ? extstsTightening(&test->departure) : 1;
}

/* The RMS, or more if one unknown stands out. */
static sunrealtype errorOf(const ErrorTest* test, const Estimate* estimate, sunrealtype rms) {
  if (!estimate->by_points || test->outlier_age > LONGEST_IGNITION) return rms;
  return fmax(rms, estimate->largest / POINT_ALLOWANCE - rms);
}

static void noteOutliers(ErrorTest* test, const Trial* trial) {
  const Estimate* fast = &trial->outcome.fast.estimate;
  const Estimate* estimate = fast->by_points ? fast : &trial->outcome.slow;
  const sunrealtype rms = trial->rms[estimate != fast];
  test->unevenness = rms > 0 ? estimate->largest / rms : 0;
  if (test->unevenness <= 2 * POINT_ALLOWANCE) {
    test->outlier_age *= SUN_RCONST(0.95);
    return;
  }
  const sunrealtype relative = trial->rtol / tighteningOf(test, trial);
  const sunrealtype progress = sqrt(8 * estimate->largest / estimate->scale * relative);
  test->outlier_age = fmin(test->outlier_age + progress, 2 * LONGEST_IGNITION);
}

/* Where a few points make the error, the others converge far better than they must. */
sunrealtype extstsNewtonAllowance(const ErrorTest* test) {
  return fmin(fmax(test->unevenness, (sunrealtype)1), 3 * POINT_ALLOWANCE);
}

/* What the last solve has left of an estimate, as in RADAU5. Of the fast steps' only the latest
 * vector is at hand, and stands for all. */
static int filter(Workspace* work, const Trial* trial, Estimate* estimate, sunrealtype* rms) {
  Space* space = work->space;
  Estimate filtered = {trial->weights, 1, estimate->by_points,
                       .error = extstsShare(&space->pool, estimate->error)};
  extstsNewtonFilter(trial->blocks, space, trial->weights, &filtered.error);
  extstsQueueEstimate(space, &filtered, TIMES(1, filtered.error));
  sunrealtype squares[2] = {0, 0};
  extstsPass(
      space, 1,
      &(Formula){TIMES(1, estimate->error), .weights = trial->weights, .mean_square = &squares[0]});
  squares[1] = filtered.squares;
  const int code = extstsAgree(work, 2, squares);
  if (code == ARK_SUCCESS && squares[1] < squares[0]) {
    *rms *= sqrt(squares[1] / squares[0]);
    estimate->largest = filtered.largest;
    extstsReplace(&space->pool, &estimate->error, extstsShare(&space->pool, filtered.error));
  }
  extstsRelease(&space->pool, &filtered.error);
  return code;
}

/* Split from a stiff reaction, a step loses its order: its error is a share of the estimate, or all
 * of it if diffusion is stiff too. Such errors add up, so each must be within a few times rtol of
 * the step's own change. */
static sunrealtype cautionFor(const Trial* trial) {
  enum { ALLOWANCE = 3, MOST_FOR_A_SHARE = 4, STIFF_H_RHO = 10 };
  const sunrealtype least_change = SUN_RCONST(1e-4); /* of y, at rest */
  const sunrealtype for_all =
      1 / (ALLOWANCE * fmax(trial->rtol * trial->move.change, least_change));
  const sunrealtype stiffness = fabs(trial->h) * trial->outcome.fast.radius / STIFF_H_RHO;
  return fmax(fmin(fmax(stiffness * for_all, (sunrealtype)MOST_FOR_A_SHARE), for_all),
              (sunrealtype)1);
}

/* The filter costs as much as two of Newton's iterations, so it rests while it gains little. */
static int judgeEstimates(ErrorTest* test, Workspace* work, Trial* trial,
                          const VectorSum* curvature) {
  sunrealtype* rms = trial->rms;
  enum { RESTING_STEPS = 10 };
  const sunrealtype least_error = SUN_RCONST(0.01), least_gain = SUN_RCONST(1.5);
  Estimate* estimates[] = {&trial->outcome.fast.estimate, &trial->outcome.slow};
  sunrealtype errors[2];
  for (int i = 0; i < 2; i++) errors[i] = errorOf(test, estimates[i], rms[i]);
  const sunrealtype unfiltered = fmax(errors[0], errors[1]);
  const bool filters =
      trial->blocks && curvature && unfiltered > (test->unfiltered_steps > 0 ? 1 : least_error);
  if (filters) {
    for (int i = 0; i < 2; i++) {
      if (!estimates[i]->error) continue;
      TRY(filter(work, trial, estimates[i], &rms[i]));
      errors[i] = fmin(errors[i], cautionFor(trial) * errorOf(test, estimates[i], rms[i]));
    }
    /* A stiff unknown can be right at the ends of a step that is too long for the dense output. */
    const sunrealtype of_output =
        extstsNorm(work->space, curvature, trial->weights) / MOST_CURVATURE;
    trial->error = fmin(unfiltered, of_output);
  }
  trial->error = fmax(trial->error, fmax(errors[0], errors[1]));
  if (filters) test->unfiltered_steps = unfiltered < least_gain * trial->error ? RESTING_STEPS : 0;
  trial->fast_error = errors[0] > errors[1] ? rms[0] : 0;
  trial->is_noisy = trial->fast_error > 1;
  return ARK_SUCCESS;
}

int extstsTestEstimates(ErrorTest* test, Workspace* work, Trial* trial, const VectorSum* curvature,
                        bool checks_y) {
  Outcome* outcome = &trial->outcome;
  enum { FAST, SLOW, SIZE, STATE, CHANGE, NEGATIVES, NEGATIVES_BEFORE, SUMS };
  sunrealtype sums[SUMS] = {0};
  N_Vector weights = trial->weights;
  const VectorSum change = {2, {1, -1}, {outcome->y, trial->y0}};
  const Formula formulas[] = {
      {TIMES(1, outcome->y), .weights = weights, .size = &sums[SIZE], .mean_square = &sums[STATE]},
      {&change, .weights = weights, .mean_square = &sums[CHANGE]},
      {TIMES(1, outcome->y), .map = MAP_NEGATIVE_PART, .weights = weights,
       .mean_square = &sums[NEGATIVES]},
      {TIMES(1, trial->y0), .map = MAP_NEGATIVE_PART, .weights = weights,
       .mean_square = &sums[NEGATIVES_BEFORE]}};
  CrossingWatch* crossing = &test->crossing;
  const int wanted = !trial->is_guarded ? 1 : crossing->is_over ? 2 : crossing->has_begun ? 3 : 4;
  if (!work->failure.code && (trial->is_guarded || checks_y || !outcome->fast.estimate.error))
    extstsQueuePass(work->space, wanted, formulas);
  extstsAwait(work->space);
  sums[FAST] = outcome->fast.estimate.squares;
  sums[SLOW] = outcome->slow.squares;
  TRY(extstsAgree(work, SUMS, sums));
  if (!isfinite(sums[FAST] + sums[SLOW] + sums[SIZE])) return extstsFailAsNotFinite(work);
  if (test->rounding > MOST_ROUNDING) {
    test->rounding = 0;
    return extstsFail(work, ARK_TOO_MUCH_ACC, false,
                      "at a spectral radius of %Lg, rounding in the stages has used up the "
                      "tolerance; loosen it, or use a higher precision",
                      (long double)outcome->fast.radius);
  }
  const sunrealtype tightening = tighteningOf(test, trial);
  trial->move =
      (Move){fabs(trial->h), sqrt(sums[CHANGE]) / tightening, sqrt(sums[STATE]) / tightening};
  test->departure.roundoff = work->roundoff;
  crossing->has_begun = true;
  crossing->is_over |= sums[NEGATIVES_BEFORE] > 1;
  trial->has_negatives = !crossing->is_over && sums[NEGATIVES] > SUN_RCONST(1e-8);
  trial->rms[0] = sqrt(sums[FAST]);
  trial->rms[1] = sqrt(sums[SLOW]);
  return judgeEstimates(test, work, trial, curvature);
}

N_Vector extstsLargerEstimate(const Trial* trial) {
  const Outcome* outcome = &trial->outcome;
  return trial->fast_error > 0 || !outcome->slow.error ? outcome->fast.estimate.error
                                                       : outcome->slow.error;
}

/* The terms inside come first. Returns how many groups there are. */
static int listGroups(const Trial* trial, Watched groups[MAX_WATCHED]) {
  const Scheme* scheme = trial->scheme;
  const Outcome* outcome = &trial->outcome;
  const sunrealtype gap = extstsTableGap(trial->h);
  int count = 0;
  groups[count++] = (Watched){scheme->inside, .gap = outcome->fast.widest_gap,
                              .is_mild = fabs(trial->h) * outcome->fast.radius < 2};
  if (scheme->explicit_terms) {
    groups[count++] = (Watched){scheme->explicit_terms, gap, outcome->between,
                                scheme->overlooks_a_stage, .between_at = outcome->between_at};
  }
  if (scheme->implicit) {
    const bool trusted = scheme->jump_ratio <= TRUSTED_JUMP_RATIO;
    groups[count++] =
        (Watched){extstsOnly(IMPLICIT), .gap = trusted ? TRUSTED_GAP_SHARE * gap : gap};
  }
  return count;
}

/* STS steps amplify modes beyond the radius, and a reaction's oscillating ones below it. The
 * estimate, scaled for a smooth error, sees as little as a tenth of such noise. Noise in y shows
 * four times over in h^2 y'', and h lambda times in the change of slope that was not predicted. */
static sunrealtype noiseBound(const Trial* trial, sunrealtype residual, bool may_amplify) {
  const sunrealtype unresolved = SUN_RCONST(40.0) / 3; /* slower modes hardly grow */
  const sunrealtype h_rho = may_amplify ? 0
                                        : fabs(trial->h) * fmax(trial->outcome.fast.safe_radius,
                                                                trial->outcome.fast.radius);
  const sunrealtype curvature = 8 * trial->fast_error / trial->scheme->fast_scale;
  return fmin(curvature / 4, residual / fmax(unresolved, h_rho));
}

int extstsTestEnd(ErrorTest* test, Workspace* work, Trial* trial, const VectorSum* predicted,
                  bool may_amplify) {
  enum { WARY_STEPS = 20, FALSE_CROSSING_ERROR = 7 /* for a third of the step */ };
  N_Vector y = trial->outcome.y;
  Watched groups[MAX_WATCHED];
  const int count = listGroups(trial, groups);
  const bool is_wary = test->wary_steps > 0;
  sunrealtype residual = 0, at_end = 0;
  groups[0].residual = &residual;
  groups[0].predicted = is_wary ? NULL : predicted;
  const StepEnds ends = {trial->t,    trial->h, trial->y0,    y, trial->weights, trial->start,
                         &trial->end, is_wary,  trial->blocks};
  TRY(extstsCheckEnd(work, &ends, count, groups, &at_end));
  if (at_end > 1) test->wary_steps = WARY_STEPS;
  const sunrealtype noise =
      may_amplify || groups[0].predicted ? noiseBound(trial, residual, may_amplify) : 0;
  trial->error = fmax(trial->error, fmax(at_end, noise));
  trial->is_noisy = noise > 1;
  bool is_false = false;
  if (trial->error <= 1 && trial->has_negatives)
    TRY(extstsCheckCrossing(&test->crossing, work, &ends, &is_false));
  if (is_false) trial->error = FALSE_CROSSING_ERROR;
  return ARK_SUCCESS;
}

void extstsNoteAcceptance(ErrorTest* test, const Trial* trial, sunrealtype rtol, StepSizes* sizes) {
  if (test->wary_steps > 0) test->wary_steps--;
  if (test->unfiltered_steps > 0) test->unfiltered_steps--;
  test->crossing.rejections = 0;
  noteOutliers(test, trial);
  if (!trial->is_guarded) return;
  const Move* move = &trial->move;
  const FastAttempt* fast = &trial->outcome.fast;
  const sunrealtype units = isfinite(fast->stable_radius)
                                ? LOST_UNITS * move->h * fmin(fast->radius, fast->safe_radius)
                                : 0;
  test->rounding += fmin(units * SUN_UNIT_ROUNDOFF * move->resolution, move->change);
  const bool is_first = test->departure.tightening == 0;
  const sunrealtype before = tighteningOf(test, trial);
  const sunrealtype error = fmax(trial->error / before, 100 * SUN_UNIT_ROUNDOFF * move->resolution);
  /* No estimate is scaled to less than a quarter of h^2 y'' / 8. */
  extstsNoteMove(&test->departure, trial->move, 32 * error, rtol);
  if (!extstsLeapFromStart(sizes, move->h, error * tighteningOf(test, trial)) && !is_first)
    sizes->next *= sqrt(fmin(before / tighteningOf(test, trial), (sunrealtype)1));
}

/* The radius is that of the step's start, which does not change. So it is looked into only twice.
 */
void extstsNoteRejection(Radius* radius, Pool* pool, const Trial* trial, int failures) {
  if (failures > 2) return;
  extstsRadiusDoubt(radius, DOUBT_VALUE);
  if (trial->is_noisy && failures == 1)
    extstsRadiusSuspect(radius, pool, trial->outcome.fast.estimate.error, trial->error);
}

void extstsReleaseTrial(Pool* pool, Trial* trial) {
  for (int term = 0; term < TERMS; term++) extstsRelease(pool, &trial->end.f[term]);
  extstsReleaseOutcome(pool, &trial->outcome);
}
