/* A Chebyshev method of third order whose stages are of second order, as RKC2's are. That keeps its
 * errors small in a front and beside a moving wall value, and its rounding errors near s^2.
 *
 * With x = 1 + w z, the stability polynomial is R = sum of g_j T_j(x). Clenshaw's recurrence sums
 * (R - 1) / z = sum of a_k U_k(x) as D_j = a_{s-j} + 2 x D_{j-1} - D_{j-2}. Stage j is
 * 1 + scale_j z D_j, with the scale that gives it second order. Then R's third order holds for
 * nonlinear problems too. */
#include <stddef.h>

#include "sts_steppers/method.h"

extern const StsMethod extstsRKC2;

enum { CONDITIONS = 4 };

static const long double DAMPING = 0.5L;

/* A fit to the longest intervals with ripples of DAMPING. The order does not rest on it. */
static StsDesign design(int s) {
  return s == 2 ? extstsRKC2.design(s) : (StsDesign){.bound = 0.4296L * s * s - 1.8L};
}

/* g_j is an even polynomial in j / s with the trapezoidal rule's weights, and DAMPING more at
 * j = s, which makes the ripples. */
typedef struct {
  int s;
  long double powers[CONDITIONS];
} Density;

static long double ruleWeight(int j, int s) { return j == 0 || j == s ? 0.5L / s : 1.0L / s; }

static long double squaredShare(int j, int s) { return (long double)j * j / s / s; }

static long double weightAt(const Density* density, int j) {
  const int s = density->s;
  long double value = 0;
  for (int i = CONDITIONS - 1; i >= 0; i--) value = value * squaredShare(j, s) + density->powers[i];
  return ruleWeight(j, s) * value + (j == s ? DAMPING : 0);
}

/* Row k says that R's derivative number k is 1 at z = 0. Its last entry is the right-hand side. */
typedef long double Conditions[CONDITIONS][CONDITIONS + 1];

static void stateConditions(int s, long double w, Conditions rows) {
  for (int j = 0; j <= s; j++) {
    long double derivative = 1; /* of T_j(1 + w z) */
    for (int k = 0; k < CONDITIONS; k++) {
      long double term = ruleWeight(j, s) * derivative;
      for (int i = 0; i < CONDITIONS; i++) {
        rows[k][i] += term;
        term *= squaredShare(j, s);
      }
      if (j == s) rows[k][CONDITIONS] = 1 - DAMPING * derivative;
      derivative *= w * (j - k) * (j + k) / (2 * k + 1);
    }
  }
}

/* The matrix is one of moments, so it needs no pivots. */
static Density thirdOrderDensity(int s, long double w) {
  Conditions rows = {{0}};
  stateConditions(s, w, rows);
  for (int k = 0; k < CONDITIONS; k++) {
    for (int other = 0; other < CONDITIONS; other++) {
      const long double factor = other == k ? 0 : rows[other][k] / rows[k][k];
      for (int i = k; i <= CONDITIONS; i++) rows[other][i] -= factor * rows[k][i];
    }
  }
  Density density = {.s = s};
  for (int k = 0; k < CONDITIONS; k++) density.powers[k] = rows[k][CONDITIONS] / rows[k][k];
  return density;
}

/* D_j = value + slope z + ... */
typedef struct {
  long double a, value, slope, scale;
  long double weights_used; /* the sum of g_i over i > s - j */
} Partial;

static Partial nextPartial(const Density* density, long double w, int j, Partial last,
                           Partial before) {
  const long double weight = weightAt(density, density->s + 1 - j);
  Partial next = {w * (weight + 2 * last.weights_used), .weights_used = last.weights_used + weight};
  next.value = next.a + 2 * last.value - before.value;
  next.slope = 2 * (w * last.value + last.slope) - before.slope;
  next.scale = 2 * next.slope / (next.value * next.value);
  return next;
}

static void setClenshawStages(int s, long double w, StsStage* stages) {
  const Density density = thirdOrderDensity(s, w);
  Partial before = {0};
  Partial last = nextPartial(&density, w, 1, before, before);
  Partial next = nextPartial(&density, w, 2, last, before);

  /* No Euler step is of second order. At this scale, the first two stages' errors cancel. */
  const long double first_squared = (s - 1) * last.value * last.value / (s - 2);
  next.scale = 2 * next.slope / (first_squared + next.value * next.value);
  before.scale = last.scale = next.scale;
  stages[1] = (StsStage){.mu = 1, .mu_tilde = (sunrealtype)(last.scale * last.value)};
  for (int j = 2; j <= s; j++) {
    if (j > 2) next = nextPartial(&density, w, j, last, before);
    const long double growth = 2 * next.scale / last.scale;
    StsStage* stage = &stages[j];
    stage->mu = (sunrealtype)growth;
    stage->nu = (sunrealtype)(-next.scale / before.scale);
    stage->kappa = 1 - stage->mu - stage->nu; /* from the rounded values, so constants stay put */
    stage->mu_tilde = (sunrealtype)(growth * w);
    stage->gamma_tilde = (sunrealtype)(next.scale * next.a - growth * w);
    before = last;
    last = next;
  }
}

/* Three stages serve where nothing is stiff. Ralston's have the least error there. */
static void setRalstonStages(StsStage* stages) {
  const sunrealtype share = SUN_RCONST(4.0) / 9;
  stages[1] = (StsStage){.mu = 1, .mu_tilde = SUN_RCONST(0.5)};
  stages[2] = (StsStage){.kappa = 1, .mu_tilde = SUN_RCONST(0.75)};
  stages[3] = (StsStage){share, 0, 1 - share, share, share / 2};
}

static void coefficients(int s, const StsDesign* given, StsStage* stages) {
  if (s == 2) {
    extstsRKC2.coefficients(s, given, stages);
  } else if (s == 3) {
    setRalstonStages(stages);
  } else {
    setClenshawStages(s, 2 / given->bound, stages);
  }
}

const StsMethod extstsRKC3 = {"RKC3", NULL, 0.4296, 2000, 100, design, coefficients, 3};
