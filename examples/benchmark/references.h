/* The solutions that errors are measured against. */
#ifndef BENCHMARK_REFERENCES_H
#define BENCHMARK_REFERENCES_H

#include "benchmark/cases.h"

#ifdef __cplusplus
extern "C" {
#endif

/* From the folder if a sound copy is there; otherwise computed, and stored there. Returns a
 * new serial vector, or NULL on failure. */
N_Vector cachedReference(const Case* of, const char* folder, SUNContext ctx);

#ifdef __cplusplus
}
#endif

#endif
