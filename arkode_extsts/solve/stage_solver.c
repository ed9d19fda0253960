#include "arkode_extsts/solve/stage_solver.h"

#include <tgmath.h>

#include "support/linear/mass.h"
#include "support/terms.h"

/* M^-1 fI is not local, and its Jacobian is not the user's. */
static bool isWeak(const Workspace* work) { return extstsHas(extstsWeakTerms(work), IMPLICIT); }

static bool usesDeclaredBlocks(const Solvers* options, const Workspace* work) {
  return options->blocks.m > 0 && !(isWeak(work) && extstsMassCouples(work->mass));
}

int extstsPrepareSolver(StageSolver* solver, Workspace* work, bool adaptive) {
  const Solvers* options = &solver->options;
  solver->adaptive = adaptive;
  if (options->lost_linear || options->lost_nonlinear) {
    return extstsFail(work, ARK_ILL_INPUT, false,
                      "the solver was made for the old mesh; call ExtSTS_Set%sSolver again",
                      options->lost_linear ? "Linear" : "Nonlinear");
  }
  if (isWeak(work) &&
      (options->jac || options->linear_system || options->times || options->blocks.jac)) {
    return extstsFail(work, ARK_ILL_INPUT, false,
                      "with a mass matrix, a Jacobian for fI needs ExtSTS_SetNodalTerms");
  }
  const BlockOptions* blocks = &options->blocks;
  if (blocks->m > 0)
    return extstsFailIf(
        work, extstsCheckPoints(work->space, blocks->m, blocks->layout, &work->failure.why));
  if (solver->sundials || !extstsHasAttachedSolver(options)) return ARK_SUCCESS;
  return extstsSundialsCreate(work, options, adaptive, &solver->sundials);
}

static void addBlockCounts(const Newton* blocks, long* counts) {
  counts[ITERATIONS] += blocks->iterations;
  counts[SETUPS] += blocks->setups;
  counts[JAC_EVALS] += blocks->setups;
  if (!blocks->options.jac) counts[LINEAR_RHS_EVALS] += blocks->setups * blocks->options.m;
}

static void dropBlocks(StageSolver* solver) {
  addBlockCounts(&solver->blocks, solver->past_counts);
  extstsNewtonFree(&solver->blocks);
  solver->blocks = (Newton){0};
}

void extstsDropSolver(StageSolver* solver) {
  extstsAddSundialsCounts(solver->sundials, solver->past_counts);
  extstsSundialsFree(solver->sundials);
  solver->sundials = NULL;
  solver->searched_at = 0;
  dropBlocks(solver);
}

long extstsSolverCount(const StageSolver* solver, int which) {
  long counts[SOLVER_COUNTS] = {0};
  extstsAddSundialsCounts(solver->sundials, counts);
  addBlockCounts(&solver->blocks, counts);
  return solver->past_counts[which] + counts[which];
}

void extstsBeginSolves(StageSolver* solver, sunrealtype rtol, sunrealtype tightening) {
  solver->rtol = rtol;
  solver->tightening = tightening;
  solver->has_solved = false;
}

void extstsForgetFactors(StageSolver* solver) { solver->blocks.factored_gamma = 0; }

/* Newton's share of the tolerance. The embedding is of first order, so a step's true error is only
 * about sqrt(rtol) of the tolerance, and the solves must stay below that. A block's 2-norm adds up
 * the rounding of its species. */
static sunrealtype newtonShare(const StageSolver* solver) {
  const int species = solver->options.blocks.m > 0 ? solver->options.blocks.m : 1;
  const sunrealtype wanted =
      solver->adaptive ? fmin(sqrt(solver->rtol), SUN_RCONST(0.01)) : SUN_RCONST(1e-5);
  return fmax(wanted, 50 * sqrt((sunrealtype)species) * SUN_UNIT_ROUNDOFF / solver->rtol);
}

static int makeBlocks(StageSolver* solver, Workspace* work, BlockOptions shape) {
  const int code = extstsNewtonCreate(&solver->blocks, work, shape, solver->options.max_iterations);
  if (code != ARK_SUCCESS) dropBlocks(solver);
  return code;
}

int extstsSolveStage(StageSolver* solver, Workspace* work, StageEquation* equation) {
  const Solvers* options = &solver->options;
  equation->tolerance = newtonShare(solver) / solver->tightening;
  if (usesDeclaredBlocks(options, work) && !solver->blocks.points)
    TRY(makeBlocks(solver, work, options->blocks));
  if (solver->blocks.points) return extstsNewtonSolve(&solver->blocks, work, equation);
  if (!solver->sundials)
    TRY(extstsSundialsCreate(work, options, solver->adaptive, &solver->sundials));
  /* A Jacobian from an earlier step leaves Newton errors that the embedding does not see. */
  const bool renews = !solver->has_solved;
  solver->has_solved = true;
  return extstsSundialsSolve(solver->sundials, equation, renews);
}

int extstsSeekBlocks(StageSolver* solver, Workspace* work, Probe probe) {
  const Solvers* options = &solver->options;
  if (solver->blocks.points || options->blocks.m > 0 || options->refuses_blocks ||
      work->before_rhs.call || probe.seed < 2 * solver->searched_at) {
    return ARK_SUCCESS;
  }
  solver->searched_at = probe.seed + 1;
  BlockOptions found;
  TRY(extstsFindBlocks(work, probe, &found));
  if (found.m > 0 && makeBlocks(solver, work, found) != ARK_SUCCESS) extstsClearFailure(work);
  return ARK_SUCCESS;
}

int extstsConfirmBlocks(StageSolver* solver, Workspace* work, Probe probe) {
  if (!solver->blocks.points || solver->options.blocks.m > 0) return ARK_SUCCESS;
  bool is_local = false;
  TRY(extstsProbeLocality(work, probe, solver->blocks.options, &is_local));
  if (is_local) return ARK_SUCCESS;
  dropBlocks(solver);
  solver->searched_at = probe.seed + 1;
  return extstsFail(work, ARK_CONV_FAILURE, true, "fI has begun to couple the points");
}
