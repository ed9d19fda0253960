/* One run of one solver on one case. */
#ifndef BENCHMARK_RUN_H
#define BENCHMARK_RUN_H

#include "benchmark/job.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
  MEASURE_ERROR,     /* a whole run, with its error */
  MEASURE_STEPS,     /* fixed steps after a warm-up, with their memory */
  MEASURE_SHARE,     /* a whole run, with the share of the problem's functions */
  MEASURE_REFERENCE, /* no run: provides the reference, and gives its own error */
} Purpose;

/* It holds no pointers, so that it can be sent to another program. */
typedef struct {
  Case of;
  char solver[NAME_SIZE];
  double rtol, atol, step; /* as in Choices, but atol 0 is the problem's */
  Purpose purpose;
  bool speaks, print_stats; /* the solver's messages, and our statistics, are shown */
} Run;

void runSetSolver(Run* run, const char* name);

typedef enum { RUN_FINISHED, RUN_FAILED, RUN_CUT_OFF } Outcome;

typedef struct {
  Outcome outcome;
  double seconds;    /* by jobClock, from creating the solver to freeing it */
  double error;      /* relative RMS; NaN without a reference */
  double tolerances; /* the RMS of error / (rtol |reference| + atol) */
  double size;       /* the RMS of the answer */
  Counts counts;
  double user_share;
  double megabytes; /* growth of the peak resident memory; from measure only */
} Result;

/* Runs in this process, leaving the answer in y. reference may be NULL. A run that ends 100% or
 * more off the reference has failed. */
Result runOnce(const Run* run, N_Vector y, N_Vector reference);

/* The same, with the solver's name looked up already. */
Result runSolver(const Run* run, const Solver* solver, N_Vector y, N_Vector reference);

extern const Result failed_run;

#ifdef __cplusplus
}
#endif

#endif
