#include "arkode_extsts/policy/smoothness.h"

#include <tgmath.h>

/* At the usual resolution, a step is typically this share of the time in which y'' changes. */
static const sunrealtype USUAL_SHARE = SUN_RCONST(0.05);

/* Modes that are slower than this are too well resolved to grow much. */
static const sunrealtype UNRESOLVED_H_LAMBDA = SUN_RCONST(40.0) / 3;

/* y''' may pass through zero. At this bound the final error goes with the tolerance. */
sunrealtype extstsLeastRelief(const Scheme* scheme, sunrealtype resolution) {
  const bool is_due = !scheme->table && scheme->method->order > 2 && resolution > USUAL_RESOLUTION;
  return is_due ? cbrt(USUAL_RESOLUTION / resolution) : 1;
}

/* h^2 y'' */
static sunrealtype curvatureOf(const Scheme* scheme, sunrealtype estimate) {
  return 8 * estimate / scheme->sts_scale;
}

sunrealtype extstsRelieve(const Scheme* scheme, sunrealtype error, sunrealtype least_relief,
                          Smoothness smoothness) {
  const sunrealtype curvature = curvatureOf(scheme, smoothness.estimate);
  const bool is_smooth = smoothness.is_foretold && smoothness.surprise < USUAL_SHARE * curvature;
  if (least_relief == 1 || !is_smooth) return error;
  const sunrealtype relief = fmax(smoothness.surprise / (USUAL_SHARE * curvature), least_relief);
  return fmin(error, pow(relief * error, SUN_RCONST(2.0) / 3));
}

/* Noise in y1 shows four times over in the curvature, and h lambda times in the surprise. */
sunrealtype extstsSuspectedNoise(const Scheme* scheme, Smoothness smoothness) {
  return fmin(curvatureOf(scheme, smoothness.estimate) / 4,
              smoothness.surprise / UNRESOLVED_H_LAMBDA);
}

sunrealtype extstsUnforetoldNoise(const Scheme* scheme, sunrealtype estimate) {
  return curvatureOf(scheme, estimate) / UNRESOLVED_H_LAMBDA;
}
