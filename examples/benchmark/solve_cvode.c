/* CVODE's BDF methods on the unsplit problem. A direct solver gets the exact Jacobian. */
#include "benchmark/job.h"

#if defined(BENCHMARK_HAS_CVODE) || defined(BENCHMARK_HAS_CVODES)
#ifdef BENCHMARK_HAS_CVODE
#include <cvode/cvode.h>
#else
#include <cvodes/cvodes.h>
#endif

const bool have_cvode = true;

/* CVodeReInit sets the counters to zero. */
static void addCounts(void* cvode, Counts* counts) {
  Counts leg = {0};
  CVodeGetNumSteps(cvode, &leg.steps);
  CVodeGetNumErrTestFails(cvode, &leg.rejections);
  CVodeGetNumStepSolveFails(cvode, &leg.solve_failures);
  CVodeGetNumLinIters(cvode, &leg.iterations);
  counts->steps += leg.steps;
  counts->rejections += leg.rejections;
  counts->solve_failures += leg.solve_failures;
  counts->iterations += leg.iterations;
}

bool solveCvode(Job* job) {
  Problem* problem = &job->problem;
  const Choices* choices = &job->solver.choices;
  LinearSolver linear = jobLinearSolver(job, problemTerms(problem));
  void* cvode = CVodeCreate(CV_BDF, job->ctx);
  bool ok = linear.solver && CVodeInit(cvode, problemFullRhs, 0, job->y) == 0 &&
            CVodeSetUserData(cvode, problem) == 0 &&
            CVodeSStolerances(cvode, chosenRtol(choices), chosenAtol(choices)) == 0 &&
            CVodeSetMaxNumSteps(cvode, -1) == 0 &&
            (!job->solver.order || CVodeSetMaxOrd(cvode, job->solver.order) == 0) &&
            CVodeSetLinearSolver(cvode, linear.solver, linear.matrix) == 0 &&
            (!linear.matrix || CVodeSetJacFn(cvode, problemFullJacobian) == 0) &&
            (!job->preconditioner ||
             CVodeSetPreconditioner(cvode, jobSetUpPreconditioner, jobPrecondition) == 0);
  sunrealtype t = 0;
  for (int leg = 0; ok && leg < problemLegs(problem); ++leg) {
    const sunrealtype end = problemBeginLeg(problem, leg);
    ok = (leg == 0 || CVodeReInit(cvode, t, job->y) == 0) && CVodeSetStopTime(cvode, end) == 0 &&
         CVode(cvode, end, job->y, &t, CV_NORMAL) >= 0;
    addCounts(cvode, &job->counts);
  }
  CVodeFree(&cvode);
  linearSolverFree(&linear);
  return ok;
}

#else

const bool have_cvode = false;

bool solveCvode(Job* job) {
  (void)job;
  return false;
}

#endif
