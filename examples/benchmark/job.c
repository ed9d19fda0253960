#include "benchmark/job.h"

#include <math.h>
#include <stdlib.h>
#include <sunlinsol/sunlinsol_spgmr.h>

#include "benchmark/preconditioner.h"
#include "common/progress.h"

double jobClock(const Job* job) { return job->threaded ? wallSeconds() : cpuSeconds(); }

/* At a loose tolerance a solution may blow up, and CVODE then takes steps with t + h = t for ever.
 */
static bool hasStalled(Job* job, sunrealtype t) {
  enum { MOST_CALLS = 5000 };
  if (fabs((double)(t - job->lingering_at)) > 1e-9 * (double)job->problem.end_time) {
    job->lingering_at = t;
    job->lingering_calls = 0;
  }
  return ++job->lingering_calls > MOST_CALLS;
}

static int evaluate(const Job* job, int terms, sunrealtype t, const sunrealtype* y,
                    sunrealtype* f) {
  if (!job->addend) return job->unwatched.evaluate(&job->problem, terms, t, y, f);
  const sunindextype length = problemLength(&job->problem);
  bool begun = false;
  for (int k = 0; k < 3; ++k) {
    const int part = terms & job->given_terms[k];
    if (!part) continue;
    const int flag = job->unwatched.evaluate(&job->problem, part, t, y, begun ? job->addend : f);
    if (flag != 0) return flag;
    for (sunindextype i = 0; begun && i < length; ++i) f[i] += job->addend[i];
    begun = true;
  }
  return 0;
}

static int watchEvaluate(const Problem* problem, int terms, sunrealtype t, const sunrealtype* y,
                         sunrealtype* f) {
  Job* job = (Job*)problem;
  if (hasStalled(job, t)) return -1;
  if (terms & TERM_DIFFUSION) {
    ++job->counts.fd;
  } else {
    ++*(terms == problem->explicit_terms ? &job->counts.fe : &job->counts.fi);
  }
  if (!job->time_user) return evaluate(job, terms, t, y, f);
  const double start = jobClock(job);
  const int flag = evaluate(job, terms, t, y, f);
  job->user_seconds += jobClock(job) - start;
  return flag;
}

static int watchStage(sunrealtype t, N_Vector y, N_Vector g, sunrealtype a, sunrealtype b,
                      sunrealtype c, N_Vector z, void* problem) {
  Job* job = problem;
  const double start = jobClock(job);
  const int flag = job->unwatched.stage(t, y, g, a, b, c, z, problem);
  job->user_seconds += jobClock(job) - start;
  return flag;
}

bool jobSolve(Job* job) {
  static bool (*const solve[])(Job*) = {
      [FAMILY_OURS] = solveExtSTS,      [FAMILY_POINTWISE] = solvePointwise,
      [FAMILY_BUILT_IN] = solveBuiltIn, [FAMILY_RKC] = solveRkc,
      [FAMILY_CVODE] = solveCvode,      [FAMILY_ARK] = solveArk,
      [FAMILY_STRANG] = solveStrang,    [FAMILY_DROP_IN] = solveDropIn};
  if (job->solver.summed) {
    job->addend = malloc((size_t)problemLength(&job->problem) * sizeof *job->addend);
    if (!job->addend) return false;
  }
  job->unwatched = job->problem;
  job->problem.evaluate = watchEvaluate;
  if (job->time_user && job->problem.stage) job->problem.stage = watchStage;
  const bool solved = solve[job->solver.family](job);
  preconditionerFree(job->preconditioner);
  free(job->addend);
  return solved;
}

LinearSolver jobLinearSolver(Job* job, int terms) {
  enum { KRYLOV_DIMENSION = 20 };
  const Solver* solver = &job->solver;
  if (solver->multigrid || solver->block_jacobi) {
    job->preconditioner =
        preconditionerCreate(&job->problem, terms, solver->multigrid, solver->block_jacobi);
    if (!job->preconditioner) return (LinearSolver){NULL, NULL};
    return (LinearSolver){SUNLinSol_SPGMR(job->y, SUN_PREC_LEFT, KRYLOV_DIMENSION, job->ctx), NULL};
  }
  SolverKind kind = solver->choices.solver == REACT_KLU ? SOLVER_KLU : SOLVER_BAND;
  if (solver->choices.solver == REACT_GMRES) kind = SOLVER_GMRES;
  return linearSolverCreate(&job->problem, kind, terms, job->y, job->ctx);
}

int jobSetUpPreconditioner(sunrealtype t, N_Vector y, N_Vector fy, sunbooleantype may_reuse,
                           sunbooleantype* is_current, sunrealtype gamma, void* job) {
  (void)fy, (void)may_reuse; /* fresh blocks cost less than the iterations that they save */
  *is_current = SUNTRUE;
  return preconditionerSetUp(((Job*)job)->preconditioner, t, y, gamma);
}

int jobPrecondition(sunrealtype t, N_Vector y, N_Vector fy, N_Vector r, N_Vector z,
                    sunrealtype gamma, sunrealtype tolerance, int side, void* job) {
  (void)t, (void)y, (void)fy, (void)tolerance, (void)side;
  return preconditionerSolve(((Job*)job)->preconditioner, r, z, gamma);
}
