/* The inner stepper under an MRIStep of the user's. */
#include "benchmark/job.h"
#include "problems/releases.h"

/* With a band solver if blocks is NULL. */
static bool solveUnderMRIStep(Job* job, SUNNonlinearSolver blocks) {
  Problem* problem = &job->problem;
  const Choices* choices = &job->solver.choices;
  LinearSolver linear = {NULL, NULL};
  if (problem->fi && !blocks) linear = jobLinearSolver(job, TERM_REACTION);
  ExtSTSStepper stepper = ExtSTSStepper_Create(problem->fd, 0, job->y, job->ctx);
  MRIStepCoupling table = ExtSTSCoupling_LoadByName(choices->table, couplingTypeOf(problem));
  MRIStepInnerStepper inner = NULL;
  void* mri = NULL;
  if (ExtSTSStepper_GetInner(stepper, &inner) == 0)
    mri = MRIStepCreate(problem->fe, problem->fi, 0, job->y, inner, job->ctx);
  const bool ok = configureArkode(mri, job, linear, problemImplicitJacobian) &&
                  MRIStepSetCoupling(mri, table) == 0 &&
                  (!blocks || ARK_FN(MRIStep, SetNonlinearSolver)(mri, blocks) == 0) &&
                  ExtSTSStepper_SetUserData(stepper, problem) == 0 &&
                  setUpStepper(stepper, problem, choices) &&
                  ExtSTSStepper_Attach(stepper, mri) == 0 && evolveArkode(mri, job, false) &&
                  ARK_FN(MRIStep, GetNumNonlinSolvIters)(mri, &job->counts.iterations) == 0;
  ARK_FN(MRIStep, Free)(&mri);
  MRIStepCoupling_Free(table);
  ExtSTSStepper_Free(&stepper);
  linearSolverFree(&linear);
  return ok;
}

static SUNNonlinearSolver newBlocks(const Job* job) {
  return ExtSTSBlockSolver_Create(job->problem.fi, NULL, job->y, job->problem.species,
                                  EXTSTS_LAYOUT_INTERLEAVED, job->ctx);
}

bool solveDropIn(Job* job) {
  if (!job->problem.fi || job->solver.choices.solver != REACT_BLOCKS)
    return solveUnderMRIStep(job, NULL);
  SUNNonlinearSolver blocks = newBlocks(job);
  const bool ok = blocks && solveUnderMRIStep(job, blocks);
  SUNNonlinSolFree(blocks);
  return ok;
}

/* The solver's operation has no room for data of ours. */
static struct {
  Job* job;
  struct _generic_SUNNonlinearSolver_Ops ops;
  double seconds;
} watched;

static int timeSolve(SUNNonlinearSolver solver, N_Vector guess, N_Vector correction,
                     N_Vector weights, sunrealtype tolerance, sunbooleantype set_up, void* mem) {
  const double start = jobClock(watched.job) - watched.job->user_seconds;
  const int flag = watched.ops.solve(solver, guess, correction, weights, tolerance, set_up, mem);
  watched.seconds += jobClock(watched.job) - watched.job->user_seconds - start;
  return flag;
}

/* Only the solves count, without their calls of fI. */
bool solvePointwise(Job* job) {
  const double start = jobClock(job);
  job->time_user = true;
  SUNNonlinearSolver blocks = newBlocks(job);
  if (!blocks) return false;
  watched.job = job;
  watched.ops = *blocks->ops;
  watched.seconds = 0;
  blocks->ops->solve = timeSolve;
  const bool ok = solveUnderMRIStep(job, blocks);
  *blocks->ops = watched.ops;
  SUNNonlinSolFree(blocks);
  job->untimed_seconds = jobClock(job) - start - watched.seconds;
  return ok;
}
