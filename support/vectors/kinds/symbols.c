#include "support/vectors/kinds/symbols.h"

#include <stddef.h>

/* Each list calls X(operation, function, type) for the functions N_V<function>_<type>. */
#define IDENTITY(X, type) X(nvgetvectorid, GetVectorID, type)
#define CONTENT(X, type) X(nvaddconst, AddConst, type)
#define ARITHMETIC(X, type)       \
  CONTENT(X, type)                \
  X(nvlinearsum, LinearSum, type) \
  X(nvconst, Const, type)         \
  X(nvprod, Prod, type)           \
  X(nvdiv, Div, type)             \
  X(nvscale, Scale, type)         \
  X(nvabs, Abs, type)             \
  X(nvinv, Inv, type)             \
  X(nvlinearcombination, LinearCombination, type)
#define NORMS(X, type)          \
  X(nvwrmsnorm, WrmsNorm, type) \
  X(nvmaxnorm, MaxNorm, type)   \
  X(nvl1norm, L1Norm, type)     \
  X(nvdotprod, DotProd, type)   \
  X(nvwsqrsumlocal, WSqrSumLocal, type)
#define MANYVECTOR_NORMS(X, type)  \
  X(nvwrmsnorm, WrmsNorm, type)    \
  X(nvmaxnorm, MaxNormLocal, type) \
  X(nvl1norm, L1NormLocal, type)   \
  X(nvdotprod, DotProdLocal, type) \
  X(nvwsqrsumlocal, WSqrSumLocal, type)
#define MEMORY(X, type)             \
  X(nvclone, Clone, type)           \
  X(nvcloneempty, CloneEmpty, type) \
  X(nvdestroy, Destroy, type)
#define GET_ARRAY(X, type) X(nvgetarraypointer, GetArrayPointer, type)
#define SET_ARRAY(X, type) X(nvsetarraypointer, SetArrayPointer, type)
#define SERIAL_LENGTH(X, type) X(nvgetlocallength, GetLength, type)
#define SERIAL_MAXIMUM(X, type) X(nvmaxnormlocal, MaxNorm, type)
#define PARALLEL_LENGTH(X, type) X(nvgetlocallength, GetLocalLength, type)
#define PARALLEL_MAXIMUM(X, type) X(nvmaxnormlocal, MaxNormLocal, type)

typedef void (*Function)(void);

/* A module that the program lacks leaves its functions NULL. */
#ifdef __ELF__
#define DECLARE(operation, function, type) \
  extern __typeof__(*((N_Vector_Ops)0)->operation) N_V##function##_##type __attribute__((weak));
#define ADDRESS(name) ((Function)(name))
#else
#include <dlfcn.h>
#define DECLARE(operation, function, type)
#define ADDRESS(name) (__extension__(Function) dlsym(RTLD_DEFAULT, #name))
#endif

static bool isOrLacks(Function operation, Function original) {
  return !operation || operation == original;
}

#define MATCH(operation, function, type) \
  &&isOrLacks((Function)ops->operation, ADDRESS(N_V##function##_##type))

// clang-format off
#define DEFINE_TYPE(type, NORM)                                        \
  ARITHMETIC(DECLARE, type) NORM(DECLARE, type)  MEMORY(DECLARE, type)  \
  static bool is##type(N_Vector_Ops ops, Operations operations) {       \
    switch (operations) {                                               \
      case OPERATIONS_CONTENT: return true CONTENT(MATCH, type);        \
      case OPERATIONS_ARITHMETIC: return true ARITHMETIC(MATCH, type);  \
      case OPERATIONS_NORMS: return true NORM(MATCH, type);             \
      default: return ops->nvcloneempty MEMORY(MATCH, type);            \
    }                                                                   \
  }

#define DEFINE_HOST_TYPE(type, LENGTH, MAXIMUM)                                          \
  DEFINE_TYPE(type, NORMS)                                                               \
  GET_ARRAY(DECLARE, type) SET_ARRAY(DECLARE, type) LENGTH(DECLARE, type)                \
  static bool isHost##type(N_Vector_Ops ops, Operations operations) {                    \
    if (!is##type(ops, operations)) return false;                                        \
    switch (operations) {                                                                \
      case OPERATIONS_CONTENT: return true;                                              \
      case OPERATIONS_ARITHMETIC: return true GET_ARRAY(MATCH, type) LENGTH(MATCH, type); \
      case OPERATIONS_NORMS: return true MAXIMUM(MATCH, type);                           \
      default: return ops->nvsetarraypointer SET_ARRAY(MATCH, type);                     \
    }                                                                                    \
  }

IDENTITY(DECLARE, ManyVector) IDENTITY(DECLARE, MPIManyVector) IDENTITY(DECLARE, MPIPlusX)
PARALLEL_MAXIMUM(DECLARE, Parallel)

// NOLINTBEGIN(readability-simplify-boolean-expr): each list starts with &&
DEFINE_HOST_TYPE(Serial, SERIAL_LENGTH, SERIAL_MAXIMUM)
DEFINE_HOST_TYPE(OpenMP, SERIAL_LENGTH, SERIAL_MAXIMUM)
DEFINE_HOST_TYPE(Pthreads, SERIAL_LENGTH, SERIAL_MAXIMUM)
DEFINE_HOST_TYPE(Parallel, PARALLEL_LENGTH, PARALLEL_MAXIMUM)
DEFINE_TYPE(ManyVector, MANYVECTOR_NORMS)
DEFINE_TYPE(MPIManyVector, NORMS)
DEFINE_TYPE(Cuda, NORMS)
DEFINE_TYPE(Hip, NORMS)
    // clang-format on

    bool extstsIsOriginalContainer(N_Vector v) {
  N_Vector_Ops ops = v->ops;
  return ops->nvgetvectorid &&
         ((true IDENTITY(MATCH, ManyVector)) || (true IDENTITY(MATCH, MPIManyVector)) ||
          (true IDENTITY(MATCH, MPIPlusX)));
}
// NOLINTEND(readability-simplify-boolean-expr)

CloneFn extstsOriginalGpuClone(N_Vector_ID id) {
  return (CloneFn)(id == SUNDIALS_NVEC_CUDA ? ADDRESS(N_VClone_Cuda) : ADDRESS(N_VClone_Hip));
}

bool extstsIsOriginal(N_Vector v, N_Vector_ID id, Operations operations) {
  switch (id) {
    case SUNDIALS_NVEC_SERIAL: return isHostSerial(v->ops, operations);
    case SUNDIALS_NVEC_OPENMP: return isHostOpenMP(v->ops, operations);
    case SUNDIALS_NVEC_PTHREADS: return isHostPthreads(v->ops, operations);
    case SUNDIALS_NVEC_PARALLEL: return isHostParallel(v->ops, operations);
    case SUNDIALS_NVEC_MANYVECTOR: return isManyVector(v->ops, operations);
    case SUNDIALS_NVEC_MPIPLUSX:
    case SUNDIALS_NVEC_MPIMANYVECTOR: return isMPIManyVector(v->ops, operations);
    case SUNDIALS_NVEC_CUDA: return isCuda(v->ops, operations);
    case SUNDIALS_NVEC_HIP: return isHip(v->ops, operations);
    default: return false;
  }
}
