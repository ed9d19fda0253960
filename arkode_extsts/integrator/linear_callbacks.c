#include "arkode_extsts/integrator/linear_callbacks.h"

#include "support/vectors/handles.h"

void extstsNoteIfNotFinite(Workspace* work, const char* callback, sunrealtype t, N_Vector output) {
  if (!extstsIsFinite(work->space, output))
    extstsNoteFlag(work, FLAG_NOT_FINITE, callback, t, output);
}

static sunrealtype trueTime(const Link* link, sunrealtype t) {
  return extstsTrueTime(&link->work->clock, t - link->start);
}

static int conclude(const Link* link, int flag, const char* callback, sunrealtype t,
                    N_Vector output) {
  extstsNoteFlag(link->work, flag, callback, t - link->start, output);
  return extstsFlagForMRIStep(link);
}

/* A matrix comes only with a solver of the user's, so the vectors are ordinary ones. */
static int concludeMatrix(const Link* link, int flag, const char* callback, sunrealtype t,
                          SUNMatrix matrix, N_Vector ones, N_Vector row_sums) {
  if (flag || !matrix->ops->matvec) return conclude(link, flag, callback, t, NULL);
  N_VConst(1, ones);
  const bool ready = !matrix->ops->matvecsetup || SUNMatMatvecSetup(matrix) == 0;
  if (ready && SUNMatMatvec(matrix, ones, row_sums) == 0) {
    extstsNoteIfNotFinite(link->work, callback, t - link->start, row_sums);
  }
  return extstsFlagForMRIStep(link);
}

static int callJac(sunrealtype t, N_Vector y, N_Vector f, SUNMatrix jac, void* data, N_Vector temp1,
                   N_Vector temp2, N_Vector temp3) {
  const Link* link = data;
  if (extstsHasFailed(link)) return extstsFlagForMRIStep(link);
  const int flag =
      link->solvers->jac(trueTime(link, t), y, f, jac, link->work->user_data, temp1, temp2, temp3);
  return concludeMatrix(link, flag, "the Jacobian", t, jac, temp1, temp2);
}

static int callLinearSystem(sunrealtype t, N_Vector y, N_Vector f, SUNMatrix system, SUNMatrix mass,
                            sunbooleantype jac_ok, sunbooleantype* jac_current, sunrealtype gamma,
                            void* data, N_Vector temp1, N_Vector temp2, N_Vector temp3) {
  const Link* link = data;
  if (extstsHasFailed(link)) return extstsFlagForMRIStep(link);
  const int flag =
      link->solvers->linear_system(trueTime(link, t), y, f, system, mass, jac_ok, jac_current,
                                   gamma, link->work->user_data, temp1, temp2, temp3);
  return concludeMatrix(link, flag, "the linear system function", t, system, temp1, temp2);
}

static int callTimesSetup(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  const Link* link = data;
  if (extstsHasFailed(link)) return extstsFlagForMRIStep(link);
  const int flag = link->solvers->times_setup(trueTime(link, t), extstsRead(y), extstsRead(f),
                                              link->work->user_data);
  /* ARKODE would print a failure here. The product that follows returns it instead. */
  conclude(link, flag, "the Jacobian-vector setup", t, NULL);
  return 0;
}

static int callTimes(N_Vector v, N_Vector product, sunrealtype t, N_Vector y, N_Vector f,
                     void* data, N_Vector temp) {
  const Link* link = data;
  if (extstsHasFailed(link)) return extstsFlagForMRIStep(link);
  N_Vector inputs[] = {extstsRead(v), extstsRead(y), extstsRead(f)};
  N_Vector output = extstsOverwrite(product);
  const int flag = link->solvers->times(inputs[0], output, trueTime(link, t), inputs[1], inputs[2],
                                        link->work->user_data, extstsOverwrite(temp));
  return conclude(link, flag, "the Jacobian-vector product", t, output);
}

static int callPreconditionSetup(sunrealtype t, N_Vector y, N_Vector f, sunbooleantype jac_ok,
                                 sunbooleantype* jac_current, sunrealtype gamma, void* data) {
  const Link* link = data;
  if (extstsHasFailed(link)) return extstsFlagForMRIStep(link);
  const int flag =
      link->solvers->precondition_setup(trueTime(link, t), extstsRead(y), extstsRead(f), jac_ok,
                                        jac_current, gamma, link->work->user_data);
  return conclude(link, flag, "the preconditioner setup", t, NULL);
}

static int callPrecondition(sunrealtype t, N_Vector y, N_Vector f, N_Vector r, N_Vector z,
                            sunrealtype gamma, sunrealtype delta, int side, void* data) {
  const Link* link = data;
  if (extstsHasFailed(link)) return extstsFlagForMRIStep(link);
  N_Vector inputs[] = {extstsRead(y), extstsRead(f), extstsUpdate(r)};
  N_Vector output = extstsOverwrite(z);
  const int flag = link->solvers->precondition(trueTime(link, t), inputs[0], inputs[1], inputs[2],
                                               output, gamma, delta, side, link->work->user_data);
  return conclude(link, flag, "the preconditioner", t, output);
}

int extstsAttachLinearCallbacks(void* mri, const Solvers* solvers) {
  if (solvers->jac) TRY(ARKODE_CALL(SetJacFn)(mri, callJac));
  if (solvers->linear_system) TRY(ARKODE_CALL(SetLinSysFn)(mri, callLinearSystem));
  if (solvers->times) {
    TRY(ARKODE_CALL(SetJacTimes)(mri, solvers->times_setup ? callTimesSetup : NULL, callTimes));
  }
  if (!solvers->precondition) return ARK_SUCCESS;
  return ARKODE_CALL(SetPreconditioner)(
      mri, solvers->precondition_setup ? callPreconditionSetup : NULL, callPrecondition);
}
