#include "support/linear/attached.h"

#include <tgmath.h>

#include "support/linear/sparse.h"

int extstsCheckAttached(Attached attached, const Space* space, Message* why) {
  if (!attached.solver) {
    return attached.matrix
               ? extstsExplain(why, ARK_ILL_INPUT, "there is a matrix, but the solver is NULL")
               : ARK_SUCCESS;
  }
  if (!attached.matrix && SUNLinSolGetType(attached.solver) != SUNLINEARSOLVER_ITERATIVE) {
    return extstsExplain(why, ARK_ILL_INPUT,
                         "a solver without a matrix must be of type SUNLINEARSOLVER_ITERATIVE");
  }
  TRY(extstsRequireOperations(&space->survey, why));
  if (!attached.matrix || !extstsIsHostMatrix(attached.matrix)) return ARK_SUCCESS;
  return extstsCheckMatrix(attached.matrix, space->survey.length, why);
}

bool extstsIsIterative(Attached attached) {
  return SUNLinSolGetType(attached.solver) != SUNLINEARSOLVER_DIRECT;
}

bool extstsConnect(Attached attached, void* data, SUNATimesFn times, SUNPSolveFn precondition) {
  SUNLinearSolver solver = attached.solver;
  return (!solver->ops->setatimes || SUNLinSolSetATimes(solver, data, times) == 0) &&
         (!solver->ops->setpreconditioner ||
          SUNLinSolSetPreconditioner(solver, data, NULL, precondition) == 0) &&
         SUNLinSolInitialize(solver) == 0;
}

/* SUNDIALS' solvers bound a 2-norm, which they weight only if they can. */
static sunrealtype boundFor(SUNLinearSolver solver, Space* space, Accuracy accuracy) {
  const sunrealtype bound = accuracy.tolerance * sqrt((sunrealtype)space->survey.length);
  if (solver->ops->setscalingvectors)
    SUNLinSolSetScalingVectors(solver, accuracy.weights, accuracy.weights);
  if (solver->ops->setscalingvectors || !accuracy.weights) return bound;
  return bound / extstsNorm(space, TIMES(1, accuracy.weights), NULL);
}

int extstsSolveAttached(Attached attached, Workspace* work, Accuracy accuracy, N_Vector* x,
                        long* iterations) {
  SUNLinearSolver solver = attached.solver;
  Space* space = work->space;
  const bool is_iterative = extstsIsIterative(attached);
  const sunrealtype bound = is_iterative ? boundFor(solver, space, accuracy) : 0;
  N_Vector solution = extstsTakeSum(space, &(VectorSum){0});
  int flag = SUNLS_RES_REDUCED;
  /* A solver that stops short, as one with the default of five iterations will, goes on. */
  for (long taken = 0; flag == SUNLS_RES_REDUCED && taken <= accuracy.most_iterations;) {
    SUNLinSolSetZeroGuess(solver, taken == 0);
    flag = SUNLinSolSolve(solver, attached.matrix, solution, *x, bound);
    const int more = is_iterative && solver->ops->numiters ? SUNLinSolNumIters(solver) : 0;
    taken += more > 0 ? more : 1;
    *iterations += more;
  }
  extstsReplace(&space->pool, x, solution);
  TRY(work->failure.code);
  return flag == 0 ? ARK_SUCCESS : DECLINED;
}

int extstsPassFlag(Workspace* work, int flag, const char* callback, sunrealtype t,
                   N_Vector output) {
  extstsNoteFlag(work, flag, callback, t, output);
  return work->failure.code ? -1 : 0;
}
