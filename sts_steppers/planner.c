#include "sts_steppers/planner.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

/* A time step alternates between a few stage counts, one for each STS step of the table. */
enum { KEPT_PLANS = 12 };

/* Many stages do not close the gaps: their weights are uneven, so a jump between close stages can
 * still leave an error that the middle stage does not show. */
static const sunrealtype LEAST_GAP = SUN_RCONST(0.3);

struct StsPlanner {
  const StsMethod* method;
  int max_stages;
  StsDesign* designs; /* by stage count; not cleared, which would show in a small run */
  StsPlan plans[KEPT_PLANS];
  int oldest_plan;
  bool has_design[];
};

StsPlanner* extstsPlannerCreate(const StsMethod* method, int max_stages) {
  const size_t count = (size_t)max_stages + 1;
  StsPlanner* planner = calloc(1, sizeof *planner + count * sizeof(bool));
  if (!planner) return NULL;
  planner->method = method;
  planner->max_stages = max_stages;
  planner->designs = malloc(count * sizeof(StsDesign));
  StsPlan* plans = planner->plans;
  plans[0].stages = malloc(KEPT_PLANS * count * sizeof(StsStage));
  plans[0].c = malloc(KEPT_PLANS * count * sizeof(sunrealtype));
  if (!planner->designs || !plans[0].stages || !plans[0].c) {
    extstsPlannerFree(planner);
    return NULL;
  }
  for (int i = 1; i < KEPT_PLANS; i++) {
    plans[i].stages = plans[i - 1].stages + count;
    plans[i].c = plans[i - 1].c + count;
  }
  return planner;
}

void extstsPlannerFree(StsPlanner* planner) {
  if (!planner) return;
  free(planner->plans[0].stages);
  free(planner->plans[0].c);
  free(planner->designs);
  free(planner);
}

int extstsStageCap(const StsPlanner* planner) { return planner->max_stages; }

static const StsDesign* designFor(StsPlanner* planner, int s) {
  if (!planner->has_design[s]) planner->designs[s] = planner->method->design(s);
  planner->has_design[s] = true;
  return &planner->designs[s];
}

sunrealtype extstsStabilityBound(StsPlanner* planner, int s) {
  return (sunrealtype)designFor(planner, s)->bound;
}

/* A design can cost as much as a step of a small problem. Bounds go nearly with s^2. */
static bool mayDoWithOneFewer(StsPlanner* planner, int s, sunrealtype h_rho) {
  const sunrealtype share =
      (sunrealtype)((s - 1.0) * (s - 1.0) + 4) / (sunrealtype)s / (sunrealtype)s;
  return share * extstsStabilityBound(planner, s) >= h_rho;
}

int extstsFewestStages(StsPlanner* planner, sunrealtype h_rho) {
  if (isnan(h_rho)) return 0;
  const double guess = ceil(sqrt((double)h_rho / planner->method->bound_over_s2));
  const int fewest = planner->method->order > 2 ? planner->method->order : 2;
  int s = (int)fmin(fmax(guess, fewest), planner->max_stages);
  while (s > fewest && mayDoWithOneFewer(planner, s, h_rho) &&
         extstsStabilityBound(planner, s - 1) >= h_rho) {
    s--;
  }
  while (s <= planner->max_stages && extstsStabilityBound(planner, s) < h_rho) s++;
  return s <= planner->max_stages ? s : 0;
}

/* Expands z_j = y + c_j h y' + d_j h^2 y'' + ... through the recurrence. */
static void expandStages(StsPlan* plan, int order) {
  long double c[2] = {0, 0}; /* of stages j - 1 and j - 2 */
  long double d[2] = {0, 0};
  long double middle_d = 0;
  plan->c[0] = 0;
  plan->middle = 0;
  for (int j = 1; j < plan->s; j++) {
    const StsStage* k = &plan->stages[j];
    const long double c_j = k->mu * c[0] + k->nu * c[1] + k->mu_tilde + k->gamma_tilde;
    const long double d_j = k->mu * d[0] + k->nu * d[1] + k->mu_tilde * c[0];
    plan->c[j] = (sunrealtype)c_j;
    if (j == 1 || fabsl(c_j - 0.5L) < fabsl(plan->c[plan->middle] - 0.5L)) {
      plan->middle = j;
      middle_d = d_j;
    }
    c[1] = c[0], c[0] = c_j;
    d[1] = d[0], d[0] = d_j;
  }
  plan->c[plan->s] = 1;
  const StsStage* last = &plan->stages[plan->s];
  const long double last_d =
      order > 1 ? 0.5L : last->mu * d[0] + last->nu * d[1] + last->mu_tilde * c[0];
  plan->chord_scale = (sunrealtype)(1 / (8 * (middle_d - plan->c[plan->middle] * last_d)));
}

static void classify(StsPlan* plan) {
  plan->held = -plan->stages[2].gamma_tilde / plan->stages[2].mu_tilde;
  plan->lean = true;
  plan->widest_gap = plan->c[1] > LEAST_GAP ? plan->c[1] : LEAST_GAP;
  sunrealtype reached = plan->c[1]; /* ROCK3's last stage goes back in time */
  for (int j = 2; j <= plan->s; j++) {
    const StsStage* k = &plan->stages[j];
    const long double unheld = k->gamma_tilde + (long double)plan->held * k->mu_tilde;
    plan->lean &= k->kappa == 0 && fabsl(unheld) <= 4 * SUN_UNIT_ROUNDOFF * fabsl(k->mu_tilde);
    if (plan->c[j] - reached > plan->widest_gap) plan->widest_gap = plan->c[j] - reached;
    if (plan->c[j] > reached) reached = plan->c[j];
  }
}

const StsPlan* extstsPlan(StsPlanner* planner, int s) {
  for (int i = 0; i < KEPT_PLANS; i++) {
    if (planner->plans[i].s == s) return &planner->plans[i];
  }
  StsPlan* plan = &planner->plans[planner->oldest_plan];
  planner->oldest_plan = (planner->oldest_plan + 1) % KEPT_PLANS;
  plan->s = s;
  planner->method->coefficients(s, designFor(planner, s), plan->stages);
  expandStages(plan, planner->method->order);
  classify(plan);
  return plan;
}

sunrealtype extstsAmplification(const StsPlan* plan, sunrealtype x, sunrealtype y) {
  const long double complex z = x + y * I;
  long double complex last = 1;
  long double complex before = 1;
  for (int j = 1; j <= plan->s; j++) {
    const StsStage* k = &plan->stages[j];
    const long double complex next =
        (k->mu + k->mu_tilde * z) * last + k->nu * before + k->kappa + k->gamma_tilde * z;
    before = last;
    last = next;
  }
  return (sunrealtype)cabsl(last);
}
