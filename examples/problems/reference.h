/* A solution that owes nothing to ExtSTS. */
#ifndef EXAMPLES_REFERENCE_H
#define EXAMPLES_REFERENCE_H

#include "problems/problem.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A new serial vector with the solution at end_time, or NULL on failure. It comes from ARKStep at
 * fourth order with rtol 2e-11 (2e-6 in single precision): implicit with a band solver in 1D, and
 * explicit in 2D, where it suits small grids only. */
N_Vector problemReference(Problem* problem, SUNContext ctx);

#ifdef __cplusplus
}
#endif

#endif
