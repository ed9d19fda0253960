#include "sts_steppers/power_iteration.h"

#include <tgmath.h>

/* The top of a diffusion spectrum is dense, so the estimate creeps up. Once it gains less than
 * this an iteration, it is within 5% in up to three dimensions. */
static const sunrealtype SETTLED = SUN_RCONST(0.002);
static const sunrealtype ROUGHLY_SETTLED = SUN_RCONST(0.1);

static sunrealtype largestOf(Space* space, const VectorSum* sum) {
  sunrealtype largest = 0;
  extstsPass(space, 1, &(Formula){sum, .largest = &largest});
  return largest;
}

/* Scales v to a largest entry of 1, so that its squares cannot overflow. Returns its RMS. */
static sunrealtype normalise(Space* space, N_Vector v, sunrealtype largest) {
  sunrealtype mean_square = 0;
  const sunrealtype scale = isnormal(largest) ? 1 / largest : 0;
  extstsPass(space, 1, &(Formula){TIMES(scale, v), .out = v, .mean_square = &mean_square});
  extstsSumOverProcesses(space, 1, &mean_square);
  return sqrt(mean_square);
}

/* It is made without indices, which a general vector does not have: each pass of the tent map
 * x -> 2 |x| - 1 doubles the differences between neighbours. */
void extstsMakeNoise(Space* space, const Site* site, N_Vector noise) {
  /* Enough to roughen a very fine grid, and too few to bring up rounding errors. */
  const int passes = (int)(SUN_RCONST(-0.4) * log2(SUN_UNIT_ROUNDOFF));
  /* The slopes may vary in directions in which y does not. */
  VectorSum seed = {0};
  const sunrealtype shares[] = {SUN_RCONST(0.61), SUN_RCONST(0.13), SUN_RCONST(0.07),
                                SUN_RCONST(0.05)};
  for (int i = 0; i <= IMPLICIT + 1; i++) {
    N_Vector source = i == 0 ? site->y : site->slopes->f[i - 1];
    const sunrealtype largest = source ? largestOf(space, TIMES(1, source)) : 0;
    if (isnormal(largest)) extstsAddToSum(&seed, shares[i] / largest, source);
  }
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

/* Returns the RMS of the first mode. */
static sunrealtype startMode(Space* space, const PowerIteration* iteration) {
  N_Vector mode = iteration->mode;
  if (iteration->warm) {
    const sunrealtype norm = normalise(space, mode, largestOf(space, TIMES(1, mode)));
    if (isnormal(norm)) return norm;
  }
  extstsMakeNoise(space, &iteration->site, mode);
  return normalise(space, mode, largestOf(space, TIMES(1, mode)));
}

/* Two iterations multiply a mode by lambda^2, which reverses it if lambda is imaginary. The modes
 * are compared at an RMS of 1. */
static void watchForOscillation(Space* space, const PowerIteration* iteration, int number,
                                sunrealtype mode_norm, N_Vector* first) {
  if (number == 1) *first = extstsTakeSum(space, TIMES(1 / mode_norm, iteration->mode));
  if (number != 3) return;
  const VectorSum both = {2, {1, 1 / mode_norm}, {*first, iteration->mode}};
  sunrealtype mean_square = 0;
  extstsPass(space, 1, &(Formula){&both, .mean_square = &mean_square});
  extstsSumOverProcesses(space, 1, &mean_square);
  *iteration->oscillates = mean_square < 2;
}

static int iterate(Workspace* work, const PowerIteration* iteration, N_Vector* first,
                   sunrealtype* radius) {
  sunrealtype mode_norm = startMode(work->space, iteration);
  sunrealtype previous = iteration->expected;
  Caution caution = iteration->caution;
  const sunrealtype settled = iteration->by_peaks ? ROUGHLY_SETTLED : SETTLED;
  for (int i = 1; i <= iteration->max_iterations; i++) {
    sunrealtype nudge = 0;
    sunrealtype largest = 0;
    TRY(extstsDifference(work, &iteration->site, caution, iteration->mode, &nudge, &largest));
    if (caution == NUDGE_GENTLY) caution = NUDGE_OUTWARDS;
    const sunrealtype image_norm = normalise(work->space, iteration->mode, largest);
    sunrealtype estimate = largest / nudge * (image_norm / mode_norm);
    if (i == 1 && iteration->first_gain) *iteration->first_gain = estimate;
    if (iteration->by_peaks) estimate = largest / nudge * (1 + 0 * image_norm);
    if (!isnormal(estimate)) {
      *radius = isfinite(estimate) ? 0 : NAN;
      return ARK_SUCCESS;
    }
    mode_norm = image_norm;
    if (iteration->oscillates) watchForOscillation(work->space, iteration, i, mode_norm, first);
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
