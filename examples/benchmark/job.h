/* One integration from t = 0 to the problem's end time, and the functions that do it. */
#ifndef BENCHMARK_JOB_H
#define BENCHMARK_JOB_H

#include "benchmark/solvers.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  long steps, rejections, solve_failures;
  long fd, fe, fi; /* calls; one of a sum of terms counts as fD if that is among them */
  long iterations; /* Newton's for ours; GMRES's for the others */
} Counts;

typedef struct {
  Problem problem; /* first, since callbacks get it as their user data and may need the rest */
  Solver solver;
  N_Vector y; /* the initial state, then the final one */
  SUNContext ctx;
  bool warm_up;     /* ours: first touch all memory in a tiny step, which is not timed */
  bool print_stats; /* ours */
  struct Preconditioner* preconditioner;
  Counts counts;
  double untimed_seconds; /* by jobClock */
  double user_seconds;    /* in the problem's functions, if they are being timed */
  bool time_user, threaded;
  sunrealtype lingering_at; /* a time, and the calls in a row that were very near it */
  int lingering_calls;
  Problem unwatched;
  int given_terms[3];  /* those of fD, fE and fI before any were moved */
  sunrealtype* addend; /* for a summed solver */
} Job;

/* Solves with the job's solver, counting the calls of the problem's functions. A solver that no
 * longer advances in time is made to fail. */
bool jobSolve(Job* job);

/* Processor time; wall time if there are several threads. */
double jobClock(const Job* job);

bool solveExtSTS(Job* job);
bool solveDropIn(Job* job);
bool solvePointwise(Job* job);
bool solveBuiltIn(Job* job);
bool solveRkc(Job* job);
bool solveCvode(Job* job);
bool solveArk(Job* job);
bool solveStrang(Job* job);

/* The solver's kind of linear solver for the Jacobian of these terms. If it wants a preconditioner,
 * the job gets one, and frees it. */
LinearSolver jobLinearSolver(Job* job, int terms);

/* The callbacks, for the preconditioner of the Job that is their user data. */
int jobSetUpPreconditioner(sunrealtype t, N_Vector y, N_Vector fy, sunbooleantype may_reuse,
                           sunbooleantype* is_current, sunrealtype gamma, void* job);
int jobPrecondition(sunrealtype t, N_Vector y, N_Vector fy, N_Vector r, N_Vector z,
                    sunrealtype gamma, sunrealtype tolerance, int side, void* job);

/* Gives an ARKODE integrator the job's options and Newton settings that do not spoil the answer.
 * linear has no solver if nothing is implicit. */
bool configureArkode(void* mem, Job* job, LinearSolver linear, ARKLsJacFn jacobian);

/* Takes it through the problem's legs, and notes its counts. */
bool evolveArkode(void* mem, Job* job, bool implicit);

#ifdef __cplusplus
}
#endif

#endif
