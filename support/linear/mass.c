#include "support/linear/mass.h"

#include <stdlib.h>
#include <tgmath.h>

void extstsDropMass(Mass* mass) {
  extstsDirectFree(mass->direct);
  if (mass->matrix) extstsFreeSparse(mass->matrix);
  free(mass->matrix);
  if (mass->unfactored) SUNMatDestroy(mass->unfactored);
  *mass = (Mass){.callbacks = mass->callbacks, .solves = mass->solves, mass->iterations};
}

/* Rounding hides most singular matrices from a factorisation, but not from a solve. */
static Factoring factorAndTry(Direct* direct, const Sparse* matrix) {
  const Factoring factoring = extstsFactor(direct, 0, 0, (sunrealtype[]){1});
  const size_t n = (size_t)matrix->n;
  sunrealtype* x = factoring == FACTORED ? calloc(2 * n, sizeof *x) : NULL;
  if (!x) return factoring == FACTORED ? FACTORS_TOO_LARGE : factoring;
  for (size_t i = 0; i < n; i++) x[i] = 2 + sin((sunrealtype)(i * i % 1009));
  extstsAddProduct(matrix, x, x + n);
  extstsSubstitute(direct, 0, x + n);
  bool is_right = true;
  for (size_t i = 0; i < n; i++) is_right &= fabs(x[n + i] - x[i]) < cbrt(SUN_UNIT_ROUNDOFF);
  free(x);
  return is_right ? FACTORED : FACTORS_SINGULAR;
}

int extstsSetMassMatrix(Mass* mass, Space* space, SUNMatrix matrix, Message* why) {
  if (matrix && !extstsIsOneHostArray(&space->survey)) {
    return extstsExplain(why, ARK_ILL_INPUT,
                         "a mass matrix needs a vector that is one host array; for others see "
                         "ExtSTS_SetMassLinearSolver");
  }
  if (matrix) TRY(extstsCheckMatrix(matrix, space->survey.length, why));
  Sparse* copy = calloc(1, sizeof *copy);
  Direct* direct = NULL;
  if (copy && matrix && extstsSparseOfMatrix(copy, matrix, space->survey.length))
    direct = extstsDirectCreate(1, (const Sparse*[]){copy});
  const Factoring factoring = direct ? factorAndTry(direct, copy) : FACTORS_TOO_LARGE;
  Mass made = {copy, direct, .callbacks = mass->callbacks, .solves = mass->solves,
               mass->iterations};
  if (matrix && factoring != FACTORED) {
    extstsDropMass(&made);
    return factoring == FACTORS_TOO_LARGE
               ? extstsExplain(why, ARK_MEM_FAIL, "out of memory")
               : extstsExplain(why, ARK_ILL_INPUT, "the mass matrix is singular, or is not finite");
  }
  extstsDropMass(mass);
  *mass = made;
  return ARK_SUCCESS;
}

/* ---- The user's solver ---- */

static int callTimes(void* self, N_Vector x, N_Vector product) {
  return extstsMassTimes(((Mass*)self)->work, x, product) ? -1 : 0;
}

static int callPreconditioner(void* self, N_Vector r, N_Vector z, sunrealtype delta, int side) {
  const Mass* mass = self;
  Workspace* work = mass->work;
  const int flag =
      mass->callbacks.precondition(work->clock.origin, r, z, delta, side, work->user_data);
  return extstsPassFlag(work, flag, "the mass preconditioner", 0, z);
}

static int setUpSolver(Mass* mass, Workspace* work, sunrealtype t) {
  const MassCallbacks* callbacks = &mass->callbacks;
  SUNMatrix matrix = mass->attached.matrix;
  if (!callbacks->times && !(matrix && matrix->ops->matvec)) {
    return extstsFail(work, ARK_ILL_INPUT, false,
                      "the mass solver needs ExtSTS_SetMassTimes, or a matrix");
  }
  /* A direct solver overwrites its matrix. */
  if (matrix && !mass->unfactored) {
    mass->unfactored = SUNMatClone(matrix);
    if (!mass->unfactored || SUNMatCopy(matrix, mass->unfactored)) return extstsFailForMemory(work);
    if (matrix->ops->matvecsetup) SUNMatMatvecSetup(mass->unfactored);
  }
  const bool failed =
      (matrix && SUNMatCopy(mass->unfactored, matrix)) ||
      (callbacks->times_setup && callbacks->times_setup(t, callbacks->times_data)) ||
      (callbacks->precondition_setup && callbacks->precondition_setup(t, work->user_data)) ||
      !extstsConnect(mass->attached, mass, callTimes,
                     callbacks->precondition ? callPreconditioner : NULL) ||
      SUNLinSolSetup(mass->attached.solver, matrix);
  if (extstsHoldsEverywhere(work->space, !failed)) return ARK_SUCCESS;
  return extstsFail(work, ARK_MASSSETUP_FAIL, false,
                    "the mass matrix is singular, or its solver or a setup function has failed");
}

int extstsSetUpMass(Mass* mass, Workspace* work, sunrealtype t) {
  if (mass->is_lost) {
    return extstsFail(work, ARK_ILL_INPUT, false,
                      "the mass matrix was set for the old mesh; set it again");
  }
  if (mass->is_set_up || !extstsIsMass(mass)) return ARK_SUCCESS;
  mass->work = work;
  if (mass->attached.solver) TRY(setUpSolver(mass, work, t));
  N_Vector ones = extstsTake(extstsPoolOf(work)), sums = extstsTake(extstsPoolOf(work));
  extstsPass(work->space, 1, &(Formula){&(VectorSum){0}, 1, .out = ones});
  if (extstsMassTimes(work, ones, sums) == ARK_SUCCESS)
    mass->size = extstsNorm(work->space, TIMES(1, sums), NULL);
  extstsRelease(extstsPoolOf(work), &sums);
  extstsRelease(extstsPoolOf(work), &ones);
  TRY(extstsAgree(work, 0, NULL));
  mass->is_set_up = true;
  return ARK_SUCCESS;
}

/* Difference quotients of M^-1 f need it nearly to rounding. */
static int solveByUsers(Mass* mass, Workspace* work, N_Vector x) {
  enum { MOST_ITERATIONS = 1000 };
  const sunrealtype size = extstsNorm(work->space, TIMES(1, x), NULL);
  if (!isnormal(size)) return ARK_SUCCESS; /* 0 stays, and NaN goes on to the error test */
  const Accuracy accuracy = {NULL, pow(SUN_UNIT_ROUNDOFF, SUN_RCONST(0.75)) * size,
                             MOST_ITERATIONS};
  N_Vector solution = extstsShare(extstsPoolOf(work), x);
  const int code =
      extstsSolveAttached(mass->attached, work, accuracy, &solution, &mass->iterations);
  extstsCopy(work->space, solution, x);
  extstsRelease(extstsPoolOf(work), &solution);
  if (code != DECLINED) return code;
  return extstsFail(work, ARK_MASSSOLVE_FAIL, false,
                    "the mass solver has not converged; the mass matrix may be singular");
}

/* ---- Either ---- */

int extstsSolveMass(Workspace* work, N_Vector x) {
  Mass* mass = work->mass;
  mass->solves++;
  if (!mass->direct) return solveByUsers(mass, work, x);
  extstsSubstituteVector(mass->direct, 0, work->space, x);
  return ARK_SUCCESS;
}

int extstsMassTimes(Workspace* work, N_Vector x, N_Vector product) {
  const Mass* mass = work->mass;
  const MassCallbacks* callbacks = &mass->callbacks;
  if (mass->direct) {
    extstsSparseTimes(work->space, mass->matrix, x, product);
    return ARK_SUCCESS;
  }
  const int flag = callbacks->times
                       ? callbacks->times(x, product, work->clock.origin, callbacks->times_data)
                       : SUNMatMatvec(mass->unfactored, x, product);
  return extstsNoteFlag(work, flag, "the mass product", 0, product);
}

bool extstsMassCouples(const Mass* mass) {
  return !mass->direct || extstsEntries(mass->matrix) > mass->matrix->n;
}
