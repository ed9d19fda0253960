#include "problems/problem.h"

#include <math.h>
#include <nvector/nvector_serial.h>
#include <string.h>
#ifdef EXAMPLES_HAVE_OPENMP
#include <nvector/nvector_openmp.h>
#endif

static int evaluate(const Problem* problem, int terms, sunrealtype t, N_Vector y, N_Vector f) {
  return problem->evaluate(problem, terms, t, N_VGetArrayPointer(y), N_VGetArrayPointer(f));
}

static int diffusionRhs(sunrealtype t, N_Vector y, N_Vector f, void* problem) {
  return evaluate(problem, ((Problem*)problem)->diffusion_terms, t, y, f);
}

static int explicitRhs(sunrealtype t, N_Vector y, N_Vector f, void* problem) {
  return evaluate(problem, ((Problem*)problem)->explicit_terms, t, y, f);
}

static int implicitRhs(sunrealtype t, N_Vector y, N_Vector f, void* problem) {
  return evaluate(problem, ((Problem*)problem)->implicit_terms, t, y, f);
}

int problemStiffRhs(sunrealtype t, N_Vector y, N_Vector f, void* problem) {
  const Problem* split = problem;
  return evaluate(split, split->diffusion_terms | split->implicit_terms, t, y, f);
}

int problemFullRhs(sunrealtype t, N_Vector y, N_Vector f, void* problem) {
  return evaluate(problem, problemTerms(problem), t, y, f);
}

void problemSplit(Problem* problem, int explicit_terms, int implicit_terms) {
  problem->diffusion_terms = TERM_DIFFUSION;
  problem->explicit_terms = explicit_terms;
  problem->implicit_terms = implicit_terms;
  problem->fd = diffusionRhs;
  problem->fe = explicit_terms ? explicitRhs : NULL;
  problem->fi = implicit_terms ? implicitRhs : NULL;
}

void problemPlace(Problem* problem, int term, Placement placement) {
  if (placement == PLACE_AS_GIVEN || !(problemTerms(problem) & term)) return;
  const int diffusion_terms = problem->diffusion_terms & ~term;
  problemSplit(problem, (problem->explicit_terms & ~term) | (placement == PLACE_IN_FE ? term : 0),
               (problem->implicit_terms & ~term) | (placement == PLACE_IN_FI ? term : 0));
  problem->diffusion_terms = diffusion_terms;
  if (placement != PLACE_IN_FD) return;
  problem->diffusion_terms |= term;
  if (problem->radius > 0) problem->diffusion_radius = problem->radius;
  problem->radius = 0;
  problem->fd_range = NULL;
  problem->stage = NULL;
  problem->stage_range = NULL;
}

int problemTerms(const Problem* problem) {
  return problem->diffusion_terms | problem->explicit_terms | problem->implicit_terms;
}

int problemLegs(const Problem* problem) {
  return problem->break_time > 0 && problem->break_time < problem->end_time ? 2 : 1;
}

sunrealtype problemBeginLeg(Problem* problem, int leg) {
  problem->past_break = leg > 0;
  return leg + 1 < problemLegs(problem) ? problem->break_time : problem->end_time;
}

double problemAtol(const Problem* problem, double rtol) {
  return problem->atol_per_rtol > 0 ? problem->atol_per_rtol * rtol : 1e-11;
}

void problemLinearise(const Problem* problem, int terms, sunrealtype t, const sunrealtype* y,
                      sunindextype point, PointJacobian* jacobian) {
  memset(jacobian->block, 0, sizeof(sunrealtype) * problem->species * problem->species);
  jacobian->neighbours = 0;
  problem->linearise(problem, terms, t, y, point, jacobian);
}

sunindextype problemLength(const Problem* problem) { return problem->points * problem->species; }

void problemInitialise(const Problem* problem, N_Vector y) {
  problem->initialise(problem, N_VGetArrayPointer(y));
}

N_Vector problemNewState(const Problem* problem, SUNContext ctx) {
  return problemNewThreadedState(problem, 1, ctx);
}

N_Vector problemNewThreadedState(const Problem* problem, int threads, SUNContext ctx) {
  N_Vector y = threads > 1 ? NULL : N_VNew_Serial(problemLength(problem), ctx);
#ifdef EXAMPLES_HAVE_OPENMP
  if (threads > 1) y = N_VNew_OpenMP(problemLength(problem), threads, ctx);
#endif
  if (y) problemInitialise(problem, y);
  return y;
}

/* b may be NULL, for zero. */
static double rmsDistance(N_Vector a, N_Vector b) {
  const sunrealtype* from = N_VGetArrayPointer(a);
  const sunrealtype* to = b ? N_VGetArrayPointer(b) : NULL;
  const sunindextype length = N_VGetLength(a);
  double sum = 0;
  for (sunindextype i = 0; i < length; ++i) {
    const double difference = (double)(to ? from[i] - to[i] : from[i]);
    sum += difference * difference;
  }
  return sqrt(sum / (double)length);
}

double rmsError(N_Vector y, N_Vector reference) { return rmsDistance(y, reference); }

double relativeRmsError(N_Vector y, N_Vector reference) {
  return rmsDistance(y, reference) / rmsDistance(reference, NULL);
}
