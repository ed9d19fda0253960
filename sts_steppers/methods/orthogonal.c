/* The recurrence of the P_j comes from Chebyshev's by four Christoffel modifications, one for each
 * linear factor of w^2. They are done as differential qd steps, which keep their relative accuracy
 * although everything of interest lies within 1 / s^2 of y = 0. */
#include "sts_steppers/methods/orthogonal.h"

#include <tgmath.h>

enum { FACTORS = 4 };

/* Those steps need no guard digits, and in long double would take a third of a small run's time. */
#ifdef SUNDIALS_EXTENDED_PRECISION
typedef long double Real;
typedef long double complex Complex;
#else
typedef double Real;
typedef double complex Complex;
#endif

/* Monic polynomials: p_j(y) = (y - q_j - e_{j-1}) p_{j-1}(y) - q_{j-1} e_{j-1} p_{j-2}(y). */
typedef struct {
  Complex q, e;
} QdPair;

/* Multiplies the weight by y, then moves the origin to shift. It runs one pair behind its input. */
typedef struct {
  Complex shift, d, e;
} Factor;

/* Yields the pairs j = 1, 2, ... in turn, so that no array is needed. */
typedef struct {
  Complex zeta, correction;
  Real chebyshev_q;
  int factor_count;
  Factor factors[FACTORS];
} Recurrence;

/* Several times as fast as C's division, whose guards against overflow are not needed here. */
static Complex over(Complex a, Complex b) {
  return a * conj(b) * (1 / (creal(b) * creal(b) + cimag(b) * cimag(b)));
}

/* Chebyshev's pairs, q = 1, 1/2, 1/2, ... and e = 1/2, with the origin moved to zeta. */
static QdPair nextChebyshevPair(Recurrence* r) {
  const Complex q = r->chebyshev_q + r->correction;
  const Complex ratio = over((Real)0.5, q);
  const QdPair pair = {q, r->chebyshev_q * ratio};
  r->correction = r->correction * ratio - r->zeta;
  r->chebyshev_q = (Real)0.5;
  return pair;
}

static QdPair nextPair(Recurrence* r) {
  QdPair pair = nextChebyshevPair(r);
  for (Factor* f = r->factors; f < r->factors + r->factor_count; f++) {
    const Complex q = f->d + f->e;
    const Complex ratio = over(pair.q, q);
    const QdPair modified = {q, f->e * ratio};
    f->d = f->d * ratio - f->shift;
    f->e = pair.e;
    pair = modified;
  }
  return pair;
}

/* The origin visits each zero of w twice and ends at -offset, where the pairs are real again. */
static Recurrence startRecurrence(Complex zeta, Real offset) {
  const Complex origins[FACTORS + 1] = {zeta, conj(zeta), zeta, conj(zeta), -offset};
  Recurrence r = {.zeta = zeta, .correction = -zeta, .chebyshev_q = 1};
  for (int i = 0; i < FACTORS; i++) {
    const Complex shift = origins[i + 1] - origins[i];
    const QdPair first = nextPair(&r);
    r.factors[r.factor_count++] = (Factor){shift, first.q - shift, first.e};
  }
  return r;
}

/* With P_j = 1 at u = 0: P_j - P_{j-1} = (e_{j-1} (P_{j-1} - P_{j-2}) + u P_{j-1}) / q_j. */
Series extstsExpandOrthogonal(int s, OrthogonalFamily family) {
  Recurrence recurrence = startRecurrence((Complex)family.zeta, (Real)family.offset);
  Series p = {0};
  Series change = {0};
  long double last_e = 0;
  for (int j = 1; j <= s - 2; j++) {
    const QdPair pair = nextPair(&recurrence);
    const long double over_q = 1.0L / creal(pair.q);
    change = (Series){(last_e * change.slope + 1) * over_q,
                      (last_e * change.quadratic + p.slope) * over_q,
                      (last_e * change.cubic + p.quadratic) * over_q,
                      (last_e * change.moment + p.slope * p.slope) * over_q};
    p = (Series){p.slope + change.slope, p.quadratic + change.quadratic, p.cubic + change.cubic,
                 p.moment + change.moment};
    last_e = creal(pair.e);
  }
  return p;
}

long double extstsOrthogonalScale(OrthogonalFamily family, Series p) {
  return p.slope + 2 * creal(1 / (family.zeta + family.offset));
}

StsDesign extstsOrthogonalDesign(OrthogonalFamily family, Series p, long double scale) {
  const long double c = p.slope / scale;
  const long double sigma = (1 - c) / 2;
  const long double tau = 0.5L - 2 * sigma * c - p.quadratic / (scale * scale);
  return (StsDesign){
      (2 + family.offset) * scale,
      {[SCALE] = scale, [SIGMA] = sigma, [TAU] = tau, [ALPHA] = sigma, [OFFSET] = family.offset}};
}

StsDesign extstsTwoStageDesign(long double damping) {
  return (StsDesign){1 + sqrt(2 * damping - 1), {[SIGMA] = 0.5L, [TAU] = 0.5L, [ALPHA] = 0.5L}};
}

/* z_j = z_{j-1} + momentum (z_{j-1} - z_{j-2}) + h mu_tilde f_{j-1}, rounded to mu + nu = 1. */
static StsStage makeStage(long double momentum, long double mu_tilde) {
  const sunrealtype nu = 1 - (sunrealtype)(1 + momentum);
  return (StsStage){.mu = 1 - nu, .nu = nu, .mu_tilde = (sunrealtype)mu_tilde};
}

void extstsOrthogonalStages(int s, long double complex zeta, const StsDesign* design,
                            StsStage* stages) {
  const long double* given = design->parameters;
  Recurrence recurrence = startRecurrence((Complex)zeta, (Real)given[OFFSET]);
  long double last_e = 0;
  for (int j = 1; j <= s - 2; j++) {
    const QdPair pair = nextPair(&recurrence);
    const long double q = creal(pair.q);
    stages[j] = makeStage(last_e / q, 1 / (q * given[SCALE]));
    last_e = creal(pair.e);
  }
  const long double last_weight = given[TAU] / given[ALPHA];
  stages[s - 1] = makeStage(0, given[ALPHA]);
  stages[s] = makeStage((2 * given[SIGMA] - last_weight) / given[ALPHA] - 1, last_weight);
}
