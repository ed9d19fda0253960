#include "arkode_extsts/integrator/constraints.h"

#include <tgmath.h>

static const sunrealtype HALF = SUN_RCONST(0.5);

static void forget(Constraints* constraints) {
  extstsDestroy(&constraints->signs);
  extstsDestroy(&constraints->bounds);
}

/* Returns whether every code is 0, 1, 2, -1 or -2. */
static bool decode(Space* space, N_Vector codes, N_Vector signs, N_Vector bounds) {
  const sunrealtype tiny = SUN_SMALL_REAL / SUN_UNIT_ROUNDOFF;
  sunrealtype misfit = 0;
  const Formula formulas[] = {{TIMES(1, codes), .map = MAP_ABS, .out = signs},
                              {TIMES(1, signs), -1, MAP_ABS, .out = signs},
                              {TIMES(1, signs), -HALF, MAP_ABS, .out = signs},
                              {TIMES(1, signs), -HALF, .out = signs, .largest = &misfit},
                              {TIMES(1, codes), 1, MAP_ABS, .out = signs},
                              {TIMES(1, codes), -1, MAP_ABS, .out = bounds},
                              {&(VectorSum){2, {HALF, -HALF}, {signs, bounds}}, .out = signs},
                              {&(VectorSum){2, {tiny, -tiny}, {codes, signs}}, .out = bounds}};
  extstsPass(space, 8, formulas);
  return misfit == 0 && extstsIsFinite(space, codes);
}

int extstsSetConstraints(Constraints* constraints, Workspace* work, N_Vector codes) {
  Space* space = work->space;
  Constraints made = {0};
  int code = ARK_SUCCESS;
  if (codes) {
    made.signs = extstsClone(extstsModel(space));
    made.bounds = extstsClone(extstsModel(space));
    if (!extstsHoldsEverywhere(space, made.signs && made.bounds)) {
      code = extstsFailForMemory(work);
    } else if (!decode(space, codes, made.signs, made.bounds)) {
      code = extstsFail(work, ARK_ILL_INPUT, false, "each constraint must be 0, 1, 2, -1 or -2");
    }
  }
  forget(code == ARK_SUCCESS ? constraints : &made);
  if (code == ARK_SUCCESS) *constraints = made;
  return code;
}

void extstsConstraintsResize(Constraints* constraints) {
  constraints->lost = constraints->lost || constraints->signs;
  forget(constraints);
}

/* Leaves minus each unknown's distance beyond its bound in depth. */
static void findDepth(const Constraints* constraints, Space* space, N_Vector y, N_Vector depth,
                      N_Vector weights, sunrealtype* deepest) {
  const Formula formulas[] = {{&(VectorSum){2, {1, -1}, {y, constraints->bounds}},
                               .factor = constraints->signs, .out = depth},
                              {TIMES(1, depth), .map = MAP_NEGATIVE_PART, .out = depth,
                               .weights = weights, .largest = deepest}};
  extstsPass(space, 2, formulas);
}

sunrealtype extstsViolation(const Constraints* constraints, Space* space, N_Vector y,
                            N_Vector weights) {
  if (!constraints->signs) return 0;
  N_Vector depth = extstsTake(&space->pool);
  sunrealtype deepest = 0;
  findDepth(constraints, space, y, depth, weights, &deepest);
  extstsRelease(&space->pool, &depth);
  return deepest;
}

sunrealtype extstsOutflow(const Constraints* constraints, Space* space, N_Vector y,
                          const VectorSum* change, N_Vector weights) {
  const sunrealtype part = SUN_UNIT_ROUNDOFF; /* too little to reach a bound from elsewhere */
  VectorSum moved = *TIMES(1, y);
  extstsAddSums(&moved, part, change);
  N_Vector probe = extstsTakeSum(space, &moved);
  const sunrealtype outflow = extstsViolation(constraints, space, probe, weights) / part;
  extstsRelease(&space->pool, &probe);
  return outflow;
}

void extstsProject(const Constraints* constraints, Space* space, N_Vector y) {
  if (!constraints->signs) return;
  N_Vector depth = extstsTake(&space->pool);
  findDepth(constraints, space, y, depth, NULL, NULL);
  /* The bound is added last, or it would be lost in the rounding. */
  const Formula formulas[] = {{TIMES(1, depth), .factor = constraints->signs, .out = depth},
                              {&(VectorSum){2, {1, -1}, {y, depth}}, .out = y},
                              {&(VectorSum){2, {1, 1}, {y, constraints->bounds}}, .out = y}};
  extstsPass(space, 3, formulas);
  extstsRelease(&space->pool, &depth);
}

int extstsCheckStart(const Constraints* constraints, Workspace* work, N_Vector y) {
  if (constraints->lost) {
    return extstsFail(
        work, ARK_ILL_INPUT, false,
        "the constraints were set for the old mesh; call ExtSTS_SetConstraints again");
  }
  if (extstsViolation(constraints, work->space, y, NULL) == 0) return ARK_SUCCESS;
  return extstsFail(work, ARK_ILL_INPUT, false, "the state y breaks the constraints");
}
