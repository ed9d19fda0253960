/* One ExtSTS step on the linear test problem. The STS steps depend on etaD alone, so they are
 * worked out once and serve any number of etaA and etaR. */
#ifndef EXTSTS_LINEAR_STEP_H
#define EXTSTS_LINEAR_STEP_H

#include <complex.h>

#include "coupling_tables/rows.h"
#include "sts_steppers/planner.h"

typedef struct LinearStep LinearStep;

/* planner is borrowed. NULL if memory runs out. */
LinearStep* extstsLinearStepCreate(const Table* table, StsPlanner* planner);
void extstsLinearStepFree(LinearStep* step);

/* Returns false if an STS step needs more stages than the planner has. */
bool extstsLinearStepSetDiffusion(LinearStep* step, double etaD);

/* R at the etaD that was set last. */
double complex extstsLinearStepFactor(const LinearStep* step, double complex etaA,
                                      double complex etaR);

#endif
