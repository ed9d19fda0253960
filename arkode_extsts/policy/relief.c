#include "arkode_extsts/policy/relief.h"

#include <tgmath.h>

/* The estimate is scaled for this resolution, at which a step is typically this share of the time
 * in which y'' changes. */
static const sunrealtype USUAL_RESOLUTION = 10000;
static const sunrealtype USUAL_SHARE = SUN_RCONST(0.05);

/* y''' may pass through zero. At this bound the final error goes with the tolerance. */
sunrealtype extstsLeastRelief(const Scheme* scheme, sunrealtype resolution) {
  const bool is_due = !scheme->table && scheme->method->order > 2 && resolution > USUAL_RESOLUTION;
  return is_due ? cbrt(USUAL_RESOLUTION / resolution) : 1;
}

sunrealtype extstsRelieve(const Scheme* scheme, sunrealtype error, sunrealtype least_relief,
                          Smoothness smoothness) {
  const sunrealtype curvature = 8 * smoothness.estimate / scheme->sts_scale; /* h^2 y'' */
  if (least_relief == 1 || !(smoothness.surprise < USUAL_SHARE * curvature)) return error;
  const sunrealtype relief = fmax(smoothness.surprise / (USUAL_SHARE * curvature), least_relief);
  return fmin(error, pow(relief * error, SUN_RCONST(2.0) / 3));
}
