/* The implicit stages: which solver does them, how tightly, and from what first guess. */
#include <sunlinsol/sunlinsol_spgmr.h>
#include <tgmath.h>

#include "arkode_extsts/blocks/newton.h"
#include "arkode_extsts/blocks/points.h"
#include "arkode_extsts/integrator/integrator.h"

enum { KRYLOV_VECTORS = 10, KRYLOV_RESTARTS = 9, ADAPTIVE_ITERATIONS = 8, FIXED_ITERATIONS = 40 };

static int callJac(sunrealtype t, N_Vector y, N_Vector f, SUNMatrix jac, void* data, N_Vector temp1,
                   N_Vector temp2, N_Vector temp3) {
  ExtSTS mem = data;
  const int flag = mem->solvers.jac(t, y, f, jac, mem->user_data, temp1, temp2, temp3);
  if (flag || !jac->ops->matvec)
    return extstsNoteFlag(faultsOf(mem), flag, "the Jacobian", t, NULL);
  N_VConst(1, temp1);
  SUNMatMatvec(jac, temp1, temp2);
  return extstsNoteIfNotFinite(mem, "the Jacobian", t, temp2);
}

static int callBlockJac(sunrealtype t, N_Vector y, N_Vector f, sunrealtype* blocks, void* data) {
  ExtSTS mem = data;
  const int flag = mem->solvers.block_jac(t, y, f, blocks, mem->user_data);
  return extstsNoteFlag(faultsOf(mem), flag, "the block Jacobian", t, NULL);
}

static int callTimesSetup(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  ExtSTS mem = data;
  const int flag = mem->solvers.times_setup(t, y, f, mem->user_data);
  return extstsNoteFlag(faultsOf(mem), flag, "the Jacobian-vector setup", t, NULL);
}

static int callTimes(N_Vector v, N_Vector product, sunrealtype t, N_Vector y, N_Vector f,
                     void* data, N_Vector temp) {
  ExtSTS mem = data;
  const int flag = mem->solvers.times(v, product, t, y, f, mem->user_data, temp);
  return extstsNoteFlag(faultsOf(mem), flag, "the Jacobian-vector product", t, product);
}

static int callPreconditionSetup(sunrealtype t, N_Vector y, N_Vector f, sunbooleantype jac_ok,
                                 sunbooleantype* jac_current, sunrealtype gamma, void* data) {
  ExtSTS mem = data;
  const int flag =
      mem->solvers.precondition_setup(t, y, f, jac_ok, jac_current, gamma, mem->user_data);
  return extstsNoteFlag(faultsOf(mem), flag, "the preconditioner setup", t, NULL);
}

static int callPrecondition(sunrealtype t, N_Vector y, N_Vector f, N_Vector r, N_Vector z,
                            sunrealtype gamma, sunrealtype delta, int side, void* data) {
  ExtSTS mem = data;
  const int flag = mem->solvers.precondition(t, y, f, r, z, gamma, delta, side, mem->user_data);
  return extstsNoteFlag(faultsOf(mem), flag, "the preconditioner", t, z);
}

/* The line through the last two states is within about the tolerance of an adaptive step. Without
 * error control it could be anywhere, so the guess then stays at MRIStep's y_n. */
static int predictStage(sunrealtype t, N_Vector guess, void* data) {
  ExtSTS mem = data;
  if (!mem->engine.extrapolate) return 0;
  const VectorSum line = extstsHistoryPolynomial(&mem->history, 2, t, 0);
  extstsCombine(kernelOf(mem), &line, guess);
  return 0;
}

/* Newton's share of the tolerance. The embedding is of first order, so a step's true error is only
 * about sqrt(rtol) of the tolerance, and the solves must stay below that. */
static sunrealtype newtonShare(ExtSTS mem) {
  const Tolerances* tolerances = &mem->tolerances;
  const bool known = !tolerances->callback && tolerances->rtol > 0;
  const sunrealtype rtol = known ? tolerances->rtol : pow(SUN_UNIT_ROUNDOFF, SUN_RCONST(0.4));
  const sunrealtype wanted =
      isAdaptive(mem) ? fmin(sqrt(rtol), SUN_RCONST(0.01)) : SUN_RCONST(1e-5);
  return fmax(wanted, 50 * SUN_UNIT_ROUNDOFF / rtol);
}

static int attachBlocks(ExtSTS mem) {
  const Solvers* solvers = &mem->solvers;
  Engine* engine = &mem->engine;
  TRY(extstsCheckPoints(engine->y, solvers->block_size, solvers->layout, &engine->mri.first_error));
  engine->blocks =
      extstsBlockSolverCreate(extstsCallFi, solvers->block_jac ? callBlockJac : NULL, engine->y,
                              solvers->block_size, solvers->layout, reporterOf(mem)->ctx);
  if (!engine->blocks) return ARK_MEM_FAIL;
  return ARKODE_CALL(SetNonlinearSolver)(engine->mri.mem, engine->blocks);
}

static int attachLinearSolver(ExtSTS mem) {
  const Solvers* solvers = &mem->solvers;
  Engine* engine = &mem->engine;
  void* mri = engine->mri.mem;
  if (!solvers->linear) {
    const int side = solvers->precondition ? SUN_PREC_RIGHT : SUN_PREC_NONE;
    engine->gmres = SUNLinSol_SPGMR(engine->y, side, KRYLOV_VECTORS, reporterOf(mem)->ctx);
    if (!engine->gmres) return ARK_MEM_FAIL;
    TRY(SUNLinSol_SPGMRSetMaxRestarts(engine->gmres, KRYLOV_RESTARTS));
  }
  TRY(ARKODE_CALL(SetLinearSolver)(mri, solvers->linear ? solvers->linear : engine->gmres,
                                   solvers->matrix));
  /* An old Jacobian leaves Newton errors that the embedding does not see. */
  TRY(ARKODE_CALL(SetLSetupFrequency)(mri, 1));
  TRY(ARKODE_CALL(SetJacEvalFrequency)(mri, 1));
  if (solvers->jac) TRY(ARKODE_CALL(SetJacFn)(mri, callJac));
  if (solvers->times) {
    TRY(ARKODE_CALL(SetJacTimes)(mri, solvers->times_setup ? callTimesSetup : NULL, callTimes));
  }
  if (!solvers->precondition) return ARK_SUCCESS;
  return ARKODE_CALL(SetPreconditioner)(
      mri, solvers->precondition_setup ? callPreconditionSetup : NULL, callPrecondition);
}

int extstsAttachSolvers(ExtSTS mem) {
  const Solvers* solvers = &mem->solvers;
  void* mri = mem->engine.mri.mem;
  if (solvers->lost_linear || solvers->lost_nonlinear) {
    return extstsExplain(&mem->engine.mri.first_error, ARK_ILL_INPUT,
                         "the solver was made for the old mesh; call ExtSTS_Set%sSolver again",
                         solvers->lost_linear ? "Linear" : "Nonlinear");
  }
  /* fI from the stage equation costs nothing, and does not magnify Newton's error by h lambda. */
  TRY(ARKODE_CALL(SetDeduceImplicitRhs)(mri, SUNTRUE));
  TRY(ARKODE_CALL(SetStagePredictFn)(mri, predictStage));
  TRY(ARKODE_CALL(SetNonlinConvCoef)(mri, newtonShare(mem)));
  if (solvers->block_size > 0) return attachBlocks(mem);

  if (solvers->nonlinear) TRY(ARKODE_CALL(SetNonlinearSolver)(mri, solvers->nonlinear));
  const bool newton = !solvers->nonlinear || solvers->nonlinear->ops->setlsolvefn;
  TRY(ARKODE_CALL(SetMaxNonlinIters)(
      mri, newton && isAdaptive(mem) ? ADAPTIVE_ITERATIONS : FIXED_ITERATIONS));
  return newton ? attachLinearSolver(mem) : ARK_SUCCESS;
}
