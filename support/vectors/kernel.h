/* The vector arithmetic of a step: fused on local data, or on the vector's own operations. */
#ifndef EXTSTS_KERNEL_H
#define EXTSTS_KERNEL_H

#include "support/vectors/host_loops.h"
#include "support/vectors/local_data.h"

typedef struct {
  const char* name;
  Storage storage;        /* STORAGE_OPAQUE: N_Vector operations */
  const HostLoops* loops; /* for STORAGE_HOST */
} Kernel;

/* Each name that can be asked for, by index = 0, 1, ...; NULL past the last. */
const char* extstsKernelRequestAt(int index);

/* NULL if that kernel cannot run on v and this processor. */
const Kernel* extstsChooseKernel(const char* request, N_Vector v);

const Kernel* extstsBestHostKernel(void);

/* sum of c[k] x[k] over k < count */
typedef struct {
  int count;
  sunrealtype c[MAX_TERMS];
  N_Vector x[MAX_TERMS];
} VectorSum;

/* Leaves out a zero term, whose vector may be unset, and merges a repeated one. */
void extstsAddToSum(VectorSum* sum, sunrealtype c, N_Vector x);

/* The arrays of one part. */
void extstsArraysOf(const VectorSum* sum, int part, Storage storage, ArraySum* arrays);

/* z = sum. z may be among the terms. */
void extstsCombine(const Kernel* kernel, const VectorSum* sum, N_Vector z);
void extstsCopy(const Kernel* kernel, N_Vector x, N_Vector z);
void extstsLinearSum(const Kernel* kernel, sunrealtype a, N_Vector x, sunrealtype b, N_Vector y,
                     N_Vector z);

/* w = 1 / (rtol |y| + atol) */
void extstsWeights(const Kernel* kernel, sunrealtype rtol, sunrealtype atol, N_Vector y,
                   N_Vector w);

/* The next two give this process's share, for extstsSumOverProcesses, and pass on a NaN. */

/* The mean square of w (x + b y). Overwrites scratch, which may be x. */
sunrealtype extstsMeanSquare(const Kernel* kernel, N_Vector x, sunrealtype b, N_Vector y,
                             N_Vector w, N_Vector scratch);

/* The 1-norm, which overflows much later than squares do; the 2-norm if the vector has none. */
sunrealtype extstsSize(const Kernel* kernel, N_Vector x);

/* N_VWrmsNorm, which is NaN for a ManyVector with an empty part. */
sunrealtype extstsNorm(const Kernel* kernel, N_Vector x, N_Vector w);

/* Whether all entries are, on all processes. */
bool extstsIsFinite(N_Vector x);

/* The largest size of w (x + b y) over all processes. Overwrites scratch. */
sunrealtype extstsLargest(const Kernel* kernel, N_Vector x, sunrealtype b, N_Vector y, N_Vector w,
                          N_Vector scratch);

/* Gives a host vector of ours, and all its future clones, fused and vectorised operations. That
 * speeds up MRIStep's own arithmetic. */
void extstsAccelerate(N_Vector v);

/* For a vector of ours with no linear combination of its own, and its clones: SUNDIALS' fallback,
 * less the zero terms. For an MRI-SR embedding, MRIStep has one whose vector it never set. */
void extstsSkipZeroTerms(N_Vector v);

#endif
