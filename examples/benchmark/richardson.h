/* A reference solution for 2D grids that are too large for ARKStep. */
#ifndef BENCHMARK_RICHARDSON_H
#define BENCHMARK_RICHARDSON_H

#include "problems/problem.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Halves ExtSTS's fixed step and extrapolates, until the last correction is below the tolerance;
 * the error left is a fraction of that. Returns a new serial vector, or NULL on failure. */
N_Vector richardsonReference(Problem* problem, SUNContext ctx);
double richardsonTolerance(void);

#ifdef __cplusplus
}
#endif

#endif
