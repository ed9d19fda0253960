#include "problems/reference.h"

#include <arkode/arkode_arkstep.h>

#include "problems/jacobian.h"
#include "problems/releases.h"

static bool makeImplicit(void* ark, LinearSolver linear) {
  return linear.solver &&
         ARKStepSetTableNum(ark, ARKODE_ARK437L2SA_DIRK_7_3_4, ARKODE_ERK_NONE) == 0 &&
         ARK_FN(ARKStep, SetLinearSolver)(ark, linear.solver, linear.matrix) == 0 &&
         ARK_FN(ARKStep, SetJacFn)(ark, problemFullJacobian) == 0 &&
         ARK_FN(ARKStep, SetDeduceImplicitRhs)(ark, SUNTRUE) == 0 &&
         ARK_FN(ARKStep, SetMaxNonlinIters)(ark, 10) == 0 &&
         ARK_FN(ARKStep, SetNonlinConvCoef)(ark, SUN_RCONST(0.03)) == 0;
}

static bool integrate(void* ark, Problem* problem, N_Vector y) {
  const sunrealtype rtol = sizeof(sunrealtype) > 4 ? SUN_RCONST(2e-11) : SUN_RCONST(2e-6);
  sunrealtype t;
  return ARK_FN(ARKStep, SetUserData)(ark, problem) == 0 &&
         ARK_FN(ARKStep, SStolerances)(ark, rtol, rtol / 10) == 0 &&
         ARK_FN(ARKStep, SetMaxNumSteps)(ark, -1) == 0 &&
         ARK_FN(ARKStep, SetStopTime)(ark, problem->end_time) == 0 &&
         ARK_FN(ARKStep, Evolve)(ark, problem->end_time, y, &t, ARK_NORMAL) >= 0;
}

N_Vector problemReference(Problem* problem, SUNContext ctx) {
  N_Vector y = problemNewState(problem, ctx);
  if (!y) return NULL;
  LinearSolver linear = {NULL, NULL};
  void* ark;
  bool ok;
  if (problem->dimensions == 1) {
    linear = linearSolverCreate(problem, SOLVER_BAND, TERM_DIFFUSION, y, ctx);
    ark = ARKStepCreate(NULL, problemFullRhs, 0, y, ctx);
    ok = ark && makeImplicit(ark, linear);
  } else {
    ark = ARKStepCreate(problemFullRhs, NULL, 0, y, ctx);
    ok = ark && ARK_FN(ARKStep, SetOrder)(ark, 4) == 0;
  }
  ok = ok && integrate(ark, problem, y);
  ARK_FN(ARKStep, Free)(&ark);
  linearSolverFree(&linear);
  if (ok) return y;
  N_VDestroy(y);
  return NULL;
}
