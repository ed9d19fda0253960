/* Runge-Kutta-Chebyshev (Sommeijer, Shampine and Verwer, 1998), with damping 2/13. */
#include <math.h>

#include "sts_steppers/methods/gegenbauer.h"

static StsDesign design(int s) {
  const long double w0 = 1 + 2 / (13.0L * s * s);
  /* With w0 = cosh(theta): T_s = cosh(s theta), and (w0^2 - 1) T_s'' = s^2 T_s - w0 T_s'. */
  const long double sinh2 = (w0 - 1) * (w0 + 1);
  const long double theta = asinhl(sqrtl(sinh2));
  const long double slope = s * sinhl(s * theta) / sqrtl(sinh2);
  const long double curvature = ((long double)s * s * coshl(s * theta) - w0 * slope) / sinh2;
  return extstsGegenbauerDesign(0, w0, slope / curvature);
}

const StsMethod extstsRKC2 = {"RKC2", "ARKODE_LSRK_RKC_2",          0.653, 2000, 100,
                              design, extstsGegenbauerCoefficients, 2};
const StsMethod extstsRKC2Lean = {
    "RKC2_LEAN", NULL, 0.653, 2000, 100, design, extstsGegenbauerLeanCoefficients, 2};
