/* The containers' content structs are public. Reading them, in place of calling their getters,
 * spares users from linking vector modules that they do not use. */
#include "support/vectors/kinds/parts.h"

#include <sundials/sundials_config.h>
#include <tgmath.h>

#include "support/vectors/kinds/built_in.h"

#ifdef SUNDIALS_NVECTOR_MANYVECTOR
#include <nvector/nvector_manyvector.h>
#endif
#if defined(SUNDIALS_NVECTOR_MPIMANYVECTOR) && defined(EXTSTS_HAVE_MPI_HEADER)
#define KNOWS_MPI_MANYVECTOR
#include <nvector/nvector_mpimanyvector.h>
#endif

typedef struct {
  N_Vector* vectors; /* NULL if the vector is no container */
  sunindextype count;
} Children;

static Children childrenOf(N_Vector v) {
  switch (extstsContainerKind(v)) {
#ifdef SUNDIALS_NVECTOR_MANYVECTOR
    case CONTAINER_LOCAL: {
      N_VectorContent_ManyVector content = v->content;
      return (Children){content->subvec_array, content->num_subvectors};
    }
#endif
#ifdef KNOWS_MPI_MANYVECTOR
    case CONTAINER_MPI: {
      N_VectorContent_MPIManyVector content = v->content;
      return (Children){content->subvec_array, content->num_subvectors};
    }
#endif
    default: return (Children){NULL, 0};
  }
}

// NOLINTBEGIN(misc-no-recursion): containers nest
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

bool extstsHoldsThroughout(N_Vector v, bool (*test)(N_Vector)) {
  bool holds = test(v);
  const Children children = childrenOf(v);
  for (sunindextype i = 0; i < children.count; i++) {
    holds &= extstsHoldsThroughout(children.vectors[i], test); /* test may be collective */
  }
  return holds;
}

bool extstsIsWhole(N_Vector v) {
  if (!v) return false;
  const Children children = childrenOf(v);
  for (sunindextype i = 0; i < children.count; i++) {
    if (!extstsIsWhole(children.vectors[i])) return false;
  }
  /* SUNDIALS 7 without error checks leaves the array NULL when memory runs out. */
  return children.vectors || !extstsHasBuiltInHostMemory(v) || extstsHasArray(v);
}

bool extstsLookAlike(N_Vector a, N_Vector b) {
  if (!a->ops || extstsVectorId(a) != extstsVectorId(b)) return false;
  const Children of_a = childrenOf(a);
  const Children of_b = childrenOf(b);
  bool alike = of_a.count == of_b.count;
  for (sunindextype i = 0; alike && i < of_a.count; i++) {
    alike = extstsLookAlike(of_a.vectors[i], of_b.vectors[i]);
  }
  if (!alike || of_a.vectors) return alike;
  return extstsLocalLength(a) == extstsLocalLength(b) && extstsHasArray(a) == extstsHasArray(b);
}
// NOLINTEND(misc-no-recursion)

static sunrealtype normOfParts(N_Vector x, N_Vector weights) {
  sunrealtype sum = 0;
  for (int i = 0; i < extstsPartCount(x); i++) {
    const sunrealtype length = (sunrealtype)N_VGetLength(extstsPart(x, i));
    const sunrealtype norm = length > 0 ? N_VWrmsNorm(extstsPart(x, i), extstsPart(weights, i)) : 0;
    sum += length * norm * norm;
  }
  return sqrt(sum / (sunrealtype)N_VGetLength(x));
}

void extstsMendNorm(N_Vector clone) {
  if (extstsContainerKind(clone) == CONTAINER_LOCAL && extstsHasBuiltInNorms(clone))
    clone->ops->nvwrmsnorm = normOfParts;
}
