/* The problems of the benchmark, by name. */
#ifndef BENCHMARK_CASES_H
#define BENCHMARK_CASES_H

#include "problems/brusselator_1d.h"
#include "problems/brusselator_2d.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  char name[48];
  int dimensions;
  Brusselator1D line;  /* if dimensions is 1 */
  Brusselator2D plane; /* if it is 2 */
  double end_time;
} Case;

/* The paper's set-ups, numbered as in the problems' headers. */
Case case1d(int index);
Case case2d(int index, int grid);

/* The result borrows from the case. */
Problem caseProblem(const Case* of);

/* A line that holds every parameter that the exact solution depends on. */
void caseKey(const Case* of, char* key, size_t size);

#ifdef __cplusplus
}
#endif

#endif
