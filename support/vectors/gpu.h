/* The stage update on CUDA or HIP. gpu_none.c stands in when neither is built.
 * A function that returns text returns NULL, or the runtime's words for a failure. */
#ifndef EXTSTS_GPU_H
#define EXTSTS_GPU_H

#include <stdbool.h>
#include <sundials/sundials_nvector.h>

#ifdef __cplusplus
extern "C" {
#endif

#include "support/vectors/host_loops.h"

bool extstsIsGpuBuild(void);

/* Whether it is the ID of SUNDIALS' vector for the back end that was built. */
bool extstsIsGpuId(N_Vector_ID id);

/* The stream of such a vector's streaming operations. */
void* extstsGpuStreamOf(N_Vector part);

/* z = sum of device arrays: one launch, and no wait. */
const char* extstsGpuCombine(const ArraySum* sum, sunrealtype* z, sunindextype length,
                             void* stream);

const char* extstsGpuWait(void* stream);

#ifdef __cplusplus
}
#endif

#endif
