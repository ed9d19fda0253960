#include "arkode_extsts/solve/sundials_solver.h"

#include <stdlib.h>
#include <string.h>
#include <sunlinsol/sunlinsol_spgmr.h>
#include <tgmath.h>

#include "arkode_extsts/solve/linear_callbacks.h"
#include "support/compat.h"
#include "support/inner.h"
#include "support/log.h"
#include "support/vectors/gpu/health.h"
#include "support/vectors/kinds/parts.h"

enum { KRYLOV_VECTORS = 10, KRYLOV_RESTARTS = 9, ADAPTIVE_ITERATIONS = 8, FIXED_ITERATIONS = 40 };

struct SundialsSolver {
  SolverData data; /* first, since it is MRIStep's user data */
  Inner inner;
  void* mri;
  N_Vector y;
  SUNLinearSolver gmres;
  bool adaptive, has_linear_solver;
  bool lacks_vectors;   /* see extstsPrimeClones */
  bool is_iterating;    /* elsewhere in the step, fI is of no use */
  sunrealtype t, gamma; /* of MRIStep, after the last solve; gamma is 0 if it must be reset */
};

/* ---- MRIStep's callbacks ---- */

static int loadKnown(void* owner, const Interval* span) {
  const SolverData* data = owner;
  extstsCopy(data->work->space, data->equation->known, span->y);
  return 0;
}

static int noSlope(void* owner, sunrealtype t, N_Vector y, N_Vector f) {
  (void)owner, (void)t, (void)y;
  N_VConst(0, f);
  return 0;
}

static int implicitTerm(sunrealtype t, N_Vector y, N_Vector f, void* user) {
  const SundialsSolver* solver = user;
  return solver->is_iterating ? extstsCallImplicitTerm(&solver->data, y, f)
                              : noSlope(user, t, y, f);
}

static int loadGuess(sunrealtype t, N_Vector guess, void* user) {
  (void)t;
  SundialsSolver* solver = user;
  extstsCopy(solver->data.work->space, solver->data.equation->z, guess);
  solver->is_iterating = true;
  return 0;
}

static int endIteration(sunrealtype t, N_Vector y, void* user) {
  (void)t, (void)y;
  ((SundialsSolver*)user)->is_iterating = false;
  return 0;
}

static int loadWeights(N_Vector y, N_Vector weights, void* user) {
  (void)y;
  const SolverData* data = user;
  extstsCopy(data->work->space, data->equation->weights, weights);
  return 0;
}

/* ---- Life cycle ---- */

static int attachBackwardEuler(void* mri) {
  MRIStepCoupling table = MRIStepCoupling_Alloc(1, 3, MRISTEP_IMPLICIT);
  if (!table) return ARK_MEM_FAIL;
  table->q = 1;
  table->c[1] = table->c[2] = 1;
  table->G[0][1][0] = table->G[0][2][2] = 1;
  const int code = MRIStepSetCoupling(mri, table);
  MRIStepCoupling_Free(table);
  return code;
}

static int makeGmres(SundialsSolver* solver) {
  Workspace* work = solver->data.work;
  const Survey* survey = &work->space->survey;
  if (!survey->has_dot || survey->length == 0) {
    return extstsExplain(&work->failure.why, ARK_ILL_INPUT,
                         "GMRES, the default solver for fI, needs %s, which y or a part of it "
                         "lacks; see ExtSTS_SetBlockSize and ExtSTS_SetNonlinearSolver",
                         survey->has_dot ? "N_VGetLength" : "N_VDotProd");
  }
  const int side = solver->data.solvers->precondition ? SUN_PREC_RIGHT : SUN_PREC_NONE;
  solver->gmres = SUNLinSol_SPGMR(solver->y, side, KRYLOV_VECTORS, work->reporter.ctx);
  if (!solver->gmres) return ARK_MEM_FAIL;
  if (!survey->has_product) solver->gmres->ops->setscalingvectors = NULL;
  return SUNLinSol_SPGMRSetMaxRestarts(solver->gmres, KRYLOV_RESTARTS);
}

static int attachLinearSolver(SundialsSolver* solver) {
  enum { NEVER = 1000000000 };
  const Solvers* solvers = solver->data.solvers;
  void* mri = solver->mri;
  if ((solvers->jac || solvers->linear_system) && !solvers->matrix) {
    return extstsExplain(&solver->data.work->failure.why, ARK_ILL_INPUT,
                         "ExtSTS_Set%sFn needs a linear solver with a SUNMatrix that is not NULL",
                         solvers->jac ? "Jac" : "LinSys");
  }
  if (!solvers->linear) TRY(makeGmres(solver));
  TRY(ARKODE_CALL(SetLinearSolver)(mri, solvers->linear ? solvers->linear : solver->gmres,
                                   solvers->matrix));
  solver->has_linear_solver = true;
  /* A reset renews the matrix, and so does a new gamma; each time with a new Jacobian. */
  TRY(ARKODE_CALL(SetLSetupFrequency)(mri, NEVER));
  TRY(ARKODE_CALL(SetJacEvalFrequency)(mri, 1));
  if (solvers->is_linear) TRY(ARKODE_CALL(SetLinear)(mri, solvers->depends_on_time));
  return extstsAttachLinearCallbacks(mri, solvers);
}

static int createMRIStep(void* self) {
  SundialsSolver* solver = self;
  solver->mri =
      MRIStepCreate(NULL, implicitTerm, 0, solver->y, solver->inner.stepper, solver->y->sunctx);
  return solver->mri ? ARK_SUCCESS : ARK_MEM_FAIL;
}

static int callInSilence(int (*call)(void*), SundialsSolver* solver, Message* heard) {
  Workspace* work = solver->data.work;
  heard->text[0] = '\0';
  const int code = extstsCallInSilence(call, solver, solver->mri, work->reporter.ctx, heard);
  solver->lacks_vectors |= strcmp(heard->text, CLONE_FAILED) == 0;
  work->space->pool.ran_out |= solver->lacks_vectors;
  return code;
}

static int configure(void* self) {
  SundialsSolver* solver = self;
  const Solvers* solvers = solver->data.solvers;
  void* mri = solver->mri;
  TRY(extstsForgoInterpolation(mri));
  TRY(attachBackwardEuler(mri));
  TRY(ARKODE_CALL(SetUserData)(mri, solver));
  TRY(ARKODE_CALL(WFtolerances)(mri, loadWeights));
  TRY(ARKODE_CALL(SetStagePredictFn)(mri, loadGuess));
  TRY(ARKODE_CALL(SetPostprocessStepFn)(mri, endIteration));
  TRY(ARKODE_CALL(SetDeduceImplicitRhs)(mri, SUNTRUE));
  if (solvers->nonlinear) TRY(ARKODE_CALL(SetNonlinearSolver)(mri, solvers->nonlinear));
  const bool is_newton = !solvers->nonlinear || solvers->nonlinear->ops->setlsolvefn;
  const int usual = is_newton && solver->adaptive ? ADAPTIVE_ITERATIONS : FIXED_ITERATIONS;
  TRY(ARKODE_CALL(SetMaxNonlinIters)(
      mri, solvers->max_iterations > 0 ? solvers->max_iterations : usual));
  return is_newton ? attachLinearSolver(solver) : ARK_SUCCESS;
}

/* A cause, if it is not lack of memory, goes to the workspace's failure. */
static int assemble(SundialsSolver* solver) {
  Workspace* work = solver->data.work;
  SUNContext ctx = work->reporter.ctx;
  TRY(extstsRequireOperations(&work->space->survey, &work->failure.why));
  solver->y = extstsClone(extstsModel(work->space));
  if (!extstsHoldsEverywhere(work->space, solver->y && extstsInnerOpen(&solver->inner, ctx)))
    return ARK_MEM_FAIL;
  extstsPrimeClones(solver->y);
  extstsMendNorm(solver->y);
  N_VConst(0, solver->y);
  TRY(callInSilence(createMRIStep, solver, &work->failure.why));
  return callInSilence(configure, solver, &work->failure.why);
}

int extstsSundialsCreate(Workspace* work, const Solvers* solvers, bool adaptive,
                         SundialsSolver** solver) {
  SundialsSolver* made = calloc(1, sizeof *made);
  int code = ARK_MEM_FAIL;
  if (extstsHoldsEverywhere(work->space, made) && made) {
    *made = (SundialsSolver){
        {work, solvers, NULL}, {loadKnown, noSlope, .owner = made}, .adaptive = adaptive};
    code = assemble(made);
  }
  if (code == ARK_SUCCESS) {
    *solver = made;
    return code;
  }
  extstsSundialsFree(made);
  if (code == ARK_MEM_FAIL) return extstsFailForMemory(work);
  return extstsFailIf(work, code < 0 ? code : ARK_ILL_INPUT);
}

void extstsSundialsFree(SundialsSolver* solver) {
  if (!solver) return;
  if (solver->mri) ARKODE_CALL(Free)(&solver->mri);
  extstsInnerClose(&solver->inner);
  if (solver->gmres) SUNLinSolFree(solver->gmres);
  extstsDestroy(&solver->y);
  free(solver);
}

void extstsAddSundialsCounts(const SundialsSolver* solver, long* counts) {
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
  for (int i = 0; solver && i < (solver->has_linear_solver ? SOLVER_COUNTS : JAC_EVALS); i++) {
    long count = 0;
    if (getters[i](solver->mri, &count) == ARK_SUCCESS) counts[i] += count;
  }
}

/* ---- A solve ---- */

static int takeStep(void* self) {
  SundialsSolver* solver = self;
  const StageEquation* equation = solver->data.equation;
  if (solver->gamma == 0) {
    solver->gamma = equation->gamma;
    /* A nonlinear solver of the user's may ask MRIStep for the time. */
    const sunrealtype t = extstsTrueTime(&solver->data.work->clock, equation->t);
    solver->t = solver->data.solvers->nonlinear ? t - solver->gamma : 0;
    TRY(ARKODE_CALL(Reset)(solver->mri, solver->t, equation->z));
  }
  TRY(ARKODE_CALL(SetFixedStep)(solver->mri, solver->gamma));
  TRY(ARKODE_CALL(SetNonlinConvCoef)(solver->mri, equation->tolerance));
  const sunrealtype ahead = solver->t + solver->gamma + copysign(solver->t, solver->gamma);
  return ARKODE_CALL(Evolve)(solver->mri, ahead, solver->y, &solver->t, ARK_ONE_STEP);
}

/* In Newton's first iteration ARKODE accepts a linear solve that has stalled. Its correction is
 * then small because nothing was solved, and passes for convergence. So this must fall in
 * each solve. */
static long stallsOverIterations(const SundialsSolver* solver) {
  long counts[SOLVER_COUNTS] = {0};
  extstsAddSundialsCounts(solver, counts);
  return counts[LINEAR_FAILS] - counts[ITERATIONS];
}

int extstsSundialsSolve(SundialsSolver* solver, const StageEquation* equation, bool renews) {
  Workspace* work = solver->data.work;
  const Solvers* solvers = solver->data.solvers;
  /* Equal steps differ by the rounding of t. */
  const sunrealtype slack =
      4 * SUN_UNIT_ROUNDOFF * (fabs(work->clock.origin) + fabs(equation->gamma));
  const bool is_same_step =
      fabs(equation->gamma - solver->gamma) <= fmin(slack, fabs(equation->gamma) / 1000000);
  const bool is_constant = solvers->is_linear && !solvers->depends_on_time;
  if (!is_same_step || (renews && !is_constant) || solvers->nonlinear) solver->gamma = 0;

  const long stalls = stallsOverIterations(solver);
  Message heard;
  solver->data.equation = equation;
  solver->is_iterating = false;
  int code = callInSilence(takeStep, solver, &heard);
  if (code == ARK_SUCCESS && solver->gmres && solver->adaptive &&
      stallsOverIterations(solver) >= stalls)
    code = ARK_CONV_FAILURE;
  if (code == ARK_SUCCESS) extstsCopy(work->space, solver->y, equation->z);
  if (code != ARK_SUCCESS) solver->gamma = 0;
  if (code == ARK_SUCCESS || work->failure.code) return work->failure.code;
  if (!solver->is_iterating && code != ARK_CONV_FAILURE)
    return extstsFail(work, code, false, "%s", heard.text);
  return extstsFail(
      work, ARK_CONV_FAILURE, true,
      "the implicit solve for fI did not converge, or one of its callbacks gave NaN or "
      "infinity");
}
