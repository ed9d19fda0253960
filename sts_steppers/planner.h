/* Picks the stage count of a method and keeps its coefficients. It allocates only when created. */
#ifndef EXTSTS_PLANNER_H
#define EXTSTS_PLANNER_H

#include <stdbool.h>

#include "sts_steppers/method.h"

/* One STS step with s stages. */
typedef struct {
  int s;
  StsStage* stages; /* 1 to s */
  sunrealtype* c;   /* stage times, 0 to s */
  /* In a lean plan, kappa = 0 and gamma_tilde = -held mu_tilde after the first stage. So f_0 joins
   * the forcing once, and a stage has four inputs. */
  bool lean;
  sunrealtype held;
  sunrealtype widest_gap; /* in which a change of f may pass unseen, over the step's length */
  /* A stage near c = 1/2, and the factor that turns its distance from the chord between z_0 and
   * z_s into h^2 y'' / 8. */
  int middle;
  sunrealtype chord_scale;
} StsPlan;

typedef struct StsPlanner StsPlanner;

/* NULL if memory runs out. */
StsPlanner* extstsPlannerCreate(const StsMethod* method, int max_stages);
void extstsPlannerFree(StsPlanner* planner);

int extstsStageCap(const StsPlanner* planner);

/* The length of the real stability interval with 2 <= s <= max_stages stages. */
sunrealtype extstsStabilityBound(StsPlanner* planner, int s);

/* The fewest stages whose bound covers h_rho; 0 if max_stages are too few. */
int extstsFewestStages(StsPlanner* planner, sunrealtype h_rho);

/* Valid until the next call. */
const StsPlan* extstsPlan(StsPlanner* planner, int s);

/* |R(x + i y)|, the growth of a mode in one step. */
sunrealtype extstsAmplification(const StsPlan* plan, sunrealtype x, sunrealtype y);

#endif
