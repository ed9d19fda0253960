#include "sts_steppers/power_iteration.h"

#include <tgmath.h>

/* The top of a diffusion spectrum is dense, so the estimate creeps up. Once it gains less than
 * this an iteration, it is within 5% in up to three dimensions. */
static const sunrealtype SETTLED = SUN_RCONST(0.002);

/* Scales v to a largest entry of 1. Returns the entry that was largest. */
static sunrealtype normalise(N_Vector v) {
  const sunrealtype largest = N_VMaxNorm(v);
  if (isnormal(largest)) N_VScale(1 / largest, v, v);
  return largest;
}

/* Needs entries of at most 1, so that the squares cannot overflow. */
static sunrealtype twoNorm(N_Vector v) { return sqrt(N_VDotProd(v, v)); }

/* Noise with every wavelength in it, made without indices, which a general vector does not have:
 * each pass of the chaotic map x -> 2 x^2 - 1 doubles the differences between neighbours. */
static void makeNoise(N_Vector y, N_Vector f, N_Vector noise, N_Vector scratch) {
  /* Enough to roughen a very fine grid, and too few to bring up rounding errors. */
  const int passes = (int)(SUN_RCONST(-0.4) * log2(SUN_UNIT_ROUNDOFF));
  N_VScale(1, y, noise);
  if (!isnormal(normalise(noise))) {
    N_VScale(1, f, noise);
    normalise(noise);
  }
  N_VScale(SUN_RCONST(0.61), noise, noise); /* away from the fixed points, and from symmetry */
  N_VAddConst(noise, SUN_RCONST(0.23), noise);
  for (int i = 0; i < passes; i++) {
    N_VProd(noise, noise, scratch);
    N_VScale(2, scratch, noise);
    N_VAddConst(noise, -1, noise);
  }
}

/* Returns the 2-norm of the first mode. */
static sunrealtype startMode(const PowerIteration* iteration, const Workspace* work) {
  if (iteration->warm && isnormal(normalise(iteration->mode))) {
    const sunrealtype norm = twoNorm(iteration->mode);
    if (isnormal(norm)) return norm;
  }
  makeNoise(iteration->y, work->f0, iteration->mode, work->z[0]);
  return twoNorm(iteration->mode);
}

/* Sized by y where the mode lives, since the unknowns may have very different units. */
static sunrealtype chooseNudge(const Diffusion* diffusion, const PowerIteration* iteration) {
  const Workspace* work = &diffusion->work;
  N_VAbs(iteration->y, work->z[0]);
  N_VAbs(work->f0, work->z[1]);
  extstsLinearSum(diffusion->kernel, 1, work->z[0], fabs(iteration->h), work->z[1], work->z[0]);
  N_VProd(work->z[0], iteration->mode, work->z[1]);
  const sunrealtype part = sqrt(SUN_UNIT_ROUNDOFF);
  sunrealtype nudge = part * N_VMaxNorm(work->z[1]);
  if (!isnormal(nudge)) nudge = part * N_VMaxNorm(work->z[0]);
  return isnormal(nudge) ? nudge : part;
}

/* work.z[1] = fD(base + nudge mode) - fD(base), where base is y or just above it. */
static int difference(Diffusion* diffusion, const PowerIteration* iteration, sunrealtype nudge) {
  const Kernel* kernel = diffusion->kernel;
  N_Vector base = iteration->y;
  N_Vector f_base = diffusion->work.f0;
  N_Vector nudged = diffusion->work.z[0];
  N_Vector image = diffusion->work.z[1];
  if (iteration->upwards_only) { /* the mode's vector is used up */
    base = diffusion->work.z[0];
    nudged = f_base = iteration->mode;
    N_VAbs(iteration->mode, base);
    extstsLinearSum(kernel, 1, iteration->y, 2 * nudge, base, base);
  }
  extstsLinearSum(kernel, 1, base, nudge, iteration->mode, nudged);
  int flag = extstsEvaluate(diffusion, iteration->t, nudged, image);
  if (!flag && iteration->upwards_only)
    flag = extstsEvaluate(diffusion, iteration->t, base, f_base);
  if (!flag) extstsLinearSum(kernel, 1, image, -1, f_base, image);
  return flag;
}

int extstsPowerIterate(Diffusion* diffusion, const PowerIteration* iteration, sunrealtype* radius) {
  N_Vector image = diffusion->work.z[1];
  sunrealtype mode_norm = startMode(iteration, &diffusion->work);
  sunrealtype previous = 0;
  for (int i = 1; i <= iteration->max_iterations; i++) {
    sunrealtype nudge = chooseNudge(diffusion, iteration);
    if (i == 1 && iteration->gentle_start) nudge *= SUN_UNIT_ROUNDOFF;
    const int flag = difference(diffusion, iteration, nudge);
    if (flag) return flag;
    const sunrealtype largest = normalise(image);
    const sunrealtype image_norm = twoNorm(image);
    const sunrealtype estimate = largest / nudge * (image_norm / mode_norm);
    if (!isnormal(estimate)) {
      *radius = isfinite(estimate) ? 0 : NAN;
      return 0;
    }
    extstsCopy(diffusion->kernel, image, iteration->mode);
    mode_norm = image_norm;
    *radius = fmax(estimate, previous); /* a complex pair makes the estimates swing */
    if (i >= iteration->min_iterations && fabs(estimate - previous) <= SETTLED * estimate) break;
    previous = estimate;
  }
  return 0;
}
