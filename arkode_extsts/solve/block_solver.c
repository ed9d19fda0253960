#include "arkode_extsts/solve/block_solver.h"

#include <stdlib.h>

#include "arkode_extsts/lending.h"
#include "arkode_extsts/solve/blocks/newton.h"

typedef struct {
  Workspace work;
  Newton newton;
  ExtSTSLender lender;
  long iterations_before; /* the last solve */

  /* ARKODE's residual function, and what it works on in the solve under way */
  SUNNonlinSolSysFn residual;
  void* arkode_mem;
  N_Vector guess, correction, fi;
} BareSolver;

/* ARKODE's hook before each right-hand side has no getter, but its residual function calls it. That
 * leaves fI in ARKODE's own vector. */
static int evaluateThroughArkode(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  (void)t;
  BareSolver* bare = data;
  extstsCombine(bare->work.space, &(VectorSum){2, {1, -1}, {y, bare->guess}}, bare->correction);
  const int flag = bare->residual(bare->correction, f, bare->arkode_mem);
  extstsCopy(bare->work.space, bare->fi, f);
  return (flag > 0) - (flag < 0);
}

/* ARKODE's equation is correction = data + gamma fI(guess + correction). */
static int solveForCorrection(BareSolver* bare, N_Vector weights, sunrealtype tolerance) {
  Workspace* work = &bare->work;
  Space* space = work->space;
  StageEquation equation = {.tolerance = tolerance, .weights = weights};
  N_Vector unused = NULL, data = NULL;
  TRY(ARKODE_CALL(GetNonlinearSystemData)(bare->arkode_mem, &equation.t, &bare->guess, &unused,
                                          &bare->fi, &equation.gamma, &data, &work->user_data));
  work->terms[IMPLICIT].user_data = work->user_data;
  if (ARKODE_HAS_PRE_RHS_HOOK)
    work->terms[IMPLICIT] = (Term){.rhs = evaluateThroughArkode, .user_data = bare};
  equation.guess = TIMES(1, bare->guess);
  equation.z = extstsTakeSum(space, equation.guess);
  equation.known = extstsTakeSum(space, &(VectorSum){2, {1, 1}, {bare->guess, data}});
  const int code = extstsNewtonSolve(&bare->newton, work, &equation);
  extstsCombine(space, &(VectorSum){2, {1, -1}, {equation.z, bare->guess}}, bare->correction);
  extstsRelease(&space->pool, &equation.known);
  extstsRelease(&space->pool, &equation.z);
  return code;
}

static int solveStage(SUNNonlinearSolver solver, N_Vector guess, N_Vector correction,
                      N_Vector weights, sunrealtype tolerance, sunbooleantype setup_is_due,
                      void* arkode_mem) {
  (void)setup_is_due;
  BareSolver* bare = solver->content;
  Workspace* work = &bare->work;
  if (!extstsFits(work->space, guess)) {
    return extstsReport(&work->reporter, ARK_ILL_INPUT, "ExtSTSBlockSolver",
                        "it was made for a vector of another size; make a new one after a resize");
  }
  bare->arkode_mem = arkode_mem;
  bare->correction = correction;
  bare->iterations_before = bare->newton.iterations;
  extstsClearFailure(work);
  const int code = solveForCorrection(bare, weights, tolerance);
  if (code == ARK_SUCCESS) return 0;
  if (work->failure.smaller_step_may_help) return SUN_NLS_CONV_RECVR;
  return code == ARK_RHSFUNC_FAIL ? code : extstsReportFailure(work, "ExtSTSBlockSolver");
}

static SUNNonlinearSolver_Type getType(SUNNonlinearSolver solver) {
  (void)solver;
  return SUNNONLINEARSOLVER_ROOTFIND;
}

static int keepResidual(SUNNonlinearSolver solver, SUNNonlinSolSysFn residual) {
  ((BareSolver*)solver->content)->residual = residual;
  return 0;
}

static int forgetFactors(SUNNonlinearSolver solver) {
  ((BareSolver*)solver->content)->newton.factored_gamma = 0;
  return 0;
}

static int getIterations(SUNNonlinearSolver solver, long* iterations) {
  const BareSolver* bare = solver->content;
  *iterations = bare->newton.iterations - bare->iterations_before;
  return 0;
}

static void freeContent(BareSolver* bare) {
  if (!bare) return;
  extstsNewtonFree(&bare->newton);
  extstsSpaceFree(bare->work.space);
  free(bare);
}

static int freeSolver(SUNNonlinearSolver solver) {
  freeContent(solver->content);
  SUNNonlinSolFreeEmpty(solver);
  return 0;
}

bool extstsIsBlockSolver(SUNNonlinearSolver solver) { return solver->ops->solve == solveStage; }

static int fill(BareSolver* bare, N_Vector y, BlockOptions options, const ExtSTSLender* lender) {
  Workspace* work = &bare->work;
  Message* why = &work->failure.why;
  TRY(extstsFailIf(work, extstsCheckLender(lender, why)));
  if (lender) bare->lender = *lender;
  const int vectors = NEWTON_VECTORS + 1; /* z and known, but none for a hook */
  TRY(extstsFailIf(work, extstsLentSpace(y, &bare->lender, "auto", vectors, &work->space, why)));
  return extstsNewtonCreate(&bare->newton, work, options, 0);
}

static SUNNonlinearSolver create(const char* function, ARKRhsFn fi, N_Vector y,
                                 BlockOptions options, const ExtSTSLender* lender, SUNContext ctx) {
  Reporter reporter = {.ctx = ctx};
  if (!fi || !y || !y->ops || !ctx) {
    extstsReport(&reporter, ARK_ILL_INPUT, function, "fi, y and ctx must not be NULL");
    return NULL;
  }
  BareSolver* bare = calloc(1, sizeof *bare);
  SUNNonlinearSolver solver = bare ? SUNNonlinSolNewEmpty(ctx) : NULL;
  if (!solver) {
    free(bare);
    extstsReport(&reporter, ARK_MEM_FAIL, function, "out of memory");
    return NULL;
  }
  solver->content = bare;
  solver->ops->gettype = getType;
  solver->ops->initialize = forgetFactors;
  solver->ops->solve = solveStage;
  solver->ops->setsysfn = keepResidual;
  solver->ops->getnumiters = getIterations;
  solver->ops->free = freeSolver;
  bare->work.reporter.ctx = ctx;
  bare->work.terms[IMPLICIT].rhs = fi;
  if (fill(bare, y, options, lender) == ARK_SUCCESS) return solver;
  extstsReportFailure(&bare->work, function);
  freeSolver(solver);
  return NULL;
}

SUNNonlinearSolver ExtSTSBlockSolver_Create(ARKRhsFn fi, ExtSTSBlockJacFn jac, N_Vector y, int m,
                                            ExtSTSLayout layout, SUNContext ctx) {
  return create(__func__, fi, y, (BlockOptions){m, layout, jac}, NULL, ctx);
}

SUNNonlinearSolver ExtSTSBlockSolver_CreateWithLender(ARKRhsFn fi, ExtSTSBlockJacFn jac, N_Vector y,
                                                      int m, ExtSTSLayout layout,
                                                      const ExtSTSLender* lender, SUNContext ctx) {
  return create(__func__, fi, y, (BlockOptions){m, layout, jac}, lender, ctx);
}

int ExtSTSBlockSolver_GetFailedPoint(SUNNonlinearSolver solver, sunindextype* point) {
  REQUIRE_OBJECT(solver);
  REQUIRE_POINTER(NULL, point);
  REQUIRE(NULL, extstsIsBlockSolver(solver), "solver must come from ExtSTSBlockSolver_Create");
  *point = ((BareSolver*)solver->content)->newton.failed_point;
  return ARK_SUCCESS;
}
