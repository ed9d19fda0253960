/* Reading times off a work-precision curve. */
#ifndef BENCHMARK_CURVE_H
#define BENCHMARK_CURVE_H

#include "benchmark/measure.h"
#include "benchmark/median.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Positions among the runs of a curve, or -1. */
typedef struct {
  int fine;   /* the fastest run that meets the error */
  int coarse; /* the most accurate that misses it, of those faster than fine if there are any */
} Bracket;

/* Whether the run is within 5% of the error. */
bool hitsError(const Result* run, double error);

/* Only finished runs count. A fine run that hits the error needs no coarse one. */
Bracket findBracket(const Result* runs, int count, double error);

/* The time to reach the error: linear in log time against log error, and never more than fine's.
 * There is no extrapolation: without a coarse run it is fine's time, without a fine one NaN. */
double timeAtError(const Result* runs, Bracket bracket, double error);

/* The x from which the ratios stay below 1, interpolated on log axes; NaN if the last is not. */
double fallsBelowOne(const double* x, const double* ratios, int count);

#ifdef __cplusplus
}
#endif

#endif
