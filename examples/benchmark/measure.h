/* A run in a process of its own, with a time limit. */
#ifndef BENCHMARK_MEASURE_H
#define BENCHMARK_MEASURE_H

#include "benchmark/run.h"

#ifdef __cplusplus
extern "C" {
#endif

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
