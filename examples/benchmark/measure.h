/* One run of one solver on one case. */
#ifndef BENCHMARK_MEASURE_H
#define BENCHMARK_MEASURE_H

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

typedef struct {
  const char* references;  /* their folder */
  const char* other_build; /* a benchmark program, or NULL */
} Paths;

/* Runs in a child process, which is ended after time_limit seconds of processor time. A short run
 * is done several times over, and the median time is taken. */
Result measure(const Run* run, double time_limit, Paths paths);

/* The child's part in the other build, which is started with child_flag.
 * Returns the exit status. */
int measureForParent(void);
extern const char child_flag[];

#ifdef __cplusplus
}
#endif

#endif
