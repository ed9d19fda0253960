/* One run of one solver on one case. */
#ifndef BENCHMARK_MEASURE_H
#define BENCHMARK_MEASURE_H

#include "benchmark/cases.h"
#include "benchmark/solvers.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  Case of;
  const Solver* solver;
  double rtol, atol, step; /* as in Choices */
  bool warm_up;            /* as in Job */
  N_Vector reference;      /* may be NULL */
} Run;

typedef enum { RUN_FINISHED, RUN_FAILED, RUN_CUT_OFF } Outcome;

typedef struct {
  Outcome outcome;
  double seconds; /* from creating the solver to freeing it */
  double error;   /* relative RMS; NaN without a reference */
  double size;    /* the RMS of the answer */
  long steps, diffusion_calls;
  double megabytes; /* growth of the peak resident memory; from measure only */
} Result;

/* Runs in this process. A run that ends 100% or more off the reference has failed. */
Result runOnce(const Run* run, SUNContext ctx);

/* Runs in a child process, which is silent and is ended after time_limit seconds. A short run is
 * done several times over, and the median time is taken. */
Result measure(const Run* run, double time_limit, SUNContext ctx);

#ifdef __cplusplus
}
#endif

#endif
