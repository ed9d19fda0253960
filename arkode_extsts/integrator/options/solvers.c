/* Choosing the solver for fI. Each choice drops the solver first, which may hold the old one. */
#include <sunmatrix/sunmatrix_band.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <sunmatrix/sunmatrix_sparse.h>

#include "arkode_extsts/integrator/present.h"
#include "arkode_extsts/solve/block_solver.h"

#define REQUIRE_FI(mem, setting)                                 \
  REQUIRE(reporterOf(mem), userHas(mem, IMPLICIT) || !(setting), \
          "there is no implicit term to solve for: fi was NULL in ExtSTS_Create")

static Solvers* changeSolvers(ExtSTS mem) {
  extstsUnprepare(mem);
  return &mem->solver.options;
}

int ExtSTS_SetBlockSize(ExtSTS mem, int m) {
  REQUIRE_OBJECT(mem);
  REQUIRE_FI(mem, m);
  /* The layout may be set next, so either will do for now. */
  Message why;
  REQUIRE(reporterOf(mem),
          m == 0 || !extstsCheckPoints(mem->work.space, m, EXTSTS_LAYOUT_FIELDS, &why) ||
              !extstsCheckPoints(mem->work.space, m, EXTSTS_LAYOUT_INTERLEAVED, &why),
          "%s", why.text);
  Solvers* solvers = changeSolvers(mem);
  solvers->blocks.m = m;
  solvers->refuses_blocks = m == 0;
  if (m == 0) return ARK_SUCCESS;
  solvers->linear = NULL;
  solvers->matrix = NULL;
  solvers->nonlinear = NULL;
  solvers->lost_linear = solvers->lost_nonlinear = false;
  return ARK_SUCCESS;
}

int ExtSTS_SetBlockLayout(ExtSTS mem, ExtSTSLayout layout) {
  REQUIRE_OBJECT(mem);
  REQUIRE(reporterOf(mem), layout == EXTSTS_LAYOUT_INTERLEAVED || layout == EXTSTS_LAYOUT_FIELDS,
          "the layout must be EXTSTS_LAYOUT_INTERLEAVED or EXTSTS_LAYOUT_FIELDS");
  changeSolvers(mem)->blocks.layout = layout;
  return ARK_SUCCESS;
}

int ExtSTS_SetBlockJacFn(ExtSTS mem, ExtSTSBlockJacFn jac) {
  REQUIRE_OBJECT(mem);
  REQUIRE_FI(mem, jac);
  changeSolvers(mem)->blocks.jac = jac;
  return ARK_SUCCESS;
}

/* ARKODE would write past the end of one that does not. */
static bool matrixFits(SUNMatrix matrix, sunindextype length) {
  switch (SUNMatGetID(matrix)) {
    case SUNMATRIX_DENSE: return SM_ROWS_D(matrix) == length && SM_COLUMNS_D(matrix) == length;
    case SUNMATRIX_BAND: return SM_COLUMNS_B(matrix) == length;
    case SUNMATRIX_SPARSE: return SM_ROWS_S(matrix) == length && SM_COLUMNS_S(matrix) == length;
    default: return true;
  }
}

int ExtSTS_SetLinearSolver(ExtSTS mem, SUNLinearSolver solver, SUNMatrix matrix) {
  REQUIRE_OBJECT(mem);
  REQUIRE_FI(mem, solver);
  REQUIRE(reporterOf(mem), solver || !matrix, "there is a matrix, but the solver is NULL");
  REQUIRE(reporterOf(mem), !solver || matrix || SUNLinSolGetType(solver) != SUNLINEARSOLVER_DIRECT,
          "a direct solver needs a matrix");
  REQUIRE(reporterOf(mem), !matrix || matrixFits(matrix, mem->work.space->survey.length),
          "the matrix must be square, with a row for each unknown");
  Solvers* solvers = changeSolvers(mem);
  solvers->linear = solver;
  solvers->matrix = matrix;
  solvers->lost_linear = false;
  if (solver) solvers->blocks.m = 0;
  return ARK_SUCCESS;
}

int ExtSTS_SetNonlinearSolver(ExtSTS mem, SUNNonlinearSolver solver) {
  REQUIRE_OBJECT(mem);
  REQUIRE_FI(mem, solver);
  REQUIRE(reporterOf(mem), !solver || !extstsIsBlockSolver(solver),
          "a block solver is for a bare MRIStep; call ExtSTS_SetBlockSize");
  Solvers* solvers = changeSolvers(mem);
  solvers->nonlinear = solver;
  solvers->lost_nonlinear = false;
  if (solver) solvers->blocks.m = 0;
  return ARK_SUCCESS;
}

int ExtSTS_SetJacFn(ExtSTS mem, ARKLsJacFn jac) {
  REQUIRE_OBJECT(mem);
  REQUIRE_FI(mem, jac);
  changeSolvers(mem)->jac = jac;
  return ARK_SUCCESS;
}

int ExtSTS_SetJacTimes(ExtSTS mem, ARKLsJacTimesSetupFn setup, ARKLsJacTimesVecFn times) {
  REQUIRE_OBJECT(mem);
  REQUIRE_FI(mem, times);
  REQUIRE(reporterOf(mem), times || !setup, "there is a setup function, but times is NULL");
  changeSolvers(mem)->times = times;
  mem->solver.options.times_setup = setup;
  return ARK_SUCCESS;
}

int ExtSTS_SetPreconditioner(ExtSTS mem, ARKLsPrecSetupFn setup, ARKLsPrecSolveFn solve) {
  REQUIRE_OBJECT(mem);
  REQUIRE_FI(mem, solve);
  REQUIRE(reporterOf(mem), solve || !setup, "there is a setup function, but solve is NULL");
  changeSolvers(mem)->precondition = solve;
  mem->solver.options.precondition_setup = setup;
  return ARK_SUCCESS;
}

int ExtSTS_SetLinSysFn(ExtSTS mem, ARKLsLinSysFn linear_system) {
  REQUIRE_OBJECT(mem);
  REQUIRE_FI(mem, linear_system);
  changeSolvers(mem)->linear_system = linear_system;
  return ARK_SUCCESS;
}

int ExtSTS_SetMaxNonlinIters(ExtSTS mem, int iterations) {
  REQUIRE_OBJECT(mem);
  REQUIRE_FI(mem, iterations > 0);
  changeSolvers(mem)->max_iterations = iterations > 0 ? iterations : 0;
  return ARK_SUCCESS;
}

int ExtSTS_SetLinear(ExtSTS mem, int time_dependent) {
  REQUIRE_OBJECT(mem);
  REQUIRE_FI(mem, true);
  changeSolvers(mem)->is_linear = true;
  mem->solver.options.depends_on_time = time_dependent;
  return ARK_SUCCESS;
}
