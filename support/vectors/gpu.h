/* The stage update on CUDA or HIP. gpu_none.c stands in when neither is built. */
#ifndef EXTSTS_GPU_H
#define EXTSTS_GPU_H

#include <stdbool.h>
#include <sundials/sundials_nvector.h>

#ifdef __cplusplus
extern "C" {
#endif

#include "support/vectors/host_loops.h"

/* Whether part is a vector of the GPU back end that was built. */
bool extstsIsGpuVector(N_Vector part);

/* z = sum of device arrays: one launch on z's stream, and no wait. Should the launch fail, z is
 * set to NaN or the device is left in error, so the step cannot succeed. */
void extstsGpuCombine(const ArraySum* sum, N_Vector z);

/* Waits for part's stream, and reports if the device is in error. Ask after a reduction, which has
 * waited already: on a failed device SUNDIALS' reductions return 0 without a word. */
bool extstsGpuHasFailed(N_Vector part);

#ifdef __cplusplus
}
#endif

#endif
