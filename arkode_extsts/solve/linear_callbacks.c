#include "arkode_extsts/solve/linear_callbacks.h"

#include "support/linear/attached.h"
#include "support/terms.h"

static sunrealtype timeOf(const SolverData* data) {
  return extstsTrueTime(&data->work->clock, data->equation->t);
}

/* Any failure ends the solve. */
static int conclude(const SolverData* data, int flag, const char* callback, N_Vector output) {
  return extstsPassFlag(data->work, flag, callback, data->equation->t, output);
}

/* A direct solver would pass NaN on, and Newton's test may take it for convergence. */
static int concludeIfFinite(const SolverData* data, const char* callback, N_Vector output) {
  const bool is_finite = extstsIsFinite(data->work->space, output);
  return conclude(data, is_finite ? 0 : FLAG_NOT_FINITE, callback, output);
}

int extstsCallImplicitTerm(const SolverData* data, N_Vector y, N_Vector f) {
  const Solvers* solvers = data->solvers;
  if (extstsEvaluate(data->work, IMPLICIT, data->equation->t, y, f)) return -1;
  const bool forms_matrix = solvers->matrix && !solvers->jac && !solvers->linear_system;
  return forms_matrix ? concludeIfFinite(data, "fI", f) : 0;
}

static int concludeMatrix(const SolverData* data, int flag, const char* callback, SUNMatrix matrix,
                          N_Vector ones, N_Vector row_sums) {
  if (flag || !matrix->ops->matvec) return conclude(data, flag, callback, NULL);
  N_VConst(1, ones);
  const bool ready = !matrix->ops->matvecsetup || SUNMatMatvecSetup(matrix) == 0;
  if (!ready || SUNMatMatvec(matrix, ones, row_sums) != 0) return 0;
  return concludeIfFinite(data, callback, row_sums);
}

static int callJac(sunrealtype t, N_Vector y, N_Vector f, SUNMatrix jac, void* user, N_Vector temp1,
                   N_Vector temp2, N_Vector temp3) {
  (void)t;
  const SolverData* data = user;
  const int flag =
      data->solvers->jac(timeOf(data), y, f, jac, data->work->user_data, temp1, temp2, temp3);
  return concludeMatrix(data, flag, "the Jacobian", jac, temp1, temp2);
}

static int callLinearSystem(sunrealtype t, N_Vector y, N_Vector f, SUNMatrix system, SUNMatrix mass,
                            sunbooleantype jac_ok, sunbooleantype* jac_current, sunrealtype gamma,
                            void* user, N_Vector temp1, N_Vector temp2, N_Vector temp3) {
  (void)t;
  const SolverData* data = user;
  const int flag =
      data->solvers->linear_system(timeOf(data), y, f, system, mass, jac_ok, jac_current, gamma,
                                   data->work->user_data, temp1, temp2, temp3);
  return concludeMatrix(data, flag, "the linear system function", system, temp1, temp2);
}

static int callTimesSetup(sunrealtype t, N_Vector y, N_Vector f, void* user) {
  (void)t;
  const SolverData* data = user;
  const int flag = data->solvers->times_setup(timeOf(data), y, f, data->work->user_data);
  return conclude(data, flag, "the Jacobian-vector setup", NULL);
}

static int callTimes(N_Vector v, N_Vector product, sunrealtype t, N_Vector y, N_Vector f,
                     void* user, N_Vector temp) {
  (void)t;
  const SolverData* data = user;
  const int flag =
      data->solvers->times(v, product, timeOf(data), y, f, data->work->user_data, temp);
  return conclude(data, flag, "the Jacobian-vector product", product);
}

static int callPreconditionSetup(sunrealtype t, N_Vector y, N_Vector f, sunbooleantype jac_ok,
                                 sunbooleantype* jac_current, sunrealtype gamma, void* user) {
  (void)t;
  const SolverData* data = user;
  const int flag = data->solvers->precondition_setup(timeOf(data), y, f, jac_ok, jac_current, gamma,
                                                     data->work->user_data);
  return conclude(data, flag, "the preconditioner setup", NULL);
}

static int callPrecondition(sunrealtype t, N_Vector y, N_Vector f, N_Vector r, N_Vector z,
                            sunrealtype gamma, sunrealtype delta, int side, void* user) {
  (void)t;
  const SolverData* data = user;
  const int flag = data->solvers->precondition(timeOf(data), y, f, r, z, gamma, delta, side,
                                               data->work->user_data);
  return conclude(data, flag, "the preconditioner", z);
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
