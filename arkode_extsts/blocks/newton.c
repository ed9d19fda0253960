/* Newton's method on a block-diagonal stage equation, as a SUNNonlinearSolver for MRIStep.
 * All points iterate together, on all processes, until the worst of them has converged. */
#include "arkode_extsts/blocks/newton.h"

#include <stdlib.h>
#include <tgmath.h>

#include "arkode_extsts/blocks/points.h"

#include "support/compat.h"
#include "support/faults.h"
#include "support/vectors/kernel.h"

/* From a guess of zero, a quadratic rate law converges by one halving an iteration. */
enum { MAX_ITERATIONS = 40, MAX_DIVERGENCES = 2 };

typedef struct {
  ARKRhsFn fi;
  ExtSTSBlockJacFn jac;
  int m;
  Points* points;
  N_Vector nudged_f;
  sunrealtype factored_gamma; /* 0 if there are no factors */
  int spare_iterations;       /* beyond two a solve, since they were made */
  long setups, iterations;
  sunindextype failed_point;

  /* The solve under way */
  sunrealtype t;
  void* user_data;
  N_Vector vectors[POINT_ARRAYS];
  PointJob job;
  Faults faults;
} Newton;

static int evaluate(Newton* newton, int input, int output) {
  N_Vector f = newton->vectors[output];
  const int flag = newton->fi(newton->t, newton->vectors[input], f, newton->user_data);
  return extstsNoteFlag(&newton->faults, flag, "fI", newton->t, f);
}

static Verdict runTask(Newton* newton, PointTask task, int column) {
  newton->job.task = task;
  newton->job.column = column;
  return extstsRunPoints(newton->points, newton->job, newton->vectors);
}

/* The next update finishes and factors the matrix. */
static int renewFactors(Newton* newton) {
  newton->factored_gamma = 0;
  newton->spare_iterations = 0;
  newton->setups++;
  if (newton->jac) {
    N_Vector z = newton->vectors[newton->job.iterate];
    const int flag = newton->jac(newton->t, z, newton->vectors[F],
                                 extstsZeroedBlocks(newton->points, z), newton->user_data);
    TRY(extstsNoteFlag(&newton->faults, flag, "the block Jacobian", newton->t, NULL));
    newton->job.matrix = MATRIX_FROM_BLOCKS;
  } else {
    for (int column = 0; column < newton->m; column++) {
      runTask(newton, TASK_DIFFERENCE, column);
      TRY(evaluate(newton, Z, NUDGED_F));
    }
    newton->job.matrix = MATRIX_FROM_DIFFERENCES;
  }
  newton->factored_gamma = newton->job.gamma;
  return 0;
}

/* The worst state on any process, in the iteration's one reduction. */
static PointState agree(Newton* newton, Verdict local) {
  sunrealtype sums[FAULT_SUMS + POINT_STATES] = {0};
  extstsPackFaults(&newton->faults, sums);
  sums[FAULT_SUMS + local.state] = 1;
  extstsSumOverProcesses(newton->nudged_f, FAULT_SUMS + POINT_STATES, sums);
  extstsUnpackFaults(&newton->faults, sums);
  int worst = POINT_STATES - 1;
  while (sums[FAULT_SUMS + worst] == 0) worst--;
  newton->failed_point = worst != POINT_CONVERGED && (int)local.state == worst ? local.point : -1;
  return (PointState)worst;
}

/* New factors cost about as much as this many iterations. */
static int renewalCost(const Newton* newton) { return 1 + newton->m / 2; }

static void startFromGuess(Newton* newton) {
  newton->job.iterate = GUESS;
  newton->job.first_iteration = true;
}

/* Returns whether it converged. */
static bool converge(Newton* newton) {
  bool renew = fabs(newton->job.gamma - newton->factored_gamma) > fabs(newton->job.gamma) / 5;
  bool renewed = false;
  int divergences = 0;
  startFromGuess(newton);
  while (newton->iterations++ < MAX_ITERATIONS) {
    renew = renew || newton->spare_iterations >= renewalCost(newton);
    newton->job.matrix = MATRIX_KEPT;
    if (evaluate(newton, newton->job.iterate, F) || (renew && renewFactors(newton))) return false;
    renewed = renewed || renew;
    const PointState state = agree(newton, runTask(newton, TASK_UPDATE, 0));
    newton->job.iterate = Z;
    newton->job.first_iteration = false;
    if (newton->iterations > 2 && !renew) newton->spare_iterations++;

    if (newton->faults.flag) return false;
    if (state == POINT_CONVERGED) return true;
    if (state >= POINT_DIVERGING && !renewed) {
      startFromGuess(newton); /* the old factors may be to blame */
    } else if (state == POINT_BROKEN ||
               (state == POINT_DIVERGING && ++divergences > MAX_DIVERGENCES)) {
      return false;
    }
    renew = state >= POINT_SLOW;
  }
  return false;
}

static int solveStage(SUNNonlinearSolver solver, N_Vector guess, N_Vector correction,
                      N_Vector weights, sunrealtype tolerance, sunbooleantype setup_is_due,
                      void* arkode_mem) {
  (void)setup_is_due;
  Newton* newton = solver->content;
  N_Vector* v = newton->vectors;
  if (!extstsSameShape(guess, newton->nudged_f)) {
    return extstsReport(&(Reporter){.ctx = solver->sunctx}, ARK_ILL_INPUT, "ExtSTSBlockSolver",
                        "it was made for a vector of another size; make a new one after a resize");
  }
  TRY(ARKODE_CALL(GetNonlinearSystemData)(arkode_mem, &newton->t, &v[GUESS], &v[Z], &v[F],
                                          &newton->job.gamma, &v[KNOWN], &newton->user_data));
  v[WEIGHTS] = weights;
  v[CORRECTION] = correction;
  v[NUDGED_F] = newton->nudged_f;
  newton->job.tolerance = tolerance;
  newton->iterations = 0;
  newton->faults.flag = 0;
  if (converge(newton)) return 0;
  newton->factored_gamma = 0;
  if (newton->faults.flag) newton->failed_point = -1;
  return newton->faults.flag < 0 ? ARK_RHSFUNC_FAIL : SUN_NLS_CONV_RECVR;
}

static SUNNonlinearSolver_Type getType(SUNNonlinearSolver solver) {
  (void)solver;
  return SUNNONLINEARSOLVER_ROOTFIND;
}

/* ARKODE insists on handing over its residual, but we form ours in the same pass as the solve. */
static int ignoreResidual(SUNNonlinearSolver solver, SUNNonlinSolSysFn residual) {
  (void)solver, (void)residual;
  return 0;
}

static int forgetFactors(SUNNonlinearSolver solver) {
  ((Newton*)solver->content)->factored_gamma = 0;
  return 0;
}

static int getIterations(SUNNonlinearSolver solver, long* iterations) {
  *iterations = ((Newton*)solver->content)->iterations;
  return 0;
}

static int freeSolver(SUNNonlinearSolver solver) {
  Newton* newton = solver->content;
  if (newton) {
    extstsPointsFree(newton->points);
    extstsDestroy(&newton->nudged_f);
  }
  free(newton);
  SUNNonlinSolFreeEmpty(solver);
  return 0;
}

SUNNonlinearSolver extstsBlockSolverCreate(ARKRhsFn fi, ExtSTSBlockJacFn jac, N_Vector y, int m,
                                           ExtSTSLayout layout, SUNContext ctx) {
  SUNNonlinearSolver solver = SUNNonlinSolNewEmpty(ctx);
  if (!solver) return NULL;
  solver->ops->gettype = getType;
  solver->ops->initialize = forgetFactors;
  solver->ops->solve = solveStage;
  solver->ops->setsysfn = ignoreResidual;
  solver->ops->getnumiters = getIterations;
  solver->ops->free = freeSolver;
  Newton* newton = solver->content = malloc(sizeof *newton);
  if (newton) {
    *newton = (Newton){.fi = fi,
                       .jac = jac,
                       .m = m,
                       .points = extstsPointsCreate(y, m, layout, jac != NULL),
                       .nudged_f = extstsClone(y),
                       .failed_point = -1,
                       .faults.deferred = extstsIsDistributed(y)};
    if (newton->points && newton->nudged_f) return solver;
  }
  freeSolver(solver);
  return NULL;
}

bool extstsIsBlockSolver(SUNNonlinearSolver solver) { return solver->ops->solve == solveStage; }

long extstsBlockSolverSetups(SUNNonlinearSolver solver) {
  return ((Newton*)solver->content)->setups;
}

SUNNonlinearSolver ExtSTSBlockSolver_Create(ARKRhsFn fi, ExtSTSBlockJacFn jac, N_Vector y, int m,
                                            ExtSTSLayout layout, SUNContext ctx) {
  Reporter reporter = {.ctx = ctx};
  Message why;
  if (!fi || !y || !ctx) {
    extstsExplain(&why, ARK_ILL_INPUT, "fi, y and ctx must not be NULL");
  } else if (extstsCheckPoints(y, m, layout, &why) == ARK_SUCCESS) {
    SUNNonlinearSolver solver = extstsBlockSolverCreate(fi, jac, y, m, layout, ctx);
    if (solver) return solver;
    extstsExplain(&why, ARK_MEM_FAIL, "out of memory");
  }
  extstsReport(&reporter, ARK_ILL_INPUT, __func__, "%s", why.text);
  return NULL;
}

int ExtSTSBlockSolver_GetFailedPoint(SUNNonlinearSolver solver, sunindextype* point) {
  REQUIRE_OBJECT(solver);
  REQUIRE_POINTER(NULL, point);
  REQUIRE(NULL, extstsIsBlockSolver(solver), "solver must come from ExtSTSBlockSolver_Create");
  *point = ((Newton*)solver->content)->failed_point;
  return ARK_SUCCESS;
}
