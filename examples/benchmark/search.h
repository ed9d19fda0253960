/* Finding, in few runs, two tolerances whose errors lie on either side of a target. */
#ifndef BENCHMARK_SEARCH_H
#define BENCHMARK_SEARCH_H

#include "benchmark/curve.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { MAX_SEARCH_RUNS = 7 };

typedef struct {
  double first; /* the tolerance to start at */
  int count;
  double rtol[MAX_SEARCH_RUNS];
  Result runs[MAX_SEARCH_RUNS];
} Search;

/* The tolerance to try after the runs so far, or 0 when no further run would help. */
double nextTolerance(const Search* search, double error);

/* The same for a mere guess at the time to reach the error, for which one telling run will do. */
double nextProbe(const Search* search, double error);

#ifdef __cplusplus
}
#endif

#endif
