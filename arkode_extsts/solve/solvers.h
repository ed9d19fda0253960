/* The user's choices for the implicit stages. */
#ifndef EXTSTS_SOLVERS_H
#define EXTSTS_SOLVERS_H

#include <arkode/arkode.h>
#include <arkode/arkode_ls.h>

#include "arkode_extsts/solve/blocks/newton.h"

typedef struct {
  BlockOptions blocks;
  bool refuses_blocks; /* the block size was set to 0, so none are looked for */
  SUNLinearSolver linear;
  SUNMatrix matrix;
  SUNNonlinearSolver nonlinear;
  bool lost_linear, lost_nonlinear; /* in a resize */
  ARKLsJacFn jac;
  ARKLsLinSysFn linear_system;
  ARKLsJacTimesSetupFn times_setup;
  ARKLsJacTimesVecFn times;
  ARKLsPrecSetupFn precondition_setup;
  ARKLsPrecSolveFn precondition;
  int max_iterations; /* 0 for the default */
  bool is_linear, depends_on_time;
} Solvers;

/* Blocks do not count: they describe fI, and do not ask for a solve. */
static inline bool extstsHasAttachedSolver(const Solvers* solvers) {
  return solvers->linear || solvers->nonlinear || solvers->lost_linear || solvers->lost_nonlinear ||
         solvers->jac || solvers->linear_system || solvers->times || solvers->precondition ||
         solvers->is_linear;
}

/* The work of the solves, as ARKODE counts it. */
enum {
  ITERATIONS,
  SETUPS,
  JAC_EVALS,
  LINEAR_RHS_EVALS,
  LINEAR_ITERATIONS,
  LINEAR_FAILS,
  PRECONDITIONER_EVALS,
  PRECONDITIONER_SOLVES,
  TIMES_SETUPS,
  TIMES_EVALS,
  SOLVER_COUNTS
};

#endif
