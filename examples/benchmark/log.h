/* The CSV file with a row for each run. A run that it holds is not made again, which is how a suite
 * resumes. */
#ifndef BENCHMARK_LOG_H
#define BENCHMARK_LOG_H

#include "benchmark/measure.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What tells repeats of a run apart: the round, and the label of the curve if it is on one. */
typedef struct {
  int round;
  const char* curve; /* may be NULL */
} Occasion;

/* Keeps the rows so far if resuming. NULL on failure, which is explained on stderr. */
FILE* logOpen(const char* path, bool resume);

/* A run that was cut off before time_limit is not found. */
bool logFind(FILE* log, const Run* run, Occasion occasion, double time_limit, Result* result);
void logAdd(FILE* log, const Run* run, Occasion occasion, const Result* result);

const char* outcomeName(Outcome outcome);

#ifdef __cplusplus
}
#endif

#endif
