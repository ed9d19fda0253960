/* The content structs are public. Reading them, in place of calling each module's getters, spares
 * users from linking vector modules that they do not use. */
#include "support/vectors/local_data.h"

#include <nvector/nvector_serial.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sundials/sundials_config.h>

#include "support/vectors/gpu.h"
#include "support/vectors/threads.h"

#ifdef SUNDIALS_NVECTOR_MANYVECTOR
#include <nvector/nvector_manyvector.h>
#endif
#if defined(SUNDIALS_NVECTOR_MPIMANYVECTOR) && defined(EXTSTS_HAVE_MPI_HEADER)
#define KNOWS_MPI_MANYVECTOR
#include <nvector/nvector_mpimanyvector.h>
#endif
#if defined(SUNDIALS_NVECTOR_PARALLEL) && defined(EXTSTS_HAVE_MPI_HEADER)
#define KNOWS_PARALLEL
#include <nvector/nvector_parallel.h>
#endif
#ifdef SUNDIALS_NVECTOR_OPENMP
#include <nvector/nvector_openmp.h>
#endif
#ifdef SUNDIALS_NVECTOR_PTHREADS
#include <nvector/nvector_pthreads.h>
#endif

typedef struct {
  N_Vector* vectors; /* NULL if the vector is no container */
  sunindextype count;
} Children;

static N_Vector_ID idOf(N_Vector v) {
  return v->ops->nvgetvectorid ? v->ops->nvgetvectorid(v) : SUNDIALS_NVEC_CUSTOM;
}

static Children childrenOf(N_Vector v) {
  switch (idOf(v)) {
#ifdef SUNDIALS_NVECTOR_MANYVECTOR
    case SUNDIALS_NVEC_MANYVECTOR: {
      N_VectorContent_ManyVector content = v->content;
      return (Children){content->subvec_array, content->num_subvectors};
    }
#endif
#ifdef KNOWS_MPI_MANYVECTOR
    case SUNDIALS_NVEC_MPIMANYVECTOR:
    case SUNDIALS_NVEC_MPIPLUSX: {
      N_VectorContent_MPIManyVector content = v->content;
      return (Children){content->subvec_array, content->num_subvectors};
    }
#endif
    default: return (Children){NULL, 0};
  }
}

// NOLINTNEXTLINE(misc-no-recursion): containers nest
int extstsPartCount(N_Vector v) {
  const Children children = childrenOf(v);
  if (!children.vectors) return 1;
  int count = 0;
  for (sunindextype i = 0; i < children.count; i++) count += extstsPartCount(children.vectors[i]);
  return count;
}

N_Vector extstsPart(N_Vector v, int index) {
  for (Children children = childrenOf(v); children.vectors; children = childrenOf(v)) {
    N_Vector* child = children.vectors;
    while (index >= extstsPartCount(*child)) index -= extstsPartCount(*child++);
    v = *child;
  }
  return v;
}

sunindextype extstsPartLength(N_Vector part) {
  return part->ops->nvgetlocallength ? part->ops->nvgetlocallength(part) : N_VGetLength(part);
}

int extstsPartThreads(N_Vector part) {
  int threads = 1;
#ifdef SUNDIALS_NVECTOR_OPENMP
  if (idOf(part) == SUNDIALS_NVEC_OPENMP) threads = NV_NUM_THREADS_OMP(part);
#endif
#ifdef SUNDIALS_NVECTOR_PTHREADS
  if (idOf(part) == SUNDIALS_NVEC_PTHREADS) threads = NV_NUM_THREADS_PT(part);
#endif
  return extstsUsefulThreads(threads, extstsPartLength(part));
}

static Storage partStorage(N_Vector part) {
  if (extstsIsGpuVector(part)) return STORAGE_GPU;
  const N_Vector_ID id = idOf(part);
  const bool known = id == SUNDIALS_NVEC_SERIAL || id == SUNDIALS_NVEC_PARALLEL ||
                     id == SUNDIALS_NVEC_OPENMP || id == SUNDIALS_NVEC_PTHREADS;
  if (!known || !part->ops->nvgetarraypointer) return STORAGE_OPAQUE;
  return N_VGetArrayPointer(part) || extstsPartLength(part) == 0 ? STORAGE_HOST : STORAGE_OPAQUE;
}

Storage extstsStorage(N_Vector v) {
  const int parts = extstsPartCount(v);
  const Storage storage = parts > 0 ? partStorage(extstsPart(v, 0)) : STORAGE_OPAQUE;
  for (int i = 1; i < parts; i++) {
    if (partStorage(extstsPart(v, i)) != storage) return STORAGE_OPAQUE;
  }
  return storage;
}

bool extstsSameShape(N_Vector a, N_Vector b) {
  if (idOf(a) != idOf(b) || extstsPartCount(a) != extstsPartCount(b)) return false;
  if (N_VGetLength(a) != N_VGetLength(b) || extstsStorage(a) != extstsStorage(b)) return false;
  for (int i = 0; i < extstsPartCount(a); i++) {
    if (extstsPartLength(extstsPart(a, i)) != extstsPartLength(extstsPart(b, i))) return false;
  }
  return true;
}

const char* extstsMissingOperation(N_Vector v) {
  N_Vector_Ops ops = v->ops;
  const struct {
    bool present;
    const char* name;
  } needs[] = {{ops->nvclone, "N_VClone"},
               {ops->nvdestroy, "N_VDestroy"},
               {ops->nvgetlength, "N_VGetLength"},
               {ops->nvlinearsum, "N_VLinearSum"},
               {ops->nvconst, "N_VConst"},
               {ops->nvprod, "N_VProd"},
               {ops->nvdiv, "N_VDiv"},
               {ops->nvscale, "N_VScale"},
               {ops->nvabs, "N_VAbs"},
               {ops->nvinv, "N_VInv"},
               {ops->nvaddconst, "N_VAddConst"},
               {ops->nvdotprod, "N_VDotProd"},
               {ops->nvmaxnorm, "N_VMaxNorm"},
               {ops->nvwrmsnorm, "N_VWrmsNorm"},
               {ops->nvmin, "N_VMin"}};
  for (size_t i = 0; i < sizeof needs / sizeof needs[0]; i++) {
    if (!needs[i].present) return needs[i].name;
  }
  return NULL;
}

/* Whether N_VDestroy will pass a host part's array to free. */
static bool ownsArray(N_Vector part) {
  switch (idOf(part)) {
    case SUNDIALS_NVEC_SERIAL: return NV_OWN_DATA_S(part);
#ifdef KNOWS_PARALLEL
    case SUNDIALS_NVEC_PARALLEL: return NV_OWN_DATA_P(part);
#endif
#ifdef SUNDIALS_NVECTOR_OPENMP
    case SUNDIALS_NVEC_OPENMP: return NV_OWN_DATA_OMP(part);
#endif
#ifdef SUNDIALS_NVECTOR_PTHREADS
    case SUNDIALS_NVEC_PTHREADS: return NV_OWN_DATA_PT(part);
#endif
    default: return false;
  }
}

void extstsAlign(N_Vector v, bool keep_values) {
  for (int i = 0; i < extstsPartCount(v); i++) {
    N_Vector part = extstsPart(v, i);
    if (partStorage(part) != STORAGE_HOST || !part->ops->nvsetarraypointer) continue;
    sunrealtype* old = N_VGetArrayPointer(part);
    if ((uintptr_t)old % CACHE_LINE == 0 || !ownsArray(part)) continue;
    const size_t bytes = (size_t)extstsPartLength(part) * sizeof(sunrealtype);
    sunrealtype* aligned = extstsAlignedAlloc(bytes);
    if (!aligned) continue;
    if (keep_values) memcpy(aligned, old, bytes);
    N_VSetArrayPointer(aligned, part);
    free(old);
  }
}

void* extstsAlignedAlloc(size_t bytes) {
  return aligned_alloc(CACHE_LINE, (bytes / CACHE_LINE + 1) * CACHE_LINE);
}

N_Vector extstsClone(N_Vector v) {
  N_Vector clone = v->ops->nvclone(v);
  if (!clone) return NULL;
  clone->sunctx = v->sunctx;
  /* SUNDIALS 7 without error checks leaves the array NULL when memory runs out. */
  if (extstsStorage(v) == STORAGE_HOST && extstsStorage(clone) != STORAGE_HOST) {
    extstsDestroy(&clone);
  }
  if (clone) extstsAlign(clone, false);
  return clone;
}

void extstsDestroy(N_Vector* v) {
  if (*v) N_VDestroy(*v);
  *v = NULL;
}

bool extstsIsDistributed(N_Vector v) {
  return v->ops->nvdotprodmultiallreduce && v->ops->nvwsqrsumlocal && v->ops->nvl1normlocal;
}

void extstsSumOverProcesses(N_Vector v, int count, sunrealtype* values) {
  if (extstsIsDistributed(v)) N_VDotProdMultiAllReduce(count, v, values);
}

sunrealtype extstsMaxOverProcesses(sunrealtype value, N_Vector scratch) {
  if (!extstsIsDistributed(scratch)) return value;
  N_VConst(value, scratch);
  return N_VMaxNorm(scratch);
}
