/* The solvers that the benchmark compares. A name such as "erk43-rock2-fe-stage" or
 * "cvode-multigrid-jacobi" is a list of words, each of which makes one choice. */
#ifndef BENCHMARK_SOLVERS_H
#define BENCHMARK_SOLVERS_H

#include "benchmark/cases.h"
#include "common/integration.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
  FAMILY_OURS,
  FAMILY_DROP_IN,
  FAMILY_POINTWISE,
  FAMILY_BUILT_IN,
  FAMILY_RKC,
  FAMILY_CVODE,
  FAMILY_ARK,
  FAMILY_STRANG
} Family;
typedef enum { MULTIGRID_NONE, MULTIGRID_GEOMETRIC, MULTIGRID_HYPRE } MultigridKind;

typedef struct {
  Family family;
  bool other_build; /* the run is handed to the program that --release names */
  Choices choices;  /* with the tolerances and the step, once it is part of a Job */
  Placement reaction, advection;
  bool summed;             /* a callback with moved terms calls the given ones, and adds */
  bool estimate;           /* of the spectral radius, where a bound would be given */
  int order;               /* ARKStep's, where 0 is the paper's table; CVODE's highest */
  bool predict;            /* ARKStep extrapolates its last step for a first guess */
  MultigridKind multigrid; /* with block_jacobi, the preconditioner of CVODE and ARKStep */
  bool block_jacobi;
} Solver;

/* False if a word is unknown to the benchmark and to the library. */
bool solverParse(const char* name, Solver* solver);
void solverPrintWords(FILE* out);

/* The names that patterns choose from, with commas between. */
extern const char listed_solvers[];

/* The word for one of the library's tables or methods. */
void wordFor(const char* library_name, char word[NAME_SIZE]);

/* The case with its terms where the solver wants them. */
Problem solverProblem(const Solver* solver, Case* of);

/* Whether it applies to the case and kind of steps, with this library and this SUNDIALS. */
bool solverFits(const char* name, Case of, bool fixed_steps);

/* Which half of a table the problem needs. */
MRISTEP_METHOD_TYPE couplingTypeOf(const Problem* problem);

/* What this build has. Each is defined beside its use. */
extern const bool have_cvode, have_lsrk, have_estimator, have_built_in, have_hypre;

#ifdef __cplusplus
}
#endif

#endif
