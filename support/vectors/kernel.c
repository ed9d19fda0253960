#include "support/vectors/kernel.h"

#include <tgmath.h>

#include "support/vectors/gpu.h"
#include "support/vectors/threads.h"

typedef enum { LOOP_COMBINE, LOOP_WEIGHTS, LOOP_SQUARES, LOOP_LARGEST, LOOP_SIZES } Loop;

/* One loop over one part. The weights loop takes rtol and atol as its two coefficients. */
typedef struct {
  const HostLoops* loops;
  Loop loop;
  ArraySum sum;
  sunrealtype* z; /* the output, or the weights of a norm */
  sunrealtype results[MAX_THREADS];
} HostJob;

static void runShare(void* data, Share share) {
  HostJob* job = data;
  const HostLoops* loops = job->loops;
  const ArraySum* sum = &job->sum;
  sunrealtype* result = &job->results[share.index];
  *result = 0;
  switch (job->loop) {
    case LOOP_COMBINE: loops->combine(sum, job->z, share.begin, share.end); break;
    case LOOP_SQUARES: *result = loops->squares(sum, job->z, share.begin, share.end); break;
    case LOOP_LARGEST: *result = loops->largest(sum, job->z, share.begin, share.end); break;
    case LOOP_SIZES: *result = loops->sizes(job->z, share.begin, share.end); break;
    case LOOP_WEIGHTS:
      loops->weights(sum->c[0], sum->c[1], sum->x[0], job->z, share.begin, share.end);
  }
}

void extstsArraysOf(const VectorSum* sum, int part, Storage storage, ArraySum* arrays) {
  const bool whole = sum->count > 0 && extstsPart(sum->x[0], part) == sum->x[0];
  arrays->count = sum->count;
  for (int k = 0; k < sum->count; k++) {
    N_Vector x = whole ? sum->x[k] : extstsPart(sum->x[k], part);
    arrays->c[k] = sum->c[k];
    arrays->x[k] =
        storage == STORAGE_GPU ? N_VGetDeviceArrayPointer(x) : x->ops->nvgetarraypointer(x);
  }
}

static sunrealtype runOnHost(const Kernel* kernel, Loop loop, const VectorSum* sum, N_Vector z) {
  HostJob job; /* not cleared: this runs once a stage */
  job.loops = kernel->loops;
  job.loop = loop;
  sunrealtype total = 0;
  const int parts = extstsPartCount(z);
  for (int p = 0; p < parts; p++) {
    N_Vector part = extstsPart(z, p);
    const sunindextype length = extstsPartLength(part);
    if (length == 0) continue;
    const int threads = extstsPartThreads(part);
    extstsArraysOf(sum, p, STORAGE_HOST, &job.sum);
    job.z = N_VGetArrayPointer(part);
    extstsShareOut(threads, length, runShare, &job);
    for (int i = 0; i < threads; i++) {
      total = loop == LOOP_LARGEST ? fmax(total, job.results[i]) : total + job.results[i];
    }
  }
  return total;
}

static void combineOnGpu(const VectorSum* sum, N_Vector z) {
  for (int p = 0; p < extstsPartCount(z); p++) {
    ArraySum arrays;
    extstsArraysOf(sum, p, STORAGE_GPU, &arrays);
    extstsGpuCombine(&arrays, extstsPart(z, p));
  }
}

static void combineByOperations(VectorSum sum, N_Vector z) {
  /* N_VLinearCombination lets only its first term be the output. */
  for (int k = 1; k < sum.count; k++) {
    if (sum.x[k] != z) continue;
    const sunrealtype c = sum.c[k];
    sum.c[k] = sum.c[0], sum.x[k] = sum.x[0];
    sum.c[0] = c, sum.x[0] = z;
  }
  if (sum.count == 0) {
    N_VConst(0, z);
  } else if (sum.count == 2) {
    N_VLinearSum(sum.c[0], sum.x[0], sum.c[1], sum.x[1], z);
  } else {
    N_VLinearCombination(sum.count, sum.c, sum.x, z);
  }
}

void extstsAddToSum(VectorSum* sum, sunrealtype c, N_Vector x) {
  if (c == 0) return;
  int k = 0;
  while (k < sum->count && sum->x[k] != x) k++;
  if (k < sum->count) {
    sum->c[k] += c;
    return;
  }
  sum->c[k] = c;
  sum->x[k] = x;
  sum->count++;
}

void extstsCombine(const Kernel* kernel, const VectorSum* sum, N_Vector z) {
  switch (kernel->storage) {
    case STORAGE_HOST: runOnHost(kernel, LOOP_COMBINE, sum, z); break;
    case STORAGE_GPU: combineOnGpu(sum, z); break;
    case STORAGE_OPAQUE: combineByOperations(*sum, z);
  }
}

void extstsCopy(const Kernel* kernel, N_Vector x, N_Vector z) {
  if (x != z) extstsCombine(kernel, &(VectorSum){1, {1}, {x}}, z);
}

void extstsLinearSum(const Kernel* kernel, sunrealtype a, N_Vector x, sunrealtype b, N_Vector y,
                     N_Vector z) {
  VectorSum sum = {0};
  extstsAddToSum(&sum, a, x);
  extstsAddToSum(&sum, b, y);
  extstsCombine(kernel, &sum, z);
}

void extstsWeights(const Kernel* kernel, sunrealtype rtol, sunrealtype atol, N_Vector y,
                   N_Vector w) {
  if (kernel->storage == STORAGE_HOST) {
    runOnHost(kernel, LOOP_WEIGHTS, &(VectorSum){2, {rtol, atol}, {y, y}}, w);
    return;
  }
  N_VAbs(y, w);
  N_VScale(rtol, w, w);
  N_VAddConst(w, atol, w);
  N_VInv(w, w);
}

sunrealtype extstsMeanSquare(const Kernel* kernel, N_Vector x, sunrealtype b, N_Vector y,
                             N_Vector w, N_Vector scratch) {
  const sunrealtype length = (sunrealtype)N_VGetLength(x);
  if (kernel->storage == STORAGE_HOST) {
    return runOnHost(kernel, LOOP_SQUARES, &(VectorSum){2, {1, b}, {x, y}}, w) / length;
  }
  extstsLinearSum(kernel, 1, x, b, y, scratch);
  const sunrealtype mean = extstsIsDistributed(x) ? N_VWSqrSumLocal(scratch, w) / length
                                                  : pow(N_VWrmsNorm(scratch, w), 2);
  /* Some releases take the root of NaN to be 0, and a GPU that has failed sums to 0. */
  return mean == 0 ? 0 * extstsSize(kernel, scratch) : mean;
}

sunrealtype extstsSize(const Kernel* kernel, N_Vector x) {
  if (kernel->storage == STORAGE_HOST) return runOnHost(kernel, LOOP_SIZES, &(VectorSum){0}, x);
  if (kernel->storage == STORAGE_GPU && extstsGpuHasFailed(extstsPart(x, 0))) return NAN;
  if (extstsIsDistributed(x)) return N_VL1NormLocal(x);
  return x->ops->nvl1norm ? N_VL1Norm(x) : sqrt(N_VDotProd(x, x));
}

sunrealtype extstsNorm(const Kernel* kernel, N_Vector x, N_Vector w) {
  if (kernel->storage != STORAGE_HOST) return N_VWrmsNorm(x, w);
  sunrealtype mean_square = extstsMeanSquare(kernel, x, 0, x, w, NULL);
  extstsSumOverProcesses(x, 1, &mean_square);
  return sqrt(mean_square);
}

bool extstsIsFinite(N_Vector x) {
  sunrealtype size = extstsSize(extstsChooseKernel("auto", x), x);
  extstsSumOverProcesses(x, 1, &size);
  return isfinite(size);
}

sunrealtype extstsLargest(const Kernel* kernel, N_Vector x, sunrealtype b, N_Vector y, N_Vector w,
                          N_Vector scratch) {
  if (kernel->storage == STORAGE_HOST) {
    const sunrealtype local = runOnHost(kernel, LOOP_LARGEST, &(VectorSum){2, {1, b}, {x, y}}, w);
    return extstsMaxOverProcesses(local, scratch);
  }
  extstsLinearSum(kernel, 1, x, b, y, scratch);
  N_VProd(scratch, w, scratch);
  return N_VMaxNorm(scratch);
}
