/* Damped Chebyshev steps of first order, with R(z) = T_s(w0 + w1 z) / T_s(w0). They reach 2.4 times
 * as far as ROCK2's, and serve only as the links of the chain, which cancels their error. */
#include <math.h>

#include "sts_steppers/methods/gegenbauer.h"

enum { BISECTIONS = 64 };

/* The z^2 term of R. The chain's weights rest on it, so it is the same for every s. */
static const long double CURVATURE = 0.17211L;

/* With w0 = cosh(damping / s). */
static long double curvatureAt(int s, long double damping) {
  const long double coth = 1 / tanhl(damping);
  return coth * (coth - 1 / (s * tanhl(damping / s))) / 2;
}

static StsDesign design(int s) {
  long double low = 0, high = 2;
  for (int i = 0; i < BISECTIONS; i++) {
    const long double middle = (low + high) / 2;
    if (curvatureAt(s, middle) < CURVATURE) {
      low = middle;
    } else {
      high = middle;
    }
  }
  return extstsGegenbauerDesign(0, coshl(low / s), sinhl(low / s) / (s * tanhl(low)));
}

const StsMethod extstsChebyshev = {
    "Chebyshev", NULL, 1.921, 2000, 100, design, extstsGegenbauerFirstOrderCoefficients, 1};
