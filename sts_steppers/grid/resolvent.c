#include "sts_steppers/grid/resolvent.h"

#include <math.h>

/* The coarsest level then has three cells in the distance that a step diffuses. */
static const sunrealtype FINENESS = SUN_RCONST(7.5);

static Increment solveOf(Fields* fields, int species, sunrealtype gamma) {
  Increment increment = extstsIncrementOf(fields, species, gamma);
  increment.solves = true;
  return increment;
}

double extstsResolventCost(GridDiffusion* grid, sunrealtype gamma, sunrealtype rtol) {
  double each = 0, cost = 0.7; /* to the fields and back */
  Fields* fields = gamma > 0 && extstsHasFields(grid) && extstsLevelsAreSure(grid)
                       ? extstsLikelyFields(grid, rtol, &each)
                       : NULL;
  for (int s = 0; fields && s < extstsSpeciesOf(grid); s++) {
    const Increment solve = solveOf(fields, s, gamma);
    if (solve.level) cost += each * extstsCostOfLevels(&solve, FINENESS);
  }
  return fields ? cost : (double)INFINITY;
}

static bool solveInFields(Fields* fields, sunrealtype gamma, N_Vector x) {
  extstsGather(fields, 1, TIMES(1, x), NULL);
  for (int s = 0; s < fields->grid->model->species; s++) {
    Increment solve = solveOf(fields, s, gamma);
    if (!solve.level) continue;
    extstsIncrementByLevels(&solve, FINENESS);
    if (!extstsTakeResult(fields, s)) return false;
  }
  extstsScatter(fields, NULL, TIMES(1, x), x);
  return true;
}

bool extstsApplyResolvent(GridDiffusion* grid, sunrealtype gamma, Leeway* leeway, N_Vector x) {
  if (isinf(extstsResolventCost(grid, gamma, leeway->rtol))) return false;
  Fields* fields = extstsOpenFields(grid, leeway);
  if (fields && solveInFields(fields, gamma, x)) return true;
  fields = extstsOpenFields(grid, NULL);
  return fields && solveInFields(fields, gamma, x);
}
