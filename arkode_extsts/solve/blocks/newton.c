#include "arkode_extsts/solve/blocks/newton.h"

#include <tgmath.h>

#include "support/terms.h"

/* From a guess of zero, a quadratic rate law converges by one halving an iteration. */
enum { MAX_ITERATIONS = 40, MAX_DIVERGENCES = 2 };

int extstsNewtonCreate(Newton* newton, Workspace* work, BlockOptions options, int max_iterations) {
  *newton = (Newton){.options = options,
                     .max_iterations = max_iterations > 0 ? max_iterations : MAX_ITERATIONS,
                     .failed_point = -1};
  Space* space = work->space;
  TRY(extstsFailIf(work, extstsCheckPoints(space, options.m, options.layout, &work->failure.why)));
  newton->points = extstsPointsCreate(space, options.m, options.layout, options.jac != NULL);
  const bool made = extstsHoldsEverywhere(space, newton->points);
  return made ? ARK_SUCCESS : extstsFailForMemory(work);
}

void extstsNewtonFree(Newton* newton) {
  extstsPointsFree(newton->points);
  newton->points = NULL;
}

/* A solve under way. */
typedef struct {
  Newton* newton;
  Workspace* work;
  const StageEquation* equation;
  N_Vector vectors[POINT_ARRAYS];
  PointJob job;
} Solve;

static int evaluate(Solve* solve, int output) {
  Workspace* work = solve->work;
  N_Vector z = solve->vectors[Z];
  /* As in ARKODE's Newton, only fI sees what a hook changes, or the two would undo each other. */
  z = work->before_rhs.call ? extstsTakeSum(work->space, TIMES(1, z))
                            : extstsShare(extstsPoolOf(work), z);
  const int code = extstsEvaluate(work, IMPLICIT, solve->equation->t, z, solve->vectors[output]);
  extstsRelease(extstsPoolOf(work), &z);
  return code;
}

static Verdict runTask(Solve* solve, PointTask task, int column) {
  solve->job.task = task;
  solve->job.column = column;
  return extstsRunPoints(solve->newton->points, solve->job, solve->vectors);
}

static int callJacobian(Solve* solve) {
  Workspace* work = solve->work;
  Points* points = solve->newton->points;
  const int flag = solve->newton->options.jac(extstsTrueTime(&work->clock, solve->equation->t),
                                              solve->vectors[Z], solve->vectors[F],
                                              extstsZeroedBlocks(points), work->user_data);
  extstsAwaitBlocks(points);
  return extstsNoteFlag(work, flag, "the block Jacobian", solve->equation->t, NULL);
}

/* The next update finishes and factors the matrix. */
static int renewFactors(Solve* solve) {
  Newton* newton = solve->newton;
  newton->spent = (struct Spent){0};
  newton->setups++;
  solve->job.matrix = newton->options.jac ? MATRIX_FROM_BLOCKS : MATRIX_FROM_DIFFERENCES;
  if (newton->options.jac) return callJacobian(solve);
  for (int column = 0; column < newton->options.m; column++) {
    runTask(solve, TASK_DIFFERENCE, column);
    TRY(evaluate(solve, NUDGED_F));
  }
  return ARK_SUCCESS;
}

/* The worst state on any process, in the iteration's one reduction. */
static int agree(Solve* solve, Verdict local, PointState* state) {
  sunrealtype counts[POINT_STATES] = {0};
  counts[local.state] = 1;
  TRY(extstsAgree(solve->work, POINT_STATES, counts));
  int worst = POINT_STATES - 1;
  while (counts[worst] == 0) worst--;
  const Space* space = solve->work->space;
  if (space->survey.spread == SPREAD_UNKNOWN) {
    worst = (int)fmin(round(extstsMaxOverProcesses(space, (sunrealtype)worst)), POINT_BROKEN);
  }
  solve->newton->failed_point =
      worst != POINT_CONVERGED && (int)local.state == worst ? local.point : -1;
  *state = (PointState)worst;
  return ARK_SUCCESS;
}

static bool keepsJacobians(const Newton* newton) {
  return newton->options.m > FEW_SPECIES && !newton->options.jac && newton->factored_gamma != 0;
}

/* Once solves take longer than they have on average, with the Jacobian's own cost counted in. */
static bool renewalPays(const Newton* newton) {
  const struct Spent* spent = &newton->spent;
  const sunrealtype cost = 1 + (sunrealtype)newton->options.m *
                                   (newton->options.jac ? SUN_RCONST(0.25) : SUN_RCONST(0.75));
  return spent->solves > 0 &&
         (sunrealtype)spent->solves * spent->lately > cost + (sunrealtype)spent->iterations;
}

static void noteSolve(Newton* newton, int iterations) {
  struct Spent* spent = &newton->spent;
  spent->iterations += iterations;
  spent->lately += ((sunrealtype)iterations - spent->lately) / (spent->solves++ > 0 ? 2 : 1);
}

static int failToConverge(const Solve* solve) {
  Workspace* work = solve->work;
  extstsFail(work, ARK_CONV_FAILURE, true, "the implicit solve for fI did not converge");
  if (solve->newton->failed_point < 0) {
    extstsAppend(&work->failure.why, " on another process");
  } else {
    extstsAppend(&work->failure.why,
                 " at point %lld, whose block is singular, diverges, or has NaN or infinity in fI",
                 (long long)solve->newton->failed_point);
  }
  return ARK_CONV_FAILURE;
}

static int iterate(Solve* solve, bool renews, bool rescales, PointState* state) {
  Newton* newton = solve->newton;
  PointJob* job = &solve->job;
  newton->iterations++;
  job->matrix = rescales ? MATRIX_RESCALED : MATRIX_KEPT;
  job->gamma_ratio = newton->factored_gamma != 0 ? job->gamma / newton->factored_gamma : 1;
  if (renews || rescales) newton->factored_gamma = job->gamma;
  TRY(evaluate(solve, F));
  if (renews) TRY(renewFactors(solve));
  return agree(solve, runTask(solve, TASK_UPDATE, 0), state);
}

static int converge(Solve* solve) {
  Newton* newton = solve->newton;
  PointJob* job = &solve->job;
  const bool keeps = job->spares_quick_points = keepsJacobians(newton);
  const bool is_off =
      fabs(job->gamma - newton->factored_gamma) > fabs(job->gamma) / (keeps ? 10 : 5);
  bool renews = renewalPays(newton) || (is_off && !keeps), is_all_new = false;
  int divergences = 0, slow = 0, since_renewal = 0;
  job->first_iteration = true;
  for (int iteration = 1; iteration <= newton->max_iterations; iteration++) {
    PointState state = POINT_BROKEN;
    TRY(iterate(solve, renews, is_off && iteration == 1, &state));
    is_all_new = is_all_new || (renews && !job->spares_quick_points);
    since_renewal = renews ? 1 : since_renewal + 1;
    job->first_iteration = false;
    if (state == POINT_CONVERGED) {
      noteSolve(newton, since_renewal < 2 ? 2 : since_renewal);
      return ARK_SUCCESS;
    }
    if (state >= POINT_DIVERGING && !is_all_new) {
      /* The old factors may be to blame. */
      extstsCombine(solve->work->space, solve->equation->guess, solve->vectors[Z]);
      job->first_iteration = true;
      job->spares_quick_points = false;
    } else if (state == POINT_BROKEN ||
               (state == POINT_DIVERGING && ++divergences > MAX_DIVERGENCES)) {
      break;
    }
    /* A Jacobian of many species costs more than a few slow iterations. */
    renews =
        state > POINT_SLOW || (state == POINT_SLOW && FEW_SPECIES * ++slow >= newton->options.m);
    renews = renews || since_renewal >= 3 + newton->options.m / 2; /* as when rounding stalls it */
    if (renews) slow = 0;
  }
  return failToConverge(solve);
}

int extstsNewtonSolve(Newton* newton, Workspace* work, const StageEquation* equation) {
  Pool* pool = extstsPoolOf(work);
  Solve solve = {
      newton, work, equation,
      .vectors = {[Z] = equation->z, [KNOWN] = equation->known, [WEIGHTS] = equation->weights},
      .job = {.gamma = equation->gamma,
              .tolerance = equation->tolerance,
              .nudge = sqrt(extstsRoundoff(work))}};
  solve.vectors[F] = extstsTake(pool);
  solve.vectors[NUDGED_F] = extstsTake(pool);
  const int code = converge(&solve);
  extstsRelease(pool, &solve.vectors[NUDGED_F]);
  extstsRelease(pool, &solve.vectors[F]);
  if (code != ARK_SUCCESS) newton->factored_gamma = 0;
  if (code != ARK_CONV_FAILURE) newton->failed_point = -1;
  return code;
}

/* That is the first iteration from z = 0, for an equation without fI. */
void extstsNewtonFilter(Newton* newton, Space* space, N_Vector weights, N_Vector* v) {
  N_Vector z = extstsTakeSum(space, &(VectorSum){0});
  const PointJob job = {TASK_UPDATE, MATRIX_KEPT, .tolerance = 1, .first_iteration = true};
  extstsRunPoints(newton->points, job,
                  (N_Vector[POINT_ARRAYS]){[Z] = z, [KNOWN] = *v, [WEIGHTS] = weights, [F] = *v});
  extstsReplace(&space->pool, v, z);
}
