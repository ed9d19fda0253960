#include "arkode_extsts/integrator/implicit.h"

#include <sunlinsol/sunlinsol_spgmr.h>
#include <sunnonlinsol/sunnonlinsol_newton.h>
#include <tgmath.h>

#include "arkode_extsts/integrator/linear_callbacks.h"

enum { KRYLOV_VECTORS = 10, KRYLOV_RESTARTS = 9, ADAPTIVE_ITERATIONS = 8, FIXED_ITERATIONS = 40 };

bool extstsKeepsMatrix(const Solvers* solvers) {
  return solvers->is_linear && !solvers->depends_on_time && solvers->blocks.m == 0 &&
         (solvers->linear || solvers->precondition_setup);
}

bool extstsNeedsOrdinaryVectors(const Solvers* solvers) {
  return solvers->linear || solvers->nonlinear || extstsKeepsMatrix(solvers);
}

int extstsSolverVectors(const Solvers* solvers) {
  enum { EQUATION = 3, GMRES_WORK = 6 };
  if (extstsNeedsOrdinaryVectors(solvers)) return 0;
  return EQUATION + (solvers->blocks.m > 0 ? 0 : KRYLOV_VECTORS + GMRES_WORK);
}

static int solveByBlocks(Implicit* implicit, N_Vector correction, sunrealtype tolerance,
                         void* mri) {
  StageEquation equation = {.tolerance = tolerance, .weights = implicit->weights};
  N_Vector unused[2];
  void* data = NULL;
  TRY(ARKODE_CALL(GetNonlinearSystemData)(mri, &equation.t, &equation.guess, &unused[0], &unused[1],
                                          &equation.gamma, &equation.known, &data));
  equation.t -= implicit->link->start;
  equation.guess = extstsStateForTerms(implicit->link, equation.guess);
  equation.known = extstsRead(equation.known);
  extstsAssign(implicit->link->work->space, unused[0], &(VectorSum){0}); /* the solve replaces it */
  equation.correction = extstsOverwrite(correction);
  return extstsNewtonSolve(implicit->blocks, implicit->link->work, &equation);
}

static int keepSlopeIfLast(const Implicit* implicit, N_Vector correction, void* mri) {
  sunrealtype t = 0;
  sunrealtype gamma = 0;
  N_Vector unused[3];
  N_Vector known = NULL;
  void* data = NULL;
  TRY(ARKODE_CALL(GetNonlinearSystemData)(mri, &t, &unused[0], &unused[1], &unused[2], &gamma,
                                          &known, &data));
  if (t != implicit->last_time) return ARK_SUCCESS;
  const VectorSum slope = {2, {1 / gamma, -1 / gamma}, {extstsRead(correction), extstsRead(known)}};
  Space* space = implicit->link->work->space;
  extstsReplace(&space->pool, implicit->last_slope, extstsTakeSum(space, &slope));
  return ARK_SUCCESS;
}

static long linearFailures(const Implicit* implicit, void* mri) {
  long count = 0;
  if (implicit->refuses_stalls) ARKODE_CALL(GetNumLinConvFails)(mri, &count);
  return count;
}

/* In Newton's first iteration ARKODE accepts a linear solve that has stalled. Its correction is
 * then small because nothing was solved, and passes for convergence. */
static int solveBySolver(Implicit* implicit, N_Vector guess, N_Vector correction, N_Vector weights,
                         sunrealtype tolerance, sunbooleantype setup_is_due, void* mri) {
  const long before = linearFailures(implicit, mri);
  TRY(SUNNonlinSolSolve(implicit->solver, guess, correction, weights, tolerance, setup_is_due,
                        mri));
  const long stalls = linearFailures(implicit, mri) - before;
  if (stalls == 0) return 0;
  long iterations = 0;
  SUNNonlinSolGetNumIters(implicit->solver, &iterations);
  return stalls >= iterations;
}

static int solveInSilence(SUNNonlinearSolver guard, N_Vector guess, N_Vector correction,
                          N_Vector weights, sunrealtype tolerance, sunbooleantype setup_is_due,
                          void* mri) {
  Implicit* implicit = (Implicit*)guard;
  Link* link = implicit->link;
  if (extstsHasFailed(link)) return 0;
  link->solving = true;
  extstsSwitchNorms(implicit->handles, true);
  int flag = implicit->blocks->points ? solveByBlocks(implicit, correction, tolerance, mri)
                                      : solveBySolver(implicit, guess, correction, weights,
                                                      tolerance, setup_is_due, mri);
  extstsSwitchNorms(implicit->handles, false);
  link->solving = false;
  if (!flag && implicit->last_slope) flag = keepSlopeIfLast(implicit, correction, mri);
  if (flag && !extstsHasFailed(link)) {
    extstsFail(link->work, ARK_CONV_FAILURE, true,
               "the implicit solve for fI did not converge, or one of its callbacks gave NaN or "
               "infinity");
  }
  return 0;
}

/* MRIStep adds these up after every solve. While blocks are in use, the solver's own are stale. */
static int countIterations(SUNNonlinearSolver guard, long* count) {
  const Implicit* implicit = (Implicit*)guard;
  *count = 0;
  return implicit->blocks->points ? 0 : SUNNonlinSolGetNumIters(implicit->solver, count);
}

static int attachGuard(Implicit* implicit, void* mri) {
  implicit->guard = *implicit->solver;
  implicit->guard_operations = *implicit->solver->ops;
  implicit->guard_operations.solve = solveInSilence;
  implicit->guard_operations.getnumiters = countIterations;
  implicit->guard.ops = &implicit->guard_operations;
  return ARKODE_CALL(SetNonlinearSolver)(mri, &implicit->guard);
}

/* Newton's share of the tolerance. The embedding is of first order, so a step's true error is only
 * about sqrt(rtol) of the tolerance, and the solves must stay below that. A block's 2-norm adds up
 * the rounding of its species. */
static sunrealtype newtonShare(const Implicit* implicit, bool adaptive, sunrealtype rtol) {
  const int species = implicit->blocks->points ? implicit->blocks->options.m : 1;
  const sunrealtype wanted = adaptive ? fmin(sqrt(rtol), SUN_RCONST(0.01)) : SUN_RCONST(1e-5);
  return fmax(wanted, 50 * sqrt((sunrealtype)species) * SUN_UNIT_ROUNDOFF / rtol);
}

static int makeGmres(Implicit* implicit, N_Vector y, Message* why) {
  const Workspace* work = implicit->link->work;
  const Survey* survey = &work->space->survey;
  const bool lacks_product = !implicit->handles && !survey->has_product;
  if (lacks_product || !(survey->has_dot || (implicit->handles && survey->plain_norms))) {
    return extstsExplain(why, ARK_ILL_INPUT,
                         "GMRES, the default solver for fI, needs %s, which y or a part of it "
                         "lacks; see ExtSTS_SetBlockSize and ExtSTS_SetNonlinearSolver",
                         lacks_product ? "N_VProd" : "N_VDotProd");
  }
  const int side = implicit->link->solvers->precondition ? SUN_PREC_RIGHT : SUN_PREC_NONE;
  implicit->gmres = SUNLinSol_SPGMR(y, side, KRYLOV_VECTORS, work->reporter.ctx);
  if (!implicit->gmres) return ARK_MEM_FAIL;
  return SUNLinSol_SPGMRSetMaxRestarts(implicit->gmres, KRYLOV_RESTARTS);
}

static int attachLinearSolver(Implicit* implicit, void* mri, N_Vector y, Message* why) {
  const Solvers* solvers = implicit->link->solvers;
  if ((solvers->jac || solvers->linear_system) && !solvers->matrix) {
    return extstsExplain(why, ARK_ILL_INPUT,
                         "ExtSTS_Set%sFn needs a linear solver with a SUNMatrix that is not NULL",
                         solvers->jac ? "Jac" : "LinSys");
  }
  if (!solvers->linear) TRY(makeGmres(implicit, y, why));
  TRY(ARKODE_CALL(SetLinearSolver)(mri, solvers->linear ? solvers->linear : implicit->gmres,
                                   solvers->matrix));
  implicit->has_linear_solver = true;
  /* An old Jacobian leaves Newton errors that the embedding does not see. */
  TRY(ARKODE_CALL(SetLSetupFrequency)(mri, 1));
  TRY(ARKODE_CALL(SetJacEvalFrequency)(mri, 1));
  if (solvers->is_linear) TRY(ARKODE_CALL(SetLinear)(mri, solvers->depends_on_time));
  return extstsAttachLinearCallbacks(mri, solvers);
}

int extstsAttachSolvers(Implicit* implicit, void* mri, N_Vector y, bool adaptive, sunrealtype rtol,
                        Message* why) {
  const Workspace* work = implicit->link->work;
  const Solvers* solvers = implicit->link->solvers;
  if (solvers->lost_linear || solvers->lost_nonlinear) {
    return extstsExplain(why, ARK_ILL_INPUT,
                         "the solver was made for the old mesh; call ExtSTS_Set%sSolver again",
                         solvers->lost_linear ? "Linear" : "Nonlinear");
  }
  /* fI from the stage equation costs nothing, and does not magnify Newton's error by h lambda. It
   * would miss what a stage hook does. */
  TRY(ARKODE_CALL(SetDeduceImplicitRhs)(mri, !work->after_stage.call));
  implicit->newton_share = newtonShare(implicit, adaptive, rtol);
  TRY(ARKODE_CALL(SetNonlinConvCoef)(mri, implicit->newton_share));
  if (!solvers->nonlinear) {
    SUNContext ctx = work->reporter.ctx;
    implicit->own_solver =
        solvers->blocks.m > 0 ? extstsNewStageSolver(ctx) : SUNNonlinSol_Newton(y, ctx);
    if (!implicit->own_solver) return ARK_MEM_FAIL;
  }
  implicit->solver = solvers->nonlinear ? solvers->nonlinear : implicit->own_solver;
  TRY(attachGuard(implicit, mri));
  if (solvers->blocks.m > 0) return ARK_SUCCESS;

  const bool newton = implicit->solver->ops->setlsolvefn;
  const int iterations = newton && adaptive ? ADAPTIVE_ITERATIONS : FIXED_ITERATIONS;
  TRY(ARKODE_CALL(SetMaxNonlinIters)(
      mri, solvers->max_iterations > 0 ? solvers->max_iterations : iterations));
  implicit->refuses_stalls = newton && adaptive && !solvers->linear;
  return newton ? attachLinearSolver(implicit, mri, y, why) : ARK_SUCCESS;
}

void extstsTightenSolves(const Implicit* implicit, void* mri, sunrealtype factor) {
  ARKODE_CALL(SetNonlinConvCoef)(mri, implicit->newton_share / factor);
}

void extstsFreeSolvers(Implicit* implicit) {
  if (implicit->gmres) SUNLinSolFree(implicit->gmres);
  if (implicit->own_solver) SUNNonlinSolFree(implicit->own_solver);
  *implicit = (Implicit){0};
}

void extstsAddSolverCounts(const Implicit* implicit, void* mri, long* counts) {
  static int (*const getters[SOLVER_COUNTS])(void*, long*) = {
      [ITERATIONS] = ARKODE_CALL(GetNumNonlinSolvIters),
      [SETUPS] = ARKODE_CALL(GetNumLinSolvSetups),
      [JAC_EVALS] = ARKODE_CALL(GetNumJacEvals),
      [LINEAR_RHS_EVALS] = ARKODE_CALL(GetNumLinRhsEvals),
      [LINEAR_ITERATIONS] = ARKODE_CALL(GetNumLinIters),
      [LINEAR_FAILS] = ARKODE_CALL(GetNumLinConvFails),
      [PRECONDITIONER_EVALS] = ARKODE_CALL(GetNumPrecEvals),
      [PRECONDITIONER_SOLVES] = ARKODE_CALL(GetNumPrecSolves),
      [TIMES_SETUPS] = ARKODE_CALL(GetNumJTSetupEvals),
      [TIMES_EVALS] = ARKODE_CALL(GetNumJtimesEvals)};
  if (!implicit->solver || implicit->link->solvers->blocks.m > 0) return;
  for (int i = 0; i < (implicit->has_linear_solver ? SOLVER_COUNTS : JAC_EVALS); i++) {
    long count = 0;
    if (getters[i](mri, &count) == ARK_SUCCESS) counts[i] += count;
  }
}
