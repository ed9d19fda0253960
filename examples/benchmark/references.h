/* The solutions that errors are measured against. Each function returns a new serial vector, or
 * NULL on failure. */
#ifndef BENCHMARK_REFERENCES_H
#define BENCHMARK_REFERENCES_H

#include "benchmark/cases.h"

#ifdef __cplusplus
extern "C" {
#endif

/* For 2D grids too large for ARKStep: ExtSTS at a tolerance that gives about 3e-7. */
N_Vector tightReference(Problem* problem, SUNContext ctx);

/* From the folder if a sound copy is there; otherwise computed, and stored there. */
N_Vector cachedReference(const Case* of, const char* folder, SUNContext ctx);

#ifdef __cplusplus
}
#endif

#endif
