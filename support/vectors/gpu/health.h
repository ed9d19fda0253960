/* Finds out whether the GPU under a vector still works. SUNDIALS' operations do not tell: on a
 * device that has failed they do nothing, and its reductions give 0. Local to a process. */
#ifndef EXTSTS_GPU_HEALTH_H
#define EXTSTS_GPU_HEALTH_H

#include <stdbool.h>
#include <sundials/sundials_nvector.h>

/* Waits for the parts that we have kernels for. NULL, or the runtime's words for a failure. */
const char* extstsGpuFault(N_Vector v);

/* Whether SUNDIALS' own operations run on each GPU part of scratch, which they overwrite.
 * A part allocates at its first reduction, and crashes if that fails. So this is called once at the
 * start, and we reduce no other vector. */
bool extstsGpuOperationsRun(N_Vector scratch);

/* For a vector of ours that SUNDIALS' solvers will clone: it and each clone have their first
 * reduction at once. From release 7 on they would not survive a clone that is NULL. So they get an
 * alias, which voids their results, and the context's error handler hears CLONE_FAILED. */
#define CLONE_FAILED "out of memory on the GPU"
void extstsPrimeClones(N_Vector v);

#endif
