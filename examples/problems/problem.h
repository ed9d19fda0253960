/* An advection-diffusion-reaction problem on a grid, split as y' = fD + fE + fI, with the species
 * of a point next to each other. The user data of every callback is the Problem itself:
 *
 *   Problem problem = brusselator1dProblem(&model);
 *   N_Vector y = problemNewState(&problem, ctx);
 *   ExtSTS mem = ExtSTS_Create(problem.fd, problem.fe, problem.fi, 0, y, ctx);
 *   ExtSTS_SetUserData(mem, &problem); */
#ifndef EXAMPLES_PROBLEM_H
#define EXAMPLES_PROBLEM_H

#include <arkode_extsts/stepper.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A set of terms is a sum of these. */
enum { TERM_DIFFUSION = 1, TERM_ADVECTION = 2, TERM_REACTION = 4 };

enum { MAX_SPECIES = 3, MAX_NEIGHBOURS = 4 };

/* The Jacobian's rows of one point. A species feels only itself at the neighbours. */
typedef struct {
  sunrealtype block[MAX_SPECIES][MAX_SPECIES];
  int neighbours;
  sunindextype neighbour[MAX_NEIGHBOURS];
  sunrealtype weight[MAX_NEIGHBOURS][MAX_SPECIES];
} PointJacobian;

typedef struct {
  int dimensions, species;
  sunindextype points; /* on this process */
  bool periodic;
  sunrealtype end_time;
  sunrealtype radius; /* bounds the spectral radius of fD's Jacobian */

  int explicit_terms, implicit_terms;
  ARKRhsFn fd, fe, fi;     /* fe and fi are NULL if they have no terms */
  ExtSTSRangeFn fd_range;  /* reach 1; NULL in 1D */
  sunindextype row_length; /* for fd_range */
  long* diffusion_calls;   /* if not NULL, counts the right-hand sides that include diffusion */

  const void* model; /* borrowed: the coefficients that the functions below take */
  void (*initialise)(const void* model, sunrealtype* y);
  int (*evaluate)(const void* model, int terms, const sunrealtype* y, sunrealtype* f);
  /* jacobian arrives zeroed. */
  void (*linearise)(const void* model, int terms, const sunrealtype* y, sunindextype point,
                    PointJacobian* jacobian);
} Problem;

/* Says which terms make up fE and fI, and sets fd, fe and fi to match. */
void problemSplit(Problem* problem, int explicit_terms, int implicit_terms);

sunindextype problemLength(const Problem* problem);

/* Writes the initial state into any host vector of the right local length. */
void problemInitialise(const Problem* problem, N_Vector y);

/* A new serial vector that holds the initial state; NULL if memory is short. */
N_Vector problemNewState(const Problem* problem, SUNContext ctx);

/* The same on an OpenMP vector if threads > 1; NULL if there is no such vector. */
N_Vector problemNewThreadedState(const Problem* problem, int threads, SUNContext ctx);

/* For solvers that split the problem otherwise: fD + fI, and fD + fE + fI. */
int problemStiffRhs(sunrealtype t, N_Vector y, N_Vector f, void* problem);
int problemFullRhs(sunrealtype t, N_Vector y, N_Vector f, void* problem);

/* The root mean square of y - reference on one process, and that divided by reference's. */
double rmsError(N_Vector y, N_Vector reference);
double relativeRmsError(N_Vector y, N_Vector reference);

#ifdef __cplusplus
}
#endif

#endif
