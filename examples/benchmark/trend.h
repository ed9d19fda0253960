/* Straight lines through a solver's runs at several tolerances, on log axes. A final error can be
 * a hundred times below that of a nearby tolerance; a line through all of them has no such luck. */
#ifndef BENCHMARK_TREND_H
#define BENCHMARK_TREND_H

#include "benchmark/measure.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { MAX_RUNGS = 10 };

typedef struct {
  int count;
  double rtol[MAX_RUNGS];
  Result runs[MAX_RUNGS];
} Ladder;

/* Both fit by least squares to the finished runs, and give NaN for fewer than two. */
double trendError(const Ladder* ladder, double rtol);

/* Also NaN if the line of the errors does not pass this one within the ladder's tolerances. */
double trendSeconds(const Ladder* ladder, double error);

#ifdef __cplusplus
}
#endif

#endif
