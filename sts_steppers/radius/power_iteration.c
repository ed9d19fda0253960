#include "sts_steppers/radius/power_iteration.h"

#include <tgmath.h>

/* The top of a diffusion spectrum is dense, so the estimate creeps up. Once it gains less than
 * this an iteration, it is within 5% in up to three dimensions. */
static const sunrealtype SETTLED = SUN_RCONST(0.002);
static const sunrealtype ROUGHLY_SETTLED = SUN_RCONST(0.1);

/* The slopes may vary in directions in which y does not. */
static VectorSum seedOfNoise(Space* space, const Site* site) {
  enum { SOURCES = 4 };
  const sunrealtype shares[SOURCES] = {SUN_RCONST(0.61), SUN_RCONST(0.13), SUN_RCONST(0.07),
                                       SUN_RCONST(0.05)};
  const Slopes* slopes = site->slopes;
  N_Vector sources[SOURCES] = {site->y, slopes->f[DIFFUSION], slopes->f[EXPLICIT],
                               slopes->f[IMPLICIT]};
  sunrealtype largest[SOURCES] = {0};
  VectorSum sums[SOURCES];
  Formula formulas[SOURCES];
  int count = 0;
  for (int i = 0; i < SOURCES; i++) {
    sums[i] = *TIMES(1, sources[i]);
    if (sources[i]) formulas[count++] = (Formula){&sums[i], .largest = &largest[i]};
  }
  extstsPass(space, count, formulas);
  VectorSum seed = {0};
  for (int i = 0; i < SOURCES; i++) {
    if (isnormal(largest[i])) extstsAddToSum(&seed, shares[i] / largest[i], sources[i]);
  }
  return seed;
}

/* It is made without indices, which a general vector does not have: each pass of the tent map
 * x -> 2 |x| - 1 doubles the differences between neighbours. */
void extstsMakeNoise(Space* space, const Site* site, N_Vector noise) {
  /* Enough to roughen a very fine grid, and too few to bring up rounding errors. */
  const int passes = (int)(SUN_RCONST(-0.4) * log2(SUN_UNIT_ROUNDOFF));
  const VectorSum seed = seedOfNoise(space, site);
  /* The odd numbers keep it away from the fixed points, and from symmetry. It is reflected at 1,
   * beyond which the map would make peaks that drown all else. */
  const Formula seeding[] = {{&seed, SUN_RCONST(0.23), MAP_ABS, .out = noise},
                             {TIMES(1, noise), -1, MAP_ABS, .out = noise}};
  extstsPass(space, 2, seeding);
  const VectorSum* doubled = TIMES(2, noise);
  Formula folds[MAX_FORMULAS];
  for (int i = 0; i < MAX_FORMULAS; i++) folds[i] = (Formula){doubled, -1, MAP_ABS, .out = noise};
  for (int left = passes - 1; left > 0; left -= MAX_FORMULAS) {
    extstsPass(space, left < MAX_FORMULAS ? left : MAX_FORMULAS, folds);
  }
  extstsPass(space, 1, &(Formula){doubled, -1, .out = noise});
}

static Direction firstMode(Space* space, const PowerIteration* iteration) {
  Direction mode = {.v = iteration->mode};
  if (iteration->warm) {
    extstsSetDirection(space, &iteration->site, TIMES(1, mode.v), &mode);
    if (isnormal(mode.rms)) return mode;
  }
  extstsMakeNoise(space, &iteration->site, mode.v);
  extstsSetDirection(space, &iteration->site, TIMES(1, mode.v), &mode);
  return mode;
}

/* Two iterations multiply a mode by lambda^2, which reverses it if lambda is imaginary. So the
 * third mode, here c v, is then nearer to minus the first than to the first. */
static void queueComparison(Space* space, N_Vector first, sunrealtype c, N_Vector v,
                            N_Vector weights, sunrealtype squares[2]) {
  const Formula formulas[] = {
      {&(VectorSum){2, {1, c}, {first, v}}, .weights = weights, .mean_square = &squares[0]},
      {&(VectorSum){2, {1, -c}, {first, v}}, .weights = weights, .mean_square = &squares[1]}};
  extstsQueuePass(space, 2, formulas);
}

static int iterate(Workspace* work, const PowerIteration* iteration, N_Vector* first,
                   sunrealtype* radius) {
  const Site* site = &iteration->site;
  Direction mode = firstMode(work->space, iteration);
  sunrealtype previous = iteration->expected;
  Caution caution = iteration->caution;
  const sunrealtype settled = iteration->is_rough ? ROUGHLY_SETTLED : SETTLED;
  for (int i = 1; i <= iteration->max_iterations; i++) {
    sunrealtype nudge = 0;
    TRY(extstsDifference(work, site, caution, &mode, &nudge));
    if (caution == NUDGE_GENTLY) caution = NUDGE_OUTWARDS;
    const sunrealtype rms_before = mode.rms;
    const bool compares = iteration->oscillates && i == 3;
    sunrealtype squares[2] = {0, 0};
    if (compares)
      queueComparison(work->space, *first, 1 / nudge / previous, mode.v, site->weights, squares);
    const sunrealtype peak_gain =
        extstsSetDirection(work->space, site, TIMES(1 / nudge, mode.v), &mode);
    sunrealtype estimate = peak_gain * (mode.rms / rms_before);
    if (i == 1 && iteration->first_gain) *iteration->first_gain = estimate;
    if (iteration->by_peaks) estimate = peak_gain * (1 + 0 * mode.rms);
    if (!isnormal(estimate)) {
      *radius = isfinite(estimate) ? 0 : NAN;
      return ARK_SUCCESS;
    }
    if (iteration->oscillates && i == 1)
      *first = extstsTakeSum(work->space, TIMES(1 / mode.largest, mode.v));
    if (compares) {
      extstsSumOverProcesses(work->space, 2, squares);
      *iteration->oscillates = squares[0] < squares[1];
    }
    /* A complex pair makes the estimates swing. */
    *radius = i > 1 ? fmax(estimate, previous) : estimate;
    if (i >= iteration->min_iterations && fabs(estimate - previous) <= settled * estimate) break;
    previous = estimate;
  }
  return ARK_SUCCESS;
}

int extstsPowerIterate(Workspace* work, const PowerIteration* iteration, sunrealtype* radius) {
  N_Vector first = NULL;
  const int code = iterate(work, iteration, &first, radius);
  extstsRelease(extstsPoolOf(work), &first);
  return code;
}
