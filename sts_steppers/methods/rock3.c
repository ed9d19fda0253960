/* An orthogonal method of third order. Its w is still a quadratic, so the stages are ROCK2's in
 * kind: the zero of w serves the linear condition, and alpha the nonlinear one. */
#include <math.h>
#include <stddef.h>

#include "sts_steppers/methods/orthogonal.h"

enum { NEWTON_STEPS = 5 };

static const long double DAMPING = 0.5L;

/* Fits to the family that is of third order with ripples of DAMPING. The order does not rest on
 * them. */
static OrthogonalFamily familyOf(int s) {
  const long double s2 = (long double)s * s;
  const long double u = 1 / fmaxl(s2 - 4, 1);
  const long double real = 1.444L + u * (-13.232L + u * 47.223L);
  const long double imaginary = 12.513L + u * (31.214L + u * 69.915L);
  return (OrthogonalFamily){(real + imaginary * I) / s2,
                            (3.032L + u * (16.347L + u * 34.742L)) / s2};
}

/* The scale at which exp(z) / P has no term in z^3, so that a quadratic w can match it. */
static long double thirdOrderScale(Series p, long double first_guess) {
  const long double r1 = -p.slope; /* the series of 1 / P */
  const long double r2 = -p.slope * r1 - p.quadratic;
  const long double r3 = -p.slope * r2 - p.quadratic * r1 - p.cubic;
  long double x = first_guess;
  for (int i = 0; i < NEWTON_STEPS; i++) {
    x -= (((x / 6 + r1 / 2) * x + r2) * x + r3) / ((x / 2 + r1) * x + r2);
  }
  return x;
}

static StsDesign design(int s) {
  if (s == 2) return extstsTwoStageDesign(DAMPING);
  const OrthogonalFamily family = familyOf(s);
  const Series p = extstsExpandOrthogonal(s, family);
  const long double scale = thirdOrderScale(p, extstsOrthogonalScale(family, p));
  StsDesign made = extstsOrthogonalDesign(family, p, scale);
  /* sum b c^2 = 1/3, with the last two stages at c and c + alpha */
  const long double c = p.slope / scale;
  const long double tau = made.parameters[TAU];
  const long double so_far = p.moment / (scale * scale * scale) + (1 - c) * c * c + 2 * tau * c;
  made.parameters[ALPHA] = (1.0L / 3 - so_far) / tau;
  return made;
}

static void coefficients(int s, const StsDesign* design, StsStage* stages) {
  extstsOrthogonalStages(s, familyOf(s).zeta, design, stages);
}

const StsMethod extstsROCK3 = {"ROCK3", NULL, 0.4295, 200, 10, design, coefficients, 3};
