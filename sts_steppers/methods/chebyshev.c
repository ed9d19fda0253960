/* Damped Chebyshev steps of first order, with R(z) = T_s(w0 + w1 z) / T_s(w0). They reach 2.4 times
 * as far as ROCK2's, and serve only as the links of the chain, which cancels their error. */
#include <math.h>
#include <stddef.h>

#include "sts_steppers/method.h"

enum { W0, W1 };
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
  const long double w0 = coshl(low / s);
  const long double w1 = sinhl(low / s) / (s * tanhl(low));
  return (StsDesign){(1 + w0) / w1, {[W0] = w0, [W1] = w1}};
}

static void coefficients(int s, const StsDesign* design, StsStage* stages) {
  const long double w0 = design->parameters[W0];
  const long double w1 = design->parameters[W1];
  long double ratio = 1 / w0; /* T_{j-1}(w0) / T_j(w0) */
  stages[1] = (StsStage){.mu = 1, .mu_tilde = (sunrealtype)(w1 * ratio)};
  for (int j = 2; j <= s; j++) {
    ratio = 1 / (2 * w0 - ratio);
    const sunrealtype mu = (sunrealtype)(2 * w0 * ratio);
    stages[j] = (StsStage){.mu = mu, .nu = 1 - mu, .mu_tilde = (sunrealtype)(2 * w1 * ratio)};
  }
}

const StsMethod extstsChebyshev = {"Chebyshev", NULL, 1.921, 2000, 100, design, coefficients, 1};
