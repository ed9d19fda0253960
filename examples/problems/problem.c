#include "problems/problem.h"

#include <math.h>
#include <nvector/nvector_serial.h>
#ifdef EXAMPLES_HAVE_OPENMP
#include <nvector/nvector_openmp.h>
#endif

/* The problems are autonomous. */
static int evaluate(const Problem* problem, int terms, sunrealtype t, N_Vector y, N_Vector f) {
  (void)t;
  if (problem->diffusion_calls && (terms & TERM_DIFFUSION)) ++*problem->diffusion_calls;
  return problem->evaluate(problem->model, terms, N_VGetArrayPointer(y), N_VGetArrayPointer(f));
}

static int diffusionRhs(sunrealtype t, N_Vector y, N_Vector f, void* problem) {
  return evaluate(problem, TERM_DIFFUSION, t, y, f);
}

static int explicitRhs(sunrealtype t, N_Vector y, N_Vector f, void* problem) {
  return evaluate(problem, ((Problem*)problem)->explicit_terms, t, y, f);
}

static int implicitRhs(sunrealtype t, N_Vector y, N_Vector f, void* problem) {
  return evaluate(problem, ((Problem*)problem)->implicit_terms, t, y, f);
}

int problemStiffRhs(sunrealtype t, N_Vector y, N_Vector f, void* problem) {
  return evaluate(problem, TERM_DIFFUSION | ((Problem*)problem)->implicit_terms, t, y, f);
}

int problemFullRhs(sunrealtype t, N_Vector y, N_Vector f, void* problem) {
  const Problem* split = problem;
  return evaluate(split, TERM_DIFFUSION | split->explicit_terms | split->implicit_terms, t, y, f);
}

void problemSplit(Problem* problem, int explicit_terms, int implicit_terms) {
  problem->explicit_terms = explicit_terms;
  problem->implicit_terms = implicit_terms;
  problem->fd = diffusionRhs;
  problem->fe = explicit_terms ? explicitRhs : NULL;
  problem->fi = implicit_terms ? implicitRhs : NULL;
}

sunindextype problemLength(const Problem* problem) { return problem->points * problem->species; }

void problemInitialise(const Problem* problem, N_Vector y) {
  problem->initialise(problem->model, N_VGetArrayPointer(y));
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
