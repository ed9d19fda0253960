/* CVODE's BDF methods on the unsplit problem: a direct solver with the exact Jacobian, or GMRES
 * without a preconditioner. */
#include "benchmark/solvers.h"

#if defined(BENCHMARK_HAS_CVODE) || defined(BENCHMARK_HAS_CVODES)
#ifdef BENCHMARK_HAS_CVODE
#include <cvode/cvode.h>
#else
#include <cvodes/cvodes.h>
#endif

const bool have_cvode = true;

bool solveCvode(Job* job) {
  Problem* problem = job->problem;
  LinearSolver linear = linearSolverCreate(problem, job->linear, TERM_DIFFUSION, job->y, job->ctx);
  void* cvode = CVodeCreate(CV_BDF, job->ctx);
  sunrealtype t;
  const bool ok =
      linear.solver && CVodeInit(cvode, problemFullRhs, 0, job->y) == 0 &&
      CVodeSetUserData(cvode, problem) == 0 &&
      CVodeSStolerances(cvode, chosenRtol(&job->choices), chosenAtol(&job->choices)) == 0 &&
      CVodeSetMaxNumSteps(cvode, -1) == 0 && CVodeSetStopTime(cvode, problem->end_time) == 0 &&
      CVodeSetLinearSolver(cvode, linear.solver, linear.matrix) == 0 &&
      (!linear.matrix || CVodeSetJacFn(cvode, problemFullJacobian) == 0) &&
      CVode(cvode, problem->end_time, job->y, &t, CV_NORMAL) >= 0 &&
      CVodeGetNumSteps(cvode, &job->steps) == 0;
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
