/* Orthogonal Runge-Kutta-Chebyshev of second order (Abdulle and Medovikov, 2001), for any s. */
#include <math.h>
#include <stddef.h>

#include "sts_steppers/methods/orthogonal.h"

enum { MAX_SECANT_STEPS = 12 };

static const long double DAMPING = 0.95L;

/* s^2 zeta tends to a limit. Its real part makes the first and last ripples equally high; its
 * imaginary part sets that height to DAMPING. */
static long double complex zeroOfW(int s) {
  const long double s2 = (long double)s * s;
  return (3.1L + (3.376L + 2.1L / (s2 - 2)) * I) / s2;
}

typedef struct {
  long double offset;
  Series p;
  long double scale;
  long double defect; /* (log w P)'' / scale^2, which is 0 for second order */
} Trial;

static Trial tryOffset(int s, long double offset) {
  const OrthogonalFamily family = {zeroOfW(s), offset};
  const Series p = extstsExpandOrthogonal(s, family);
  const long double complex inverse_zero = 1 / (family.zeta + offset);
  const long double scale = extstsOrthogonalScale(family, p);
  const long double log_curvature =
      2 * p.quadratic - p.slope * p.slope - 2 * creall(inverse_zero * inverse_zero);
  return (Trial){offset, p, scale, log_curvature / (scale * scale)};
}

/* The first guess and the first slope are fits for large s. */
static Trial findSecondOrderOffset(int s) {
  const long double s2 = (long double)s * s;
  Trial before = tryOffset(s, (0.20184753L + (0.7635L + 8 / s2) / s2) / s2);
  if (fabsl(before.defect) < 1e-8L) return before;
  Trial last = tryOffset(s, before.offset * (1 + before.defect / (0.034265L + 0.21L / s2)));
  for (int i = 0; i < MAX_SECANT_STEPS && fabsl(last.defect) > 1e-10L; i++) {
    const long double slope = (last.defect - before.defect) / (last.offset - before.offset);
    before = last;
    last = tryOffset(s, last.offset - last.defect / slope);
  }
  return last;
}

static StsDesign design(int s) {
  if (s == 2) return extstsTwoStageDesign(DAMPING);
  const Trial found = findSecondOrderOffset(s);
  return extstsOrthogonalDesign((OrthogonalFamily){zeroOfW(s), found.offset}, found.p, found.scale);
}

static void coefficients(int s, const StsDesign* design, StsStage* stages) {
  extstsOrthogonalStages(s, zeroOfW(s), design, stages);
}

const StsMethod extstsROCK2 = {"ROCK2", NULL, 0.807, 200, 10, design, coefficients, 2};
