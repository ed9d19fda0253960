/* Orthogonal Runge-Kutta-Chebyshev (Abdulle and Medovikov, 2001), worked out for any s.
 *
 * With y = 1 - x on [0, 2], the stability polynomial is w(y) P_{s-2}(y), where w = |y - zeta|^2 and
 * the P_j are orthogonal for the weight w^2 / sqrt(1 - x^2). It nearly equioscillates. The step
 * maps h lambda = 0 to y = -offset, the point where the polynomial is of second order.
 *
 * The recurrence of the P_j comes from Chebyshev's by four Christoffel modifications, one for each
 * linear factor of w^2. They are done as differential qd steps, which keep their relative accuracy
 * although everything of interest lies within 1 / s^2 of y = 0. */
#include <complex.h>
#include <math.h>
#include <stddef.h>

#include "sts_steppers/method.h"

enum { OFFSET, SCALE, SIGMA, TAU };
enum { FACTORS = 4, MAX_SECANT_STEPS = 12 };

static const long double DAMPING = 0.95L;

/* s^2 zeta tends to a limit. Its real part makes the first and last ripples equally high; its
 * imaginary part sets that height to DAMPING. */
static long double complex zeroOfW(int s) {
  const long double s2 = (long double)s * s;
  return (3.1L + (3.376L + 2.1L / (s2 - 2)) * I) / s2;
}

/* Monic polynomials: p_j(y) = (y - q_j - e_{j-1}) p_{j-1}(y) - q_{j-1} e_{j-1} p_{j-2}(y). */
typedef struct {
  long double complex q, e;
} QdPair;

/* Multiplies the weight by y, then moves the origin to shift. It runs one pair behind its input. */
typedef struct {
  long double complex shift, d, e;
} Factor;

/* Yields the pairs j = 1, 2, ... in turn, so that no array is needed. */
typedef struct {
  long double complex zeta, correction;
  long double chebyshev_q;
  int factor_count;
  Factor factors[FACTORS];
} Recurrence;

/* Several times as fast as C's division, whose guards against overflow are not needed here. */
static long double complex over(long double complex a, long double complex b) {
  return a * conjl(b) * (1 / (creall(b) * creall(b) + cimagl(b) * cimagl(b)));
}

/* Chebyshev's pairs, q = 1, 1/2, 1/2, ... and e = 1/2, with the origin moved to zeta. */
static QdPair nextChebyshevPair(Recurrence* r) {
  const long double complex q = r->chebyshev_q + r->correction;
  const long double complex ratio = over(0.5L, q);
  const QdPair pair = {q, r->chebyshev_q * ratio};
  r->correction = r->correction * ratio - r->zeta;
  r->chebyshev_q = 0.5L;
  return pair;
}

static QdPair nextPair(Recurrence* r) {
  QdPair pair = nextChebyshevPair(r);
  for (Factor* f = r->factors; f < r->factors + r->factor_count; f++) {
    const long double complex q = f->d + f->e;
    const long double complex ratio = over(pair.q, q);
    const QdPair modified = {q, f->e * ratio};
    f->d = f->d * ratio - f->shift;
    f->e = pair.e;
    pair = modified;
  }
  return pair;
}

/* The origin visits each zero of w twice and ends at -offset, where the pairs are real again. */
static Recurrence startRecurrence(int s, long double offset) {
  const long double complex zeta = zeroOfW(s);
  const long double complex origins[FACTORS + 1] = {zeta, conjl(zeta), zeta, conjl(zeta), -offset};
  Recurrence r = {.zeta = zeta, .correction = -zeta, .chebyshev_q = 1};
  for (int i = 0; i < FACTORS; i++) {
    const long double complex shift = origins[i + 1] - origins[i];
    const QdPair first = nextPair(&r);
    r.factors[r.factor_count++] = (Factor){shift, first.q - shift, first.e};
  }
  return r;
}

/* 1 + slope u + quadratic u^2 + ..., in u = -offset - y. */
typedef struct {
  long double slope, quadratic;
} Series;

/* With P_j = 1 at u = 0: P_j - P_{j-1} = (e_{j-1} (P_{j-1} - P_{j-2}) + u P_{j-1}) / q_j. */
static Series expandP(int s, long double offset) {
  Recurrence recurrence = startRecurrence(s, offset);
  Series p = {0, 0};
  Series change = {0, 0};
  long double last_e = 0;
  for (int j = 1; j <= s - 2; j++) {
    const QdPair pair = nextPair(&recurrence);
    change.slope = (last_e * change.slope + 1) / creall(pair.q);
    change.quadratic = (last_e * change.quadratic + p.slope) / creall(pair.q);
    p.slope += change.slope;
    p.quadratic += change.quadratic;
    last_e = creall(pair.e);
  }
  return p;
}

typedef struct {
  long double offset;
  Series p;
  long double scale;  /* (log w P)', so that h lambda = scale u */
  long double defect; /* (log w P)'' / scale^2, which is 0 for second order */
} Trial;

static Trial tryOffset(int s, long double offset) {
  const Series p = expandP(s, offset);
  const long double complex inverse_zero = 1 / (zeroOfW(s) + offset);
  const long double scale = p.slope + 2 * creall(inverse_zero);
  const long double log_curvature =
      2 * p.quadratic - p.slope * p.slope - 2 * creall(inverse_zero * inverse_zero);
  return (Trial){offset, p, scale, log_curvature / (scale * scale)};
}

/* The first guess and the first slope are fits for large s. */
static Trial findSecondOrderOffset(int s) {
  const long double s2 = (long double)s * s;
  Trial before = tryOffset(s, (0.20184753L + (0.7635L + 8 / s2) / s2) / s2);
  Trial last = tryOffset(s, before.offset * (1 + before.defect / (0.034265L + 0.21L / s2)));
  for (int i = 0; i < MAX_SECANT_STEPS && fabsl(last.defect) > 1e-10L; i++) {
    const long double slope = (last.defect - before.defect) / (last.offset - before.offset);
    before = last;
    last = tryOffset(s, last.offset - last.defect / slope);
  }
  return last;
}

static StsDesign design(int s) {
  /* Two stages leave no choice: w = 1 + z + z^2 / 2, up to where it is back at DAMPING. */
  if (s == 2) return (StsDesign){1 + sqrtl(2 * DAMPING - 1), {[SIGMA] = 0.5L, [TAU] = 0.5L}};
  const Trial found = findSecondOrderOffset(s);
  /* w = 1 + 2 sigma z + tau z^2 from the order conditions, which the defect then cannot spoil. */
  const long double c = found.p.slope / found.scale;
  const long double sigma = (1 - c) / 2;
  const long double tau = 0.5L - 2 * sigma * c - found.p.quadratic / (found.scale * found.scale);
  return (StsDesign){
      (2 + found.offset) * found.scale,
      {[OFFSET] = found.offset, [SCALE] = found.scale, [SIGMA] = sigma, [TAU] = tau}};
}

/* z_j = z_{j-1} + momentum (z_{j-1} - z_{j-2}) + h mu_tilde f_{j-1}, rounded to mu + nu = 1. */
static StsStage makeStage(long double momentum, long double mu_tilde) {
  const sunrealtype nu = 1 - (sunrealtype)(1 + momentum);
  return (StsStage){.mu = 1 - nu, .nu = nu, .mu_tilde = (sunrealtype)mu_tilde};
}

static void coefficients(int s, const StsDesign* design, StsStage* stages) {
  Recurrence recurrence = startRecurrence(s, design->parameters[OFFSET]);
  long double last_e = 0;
  for (int j = 1; j <= s - 2; j++) {
    const QdPair pair = nextPair(&recurrence);
    const long double q = creall(pair.q);
    stages[j] = makeStage(last_e / q, 1 / (q * design->parameters[SCALE]));
    last_e = creall(pair.e);
  }
  /* The two finishing stages multiply by w. */
  const long double sigma = design->parameters[SIGMA];
  const long double tau = design->parameters[TAU];
  stages[s - 1] = makeStage(0, sigma);
  stages[s] = makeStage(1 - tau / (sigma * sigma), tau / sigma);
}

const StsMethod extstsROCK2 = {"ROCK2", NULL, 0.807, 200, 10, design, coefficients};
