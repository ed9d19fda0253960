/* A fast step of a grid's fD alone, with a constant forcing. It is linear, so the stages can act on
 * the increment of y, species by species. */
#ifndef EXTSTS_INCREMENTS_H
#define EXTSTS_INCREMENTS_H

#include "sts_steppers/grid/fields.h"
#include "sts_steppers/prices.h"

/* Whether a step of these terms can go by increments, if its forcing is constant. */
bool extstsHasIncrements(const GridDiffusion* grid, TermSet terms);

Prices extstsGridPrices(GridDiffusion* grid, sunrealtype h, sunrealtype rtol);

typedef struct {
  StsPlanner* planner;
  bool may_use_levels, is_aside;
  Leeway* leeway;
  N_Vector error; /* may be NULL; gets error_scale h^2 v'' / 8 */
  sunrealtype error_scale;
  int stages; /* gets the most that a species took */
} IncrementStep;

/* As extstsRunStages. If it returns DECLINED, the step is as it was. */
int extstsStepByIncrements(GridDiffusion* grid, StsStep* step, IncrementStep* how);

#endif
