/* An advection-diffusion-reaction problem on a grid, split as y' = fD + fE + fI, with the species
 * of a point next to each other. The user data of every callback is the Problem itself:
 *
 *   Problem problem = brusselator1dProblem(&model);
 *   N_Vector y = problemNewState(&problem, ctx);
 *   ExtSTS mem = ExtSTS_Create(problem.fd, problem.fe, problem.fi, 0, y, ctx);
 *   ExtSTS_SetUserData(mem, &problem); */
#ifndef EXAMPLES_PROBLEM_H
#define EXAMPLES_PROBLEM_H

#include <arkode_extsts/grid.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A set of terms is a sum of these. */
enum { TERM_DIFFUSION = 1, TERM_ADVECTION = 2, TERM_REACTION = 4 };

enum { MAX_SPECIES = 10, MAX_NEIGHBOURS = 6, NO_NEIGHBOUR = -1 };

/* The Jacobian's rows of one point with m species. A species feels only itself at the neighbours,
 * of which number 2 a is the lower along axis a, and 2 a + 1 the upper. */
typedef struct {
  sunrealtype block[MAX_SPECIES * MAX_SPECIES]; /* species i by species j at i m + j */
  int neighbours;
  sunindextype neighbour[MAX_NEIGHBOURS]; /* a point, or NO_NEIGHBOUR */
  sunrealtype weight[MAX_NEIGHBOURS][MAX_SPECIES];
} PointJacobian;

/* A held wall lies half a cell beyond the outermost points, or is those points themselves. */
typedef enum { WALL_NO_FLUX, WALL_HELD, WALL_OF_HELD_POINTS } Wall;

/* Diffusion with constant coefficients, described for multigrid and for an ExtSTSGrid. */
typedef struct {
  bool known;
  sunrealtype weight[MAX_SPECIES]; /* D / dx^2 */
  Wall lower, upper;               /* unless periodic */
  sunrealtype held[MAX_SPECIES];
} Laplacian;

typedef struct Problem {
  int dimensions, species;
  int size;            /* points along an axis */
  sunindextype points; /* on this process */
  bool periodic;
  sunrealtype end_time;
  sunrealtype break_time; /* where the data jump, or 0; see problemBeginLeg */
  bool past_break;
  sunrealtype radius; /* bounds the spectral radius of fD's Jacobian; 0 if none is known */
  sunrealtype diffusion_radius; /* the same for the diffusion alone, once fD holds more */
  double atol_per_rtol;         /* suits the scale of the unknowns; 0 for a fixed atol of 1e-11 */
  bool frozen_coefficients; /* linearise holds the diffusivities fixed: for preconditioners only */
  Laplacian laplacian;

  int diffusion_terms, explicit_terms, implicit_terms;
  ARKRhsFn fd, fe, fi; /* fe and fi are NULL if they have no terms */

  /* Faster forms of fD, each of which may be NULL: an ExtSTSRangeFn, an ExtSTSStageFn and an
   * ExtSTSStageRangeFn. The reach is 1. */
  ExtSTSRangeFn fd_range;
  int (*stage)(sunrealtype t, N_Vector y, N_Vector g, sunrealtype a, sunrealtype b, sunrealtype c,
               N_Vector z, void* problem);
  int (*stage_range)(sunrealtype t, const sunrealtype* y, const sunrealtype* g, sunrealtype a,
                     sunrealtype b, sunrealtype c, sunrealtype* z, sunindextype first_row,
                     sunindextype end_row, void* problem);
  sunindextype row_length;
  ExtSTSReactionFn react; /* the reaction on a run of points; may be NULL */

  const void* model; /* borrowed: the coefficients for the functions below */
  void (*initialise)(const struct Problem* problem, sunrealtype* y);
  int (*evaluate)(const struct Problem* problem, int terms, sunrealtype t, const sunrealtype* y,
                  sunrealtype* f);
  /* jacobian arrives with a block of zeros and no neighbours. */
  void (*linearise)(const struct Problem* problem, int terms, sunrealtype t, const sunrealtype* y,
                    sunindextype point, PointJacobian* jacobian);
} Problem;

/* Says which terms make up fE and fI, and sets fd, fe and fi to match. fD is the diffusion. */
void problemSplit(Problem* problem, int explicit_terms, int implicit_terms);

/* Moves the reaction or the advection. Once it is in fD, the radius and the faster forms of fD are
 * gone. */
typedef enum { PLACE_AS_GIVEN, PLACE_IN_FI, PLACE_IN_FE, PLACE_IN_FD } Placement;
void problemPlace(Problem* problem, int term, Placement placement);

/* Every term that the problem has. */
int problemTerms(const Problem* problem);

/* A run has two legs if a break comes before the end, and a solver is reset between them.
 * problemBeginLeg puts the data of leg 0 or 1 in force, and returns the time at which it ends. */
int problemLegs(const Problem* problem);
sunrealtype problemBeginLeg(Problem* problem, int leg);

/* The absolute tolerance that goes with rtol. */
double problemAtol(const Problem* problem, double rtol);

void problemLinearise(const Problem* problem, int terms, sunrealtype t, const sunrealtype* y,
                      sunindextype point, PointJacobian* jacobian);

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
