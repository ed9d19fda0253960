/* What needs CUDA or HIP. none.c stands in when neither is built.
 * A function that returns text returns NULL, or the runtime's words for a failure. */
#ifndef EXTSTS_GPU_H
#define EXTSTS_GPU_H

#include <stdbool.h>
#include <stddef.h>
#include <sundials/sundials_nvector.h>

#include "support/vectors/array_formula.h"

#ifdef __cplusplus
extern "C" {
#endif

bool extstsIsGpuBuild(void);

/* Whether it is the ID of SUNDIALS' vector for the back end that was built. */
bool extstsHasKernelsFor(N_Vector_ID id);

/* The stream of such a vector's streaming operations. */
void* extstsGpuStreamOf(N_Vector part);

const char* extstsGpuWait(void* stream);
const char* extstsGpuZero(void* memory, size_t bytes, void* stream);

/* From the host's ordinary memory, which may be changed as soon as this returns. */
const char* extstsGpuUpload(void* memory, const void* values, size_t bytes, void* stream);

/* Kernels can write to the host's pinned memory, which spares a copy. NULL if it runs out. */
typedef enum { DEVICE_MEMORY, PINNED_MEMORY } GpuMemory;
void* extstsGpuAllocate(GpuMemory kind, size_t bytes);
void extstsGpuFree(GpuMemory kind, void* memory);

/* A kernel that reduces leaves one result for each block of threads. This many blocks fill a card,
 * and the host folds their results in less time than a launch takes. */
enum { GPU_BLOCK_SIZE = 128, GPU_MOST_RESULTS = 1024 };

/* Queues one kernel for all the formulas. Each measure that they want, in order, leaves *blocks
 * partial results in pinned memory. */
const char* extstsGpuEvaluate(int count, const ArrayFormula* formulas, sunindextype length,
                              void* stream, sunrealtype* partials, int* blocks);

#ifdef __cplusplus
}
#endif

#endif
