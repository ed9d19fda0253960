#include "support/vectors/kinds/built_in.h"

#include <stddef.h>
#include <sundials/sundials_config.h>

#include "support/vectors/gpu/gpu.h"
#include "support/vectors/kinds/symbols.h"

#ifdef SUNDIALS_NVECTOR_OPENMP
#include <nvector/nvector_openmp.h>
#endif
#ifdef SUNDIALS_NVECTOR_PTHREADS
#include <nvector/nvector_pthreads.h>
#endif

N_Vector_ID extstsVectorId(N_Vector v) {
  return v->ops->nvgetvectorid ? v->ops->nvgetvectorid(v) : SUNDIALS_NVEC_CUSTOM;
}

ContainerKind extstsContainerKind(N_Vector v) {
  if (!extstsIsOriginalContainer(v)) return NO_CONTAINER;
  return extstsVectorId(v) == SUNDIALS_NVEC_MANYVECTOR ? CONTAINER_LOCAL : CONTAINER_MPI;
}

bool extstsHasBuiltInArithmetic(N_Vector v) {
  return extstsIsOriginal(v, extstsVectorId(v), OPERATIONS_ARITHMETIC);
}

bool extstsHasBuiltInNorms(N_Vector v) {
  return extstsIsOriginal(v, extstsVectorId(v), OPERATIONS_NORMS);
}

bool extstsHasGpuId(N_Vector v) {
  const N_Vector_ID id = extstsVectorId(v);
  return id == SUNDIALS_NVEC_CUDA || id == SUNDIALS_NVEC_HIP;
}

static bool isOnDevice(N_Vector v) { return extstsHasKernelsFor(extstsVectorId(v)); }

bool extstsHasBuiltInHostMemory(N_Vector v) {
  return !extstsHasGpuId(v) && extstsIsOriginal(v, extstsVectorId(v), OPERATIONS_MEMORY);
}

bool extstsHasLocalId(N_Vector v) {
  const N_Vector_ID id = extstsVectorId(v);
  return id == SUNDIALS_NVEC_SERIAL || id == SUNDIALS_NVEC_OPENMP || id == SUNDIALS_NVEC_PTHREADS ||
         id == SUNDIALS_NVEC_MANYVECTOR || extstsHasGpuId(v);
}

sunindextype extstsLocalLength(N_Vector v) {
  if (v->ops->nvgetlocallength) return v->ops->nvgetlocallength(v);
  return extstsHasLocalId(v) && v->ops->nvgetlength ? v->ops->nvgetlength(v) : -1;
}

static sunrealtype* arrayOf(N_Vector v) {
  sunrealtype* (*const get)(N_Vector) =
      isOnDevice(v) ? v->ops->nvgetdevicearraypointer : v->ops->nvgetarraypointer;
  return get ? get(v) : NULL;
}

bool extstsHasArray(N_Vector v) {
  const N_Vector_ID id = extstsVectorId(v);
  const bool on_host = id == SUNDIALS_NVEC_SERIAL || id == SUNDIALS_NVEC_OPENMP ||
                       id == SUNDIALS_NVEC_PTHREADS || id == SUNDIALS_NVEC_PARALLEL;
  /* A GPU vector's stream is in its content, which only its operations vouch for. */
  if (!on_host && !(isOnDevice(v) && extstsIsOriginal(v, id, OPERATIONS_CONTENT))) return false;
  const sunindextype length = extstsLocalLength(v);
  return length == 0 || (length > 0 && arrayOf(v));
}

static int threadsOf(N_Vector v) {
  const N_Vector_ID id = extstsVectorId(v);
#ifdef SUNDIALS_NVECTOR_OPENMP
  if (id == SUNDIALS_NVEC_OPENMP && extstsIsOriginal(v, id, OPERATIONS_CONTENT)) {
    return NV_NUM_THREADS_OMP(v);
  }
#endif
#ifdef SUNDIALS_NVECTOR_PTHREADS
  if (id == SUNDIALS_NVEC_PTHREADS && extstsIsOriginal(v, id, OPERATIONS_CONTENT)) {
    return NV_NUM_THREADS_PT(v);
  }
#endif
  (void)id;
  return 1;
}

static int countArrays(N_Vector part, void* data) {
  (void)data;
  return extstsHasArray(part) ? 1 : -1;
}

static int lendArray(N_Vector part, int index, Access access, Array* array, void* data) {
  (void)index, (void)access, (void)data;
  *array = (Array){arrayOf(part), extstsLocalLength(part), threadsOf(part), isOnDevice(part), NULL};
  if (array->on_device) array->stream = extstsGpuStreamOf(part);
  return 0;
}

const Lender* extstsBuiltInLender(void) {
  static const Lender lender = {.count = countArrays, .lend = lendArray};
  return &lender;
}
