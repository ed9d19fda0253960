#include "arkode_extsts/control/error_test.h"

#include <tgmath.h>

#include "arkode_extsts/control/end_check.h"
#include "support/vectors/weighing.h"

/* An RMS norm hides one igniting point among many quiet ones. So where fI is local, no unknown's
 * estimate may exceed its tolerance by more than this many times the RMS. */
static const sunrealtype FRONT_ALLOWANCE = 10;

/* An embedding that sees every jump in fI at least this well needs little help from the end check:
 * only with a huge jump in a rate, at some size of which its estimate passes through zero. */
static const sunrealtype TRUSTED_JUMP_RATIO = SUN_RCONST(12.5);
static const sunrealtype TRUSTED_GAP_SHARE = SUN_RCONST(0.1);

static sunrealtype tighteningOf(const Trial* trial) {
  return trial->departure ? extstsTightening(trial->departure) : 1;
}

/* The RMS, or more if one unknown stands out. */
static sunrealtype errorOf(Space* space, const Trial* trial, const Estimate* estimate,
                           sunrealtype rms) {
  const sunrealtype allowed = FRONT_ALLOWANCE * rms + rms;
  if (!estimate->by_points || estimate->largest <= allowed) return rms;
  /* An unknown in a front that is only crossing zero is spared a share of its own change. */
  const sunrealtype share =
      sqrt(trial->rtol / tighteningOf(trial)) * fmin(2 * rms, SUN_RCONST(0.5));
  const VectorSum change = {2, {share, -share}, {trial->outcome.y, trial->y0}};
  return rms +
         (extstsLargestSpared(space, estimate->error, &change, trial->weights, allowed) - allowed);
}

int extstsTestEstimates(Workspace* work, Trial* trial, bool checks_y) {
  Outcome* outcome = &trial->outcome;
  enum { FAST, SLOW, SIZE, CHANGE, STATE, SUMS };
  sunrealtype sums[SUMS] = {0};
  const VectorSum change = {2, {1, -1}, {outcome->y, trial->y0}};
  const Formula formulas[] = {
      {TIMES(1, outcome->y), .size = &sums[SIZE]},
      {TIMES(1, outcome->y), .weights = trial->weights, .mean_square = &sums[STATE]},
      {&change, .weights = trial->weights, .mean_square = &sums[CHANGE]}};
  const bool departs = trial->departure && !trial->departure->is_over;
  if (!work->failure.code && (departs || checks_y || !outcome->fast.estimate.error))
    extstsQueuePass(work->space, departs ? 3 : 1, formulas);
  extstsAwait(work->space);
  sums[FAST] = outcome->fast.estimate.squares;
  sums[SLOW] = outcome->slow.squares;
  TRY(extstsAgree(work, SUMS, sums));
  if (!isfinite(sums[FAST] + sums[SLOW] + sums[SIZE])) return extstsFailAsNotFinite(work);
  const sunrealtype fast = errorOf(work->space, trial, &outcome->fast.estimate, sqrt(sums[FAST]));
  const sunrealtype slow = errorOf(work->space, trial, &outcome->slow, sqrt(sums[SLOW]));
  trial->move[0] = sqrt(sums[CHANGE]) / tighteningOf(trial);
  trial->move[1] = sqrt(sums[STATE]) / tighteningOf(trial);
  trial->fast_error = fast > slow ? sqrt(sums[FAST]) : 0;
  trial->error = fmax(trial->error, fmax(fast, slow));
  return ARK_SUCCESS;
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
  groups[count++] = (Watched){scheme->inside, .gap = outcome->fast.widest_gap};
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

/* A stiff reaction may have oscillating modes below its largest ones, which STS steps amplify. The
 * estimate, scaled for a smooth error, sees as little as a tenth of such noise. Noise in y shows
 * four times over in h^2 y'', and h lambda times in the change of slope that was not predicted. */
static sunrealtype noiseBound(const Trial* trial, sunrealtype residual) {
  const sunrealtype unresolved_h_lambda = SUN_RCONST(40.0) / 3; /* slower modes hardly grow */
  const sunrealtype curvature = 8 * trial->fast_error / trial->scheme->fast_scale;
  return fmin(curvature / 4, residual / unresolved_h_lambda);
}

int extstsTestEnd(ErrorTest* test, Workspace* work, Trial* trial, const VectorSum* predicted,
                  bool may_amplify) {
  enum { WARY_STEPS = 20 };
  N_Vector y = trial->outcome.y;
  Watched groups[MAX_WATCHED];
  const int count = listGroups(trial, groups);
  const bool is_wary = test->wary_steps > 0;
  sunrealtype residual = 0, at_end = 0;
  groups[0].residual = &residual;
  groups[0].predicted = is_wary ? NULL : predicted;
  const StepEnds ends = {trial->t,       trial->h,     trial->y0,   y,
                         trial->weights, trial->start, &trial->end, is_wary};
  TRY(extstsCheckEnd(work, &ends, count, groups, &at_end));
  if (at_end > 1) test->wary_steps = WARY_STEPS;
  trial->error = fmax(trial->error, fmax(at_end, may_amplify ? noiseBound(trial, residual) : 0));
  return ARK_SUCCESS;
}

void extstsNoteAcceptance(ErrorTest* test, const Trial* trial, sunrealtype rtol) {
  if (test->wary_steps > 0) test->wary_steps--;
  if (trial->departure && !test->departure.is_over)
    extstsNoteMove(&test->departure, trial->move[0], trial->move[1], rtol);
}

/* The radius is that of the step's start, which does not change. So it is looked into only twice.
 */
void extstsNoteRejection(Radius* radius, Pool* pool, const Trial* trial, int failures) {
  if (failures > 2) return;
  extstsRadiusDoubt(radius, DOUBT_VALUE);
  if (trial->fast_error > 1 && failures == 1)
    extstsRadiusSuspect(radius, pool, trial->outcome.fast.estimate.error, trial->fast_error);
}

void extstsReleaseTrial(Pool* pool, Trial* trial) {
  for (int term = 0; term < TERMS; term++) extstsRelease(pool, &trial->end.f[term]);
  extstsReleaseOutcome(pool, &trial->outcome);
}
