/* The block solver under a bare MRIStep, where its solves can be timed. */
#include "benchmark/job.h"
#include "problems/releases.h"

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
  Problem* problem = &job->problem;
  const Choices* choices = &job->solver.choices;
  const double start = jobClock(job);
  job->time_user = true;
  SUNNonlinearSolver blocks = ExtSTSBlockSolver_Create(problem->fi, NULL, job->y, problem->species,
                                                       EXTSTS_LAYOUT_INTERLEAVED, job->ctx);
  if (!blocks) return false;
  watched.job = job;
  watched.ops = *blocks->ops;
  watched.seconds = 0;
  blocks->ops->solve = timeSolve;

  ExtSTSStepper stepper = ExtSTSStepper_Create(problem->fd, 0, job->y, job->ctx);
  MRIStepCoupling table = ExtSTSCoupling_LoadByName("EXTSTS_GIRALDO", couplingTypeOf(problem));
  MRIStepInnerStepper inner = NULL;
  void* mri = NULL;
  if (ExtSTSStepper_GetInner(stepper, &inner) == 0) {
    mri = MRIStepCreate(problem->fe, problem->fi, 0, job->y, inner, job->ctx);
  }
  sunrealtype t;
  const bool ok =
      mri && ExtSTSStepper_SetUserData(stepper, problem) == 0 &&
      ARK_FN(MRIStep, SetUserData)(mri, problem) == 0 && MRIStepSetCoupling(mri, table) == 0 &&
      ARK_FN(MRIStep, SetNonlinearSolver)(mri, blocks) == 0 &&
      ARK_FN(MRIStep, SStolerances)(mri, chosenRtol(choices), chosenAtol(choices)) == 0 &&
      ARK_FN(MRIStep, SetFixedStep)(mri, (sunrealtype)choices->step) == 0 &&
      ARK_FN(MRIStep, SetMaxNumSteps)(mri, -1) == 0 &&
      ARK_FN(MRIStep, SetStopTime)(mri, problem->end_time) == 0 &&
      ARK_FN(MRIStep, Evolve)(mri, problem->end_time, job->y, &t, ARK_NORMAL) >= 0 &&
      ARK_FN(MRIStep, GetNumSteps)(mri, &job->counts.steps) == 0 &&
      ARK_FN(MRIStep, GetNumNonlinSolvIters)(mri, &job->counts.iterations) == 0;
  ARK_FN(MRIStep, Free)(&mri);
  MRIStepCoupling_Free(table);
  ExtSTSStepper_Free(&stepper);
  *blocks->ops = watched.ops;
  SUNNonlinSolFree(blocks);
  job->untimed_seconds = jobClock(job) - start - watched.seconds;
  return ok;
}
