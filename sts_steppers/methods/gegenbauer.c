#include "sts_steppers/methods/gegenbauer.h"

enum { LAMBDA, W0, W1 };

/* P_j and its first two derivatives at w0, and b_j. */
typedef struct {
  long double value, slope, curvature, b;
} Term;

StsDesign extstsGegenbauerDesign(long double lambda, long double w0, long double w1) {
  /* The interval ends where the argument w0 + w1 z reaches -1. */
  return (StsDesign){(1 + w0) / w1, {[LAMBDA] = lambda, [W0] = w0, [W1] = w1}};
}

/* P_j(x) = (1 + beta_j) x P_{j-1}(x) - beta_j P_{j-2}(x) */
static long double recurrenceBeta(int j, long double lambda) {
  return (j - 1) / (j - 1 + 2 * lambda);
}

static Term nextTerm(Term last, Term before, long double beta, long double x) {
  Term next;
  next.value = (1 + beta) * x * last.value - beta * before.value;
  next.slope = (1 + beta) * (last.value + x * last.slope) - beta * before.slope;
  next.curvature = (1 + beta) * (2 * last.slope + x * last.curvature) - beta * before.curvature;
  next.b = next.curvature / (next.slope * next.slope); /* makes stage j second order */
  return next;
}

void extstsGegenbauerCoefficients(int s, const StsDesign* design, StsStage* stages) {
  const long double lambda = design->parameters[LAMBDA];
  const long double w0 = design->parameters[W0];
  const long double w1 = design->parameters[W1];
  Term before = {1, 0, 0, 0};
  Term last = {w0, 1, 0, 0};
  before.b = last.b = nextTerm(last, before, recurrenceBeta(2, lambda), w0).b; /* b_0 = b_1 = b_2 */

  stages[1] = (StsStage){.mu = 1, .mu_tilde = (sunrealtype)(last.b * w1)};
  for (int j = 2; j <= s; j++) {
    const long double beta = recurrenceBeta(j, lambda);
    const Term term = nextTerm(last, before, beta, w0);
    const long double growth = (1 + beta) * term.b / last.b;
    const long double a_last = 1 - last.b * last.value;
    StsStage* stage = &stages[j];
    stage->mu = (sunrealtype)(growth * w0);
    stage->nu = (sunrealtype)(-beta * term.b / before.b);
    stage->kappa = 1 - stage->mu - stage->nu; /* from the rounded values, so constants stay put */
    stage->mu_tilde = (sunrealtype)(growth * w1);
    stage->gamma_tilde = (sunrealtype)(-a_last * growth * w1);
    before = last;
    last = term;
  }
}

/* Stage j gets the polynomial Q_j = P_j(w0 + w1 z) / P_j(w0). Returns the last term. */
static Term setPlainStages(int s, const StsDesign* design, StsStage* stages) {
  const long double w0 = design->parameters[W0];
  const long double w1 = design->parameters[W1];
  Term before = {1, 0, 0, 0};
  Term last = {w0, 1, 0, 0};
  stages[1] = (StsStage){.mu = 1, .mu_tilde = (sunrealtype)(w1 / w0)};
  for (int j = 2; j <= s; j++) {
    const long double beta = recurrenceBeta(j, design->parameters[LAMBDA]);
    const Term term = nextTerm(last, before, beta, w0);
    const long double growth = (1 + beta) * last.value / term.value;
    const sunrealtype mu = (sunrealtype)(growth * w0);
    stages[j] = (StsStage){.mu = mu, .nu = 1 - mu, .mu_tilde = (sunrealtype)(growth * w1)};
    before = last;
    last = term;
  }
  return last;
}

void extstsGegenbauerFirstOrderCoefficients(int s, const StsDesign* design, StsStage* stages) {
  setPlainStages(s, design, stages);
}

/* Stage j has the polynomial a + (1 - a) Q_j. */
void extstsGegenbauerLeanCoefficients(int s, const StsDesign* design, StsStage* stages) {
  const Term last = setPlainStages(s, design, stages);
  const long double a = 1 - last.b * last.value;
  stages[1].mu_tilde = (sunrealtype)((1 - a) * design->parameters[W1] / design->parameters[W0]);
  for (int j = 2; j <= s; j++) stages[j].gamma_tilde = (sunrealtype)(-a * stages[j].mu_tilde);
}
