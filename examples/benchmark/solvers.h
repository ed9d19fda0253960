/* The solvers that the benchmark compares. */
#ifndef BENCHMARK_SOLVERS_H
#define BENCHMARK_SOLVERS_H

#include "common/integration.h"

#ifdef __cplusplus
extern "C" {
#endif

/* One integration from t = 0 to the problem's end time. */
typedef struct {
  Problem* problem;
  Choices choices;   /* rtol, atol and step hold for every solver, the rest for ours */
  SolverKind linear; /* the peers' solver for the whole grid */
  bool warm_up;      /* ours: first touch all memory in a tiny step, then restart the clock */
  N_Vector y;        /* the initial state, then the final one */
  SUNContext ctx;
  double clock_start;
  long steps, diffusion_calls;
} Job;

/* The comparisons that a solver takes part in unless --solver says otherwise. */
enum { IN_1D = 1, IN_2D = 2, IN_TARGETS = 4, IN_BLOCKS = 8, IN_QUICK = 16 };

typedef struct {
  const char* name;
  bool (*solve)(Job* job);
  int groups;
  Choices choices;
  SolverKind linear;
} Solver;

enum { MAX_SOLVERS = 64 };

/* Solver number index = 0, 1, ...; NULL past the last. */
const Solver* solverAt(int index);
const Solver* solverNamed(const char* name);

/* Whether it applies to the problem and kind of steps, with this library and this SUNDIALS. */
bool solverFits(const Solver* solver, const Problem* problem, bool fixed_steps);

bool solveExtSTS(Job* job);
bool solveArk(Job* job);
bool solveStrang(Job* job);
bool solveCvode(Job* job);
bool solveBuiltIn(Job* job);
extern const bool have_cvode, have_built_in;

/* Which half of a table the problem needs. */
MRISTEP_METHOD_TYPE couplingTypeOf(const Problem* problem);

/* Gives an ARKODE integrator the job's options and Newton settings that do not spoil the answer.
 * linear has no solver if nothing is implicit. */
bool configureArkode(void* mem, const Job* job, LinearSolver linear, ARKLsJacFn jacobian);

#ifdef __cplusplus
}
#endif

#endif
