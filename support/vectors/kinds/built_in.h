/* What we can prove of SUNDIALS' own vector types. An ID proves little: users override operations,
 * and KLU demands a built-in ID of custom vectors. So operations are compared with SUNDIALS'
 * functions. Each function here looks at v itself, not at its parts. */
#ifndef EXTSTS_BUILT_IN_H
#define EXTSTS_BUILT_IN_H

#include "support/vectors/kinds/lender.h"

N_Vector_ID extstsVectorId(N_Vector v);

typedef enum { NO_CONTAINER, CONTAINER_LOCAL, CONTAINER_MPI } ContainerKind;
ContainerKind extstsContainerKind(N_Vector v);

/* Whether its ID is that of a type that lives on one process. */
bool extstsHasLocalId(N_Vector v);

/* Or that of NVector_Cuda or NVector_Hip, whether or not we have kernels for it. */
bool extstsHasGpuId(N_Vector v);

/* Whether these groups of operations are SUNDIALS' own. */
bool extstsHasBuiltInArithmetic(N_Vector v);
bool extstsHasBuiltInNorms(N_Vector v);
bool extstsHasBuiltInHostMemory(N_Vector v);

/* Whether v's ID promises one contiguous array, as it does to SUNDIALS' direct solvers, and v has
 * it. The array of an empty vector may be NULL. */
bool extstsHasArray(N_Vector v);

/* Of this process's entries; -1 if v cannot tell without communicating. */
sunindextype extstsLocalLength(N_Vector v);

/* For a vector that has an array. */
const Lender* extstsBuiltInLender(void);

#endif
