/* SUNDIALS' host vectors make a pass over memory for each term of a linear combination, and do not
 * vectorise their norms. These stand in for the operations that MRIStep uses most. */
#include "support/vectors/kernel.h"

static void linearSum(sunrealtype a, N_Vector x, sunrealtype b, N_Vector y, N_Vector z) {
  extstsCombine(extstsBestHostKernel(), &(VectorSum){2, {a, b}, {x, y}}, z);
}

static void scale(sunrealtype c, N_Vector x, N_Vector z) {
  extstsCombine(extstsBestHostKernel(), &(VectorSum){1, {c}, {x}}, z);
}

// NOLINTNEXTLINE(readability-non-const-parameter): SUNDIALS fixes the signature
static int linearCombination(int count, sunrealtype* c, N_Vector* x, N_Vector z) {
  VectorSum sum = {0};
  for (int k = 0; k < count; k++) {
    if (sum.count == MAX_TERMS) {
      extstsCombine(extstsBestHostKernel(), &sum, z);
      sum = (VectorSum){1, {1}, {z}};
    }
    extstsAddToSum(&sum, c[k], x[k]);
  }
  extstsCombine(extstsBestHostKernel(), &sum, z);
  return 0;
}

static sunrealtype wrmsNorm(N_Vector x, N_Vector w) {
  return extstsNorm(extstsBestHostKernel(), x, w);
}

// NOLINTNEXTLINE(readability-non-const-parameter): SUNDIALS fixes the signature
static int termByTerm(int count, sunrealtype* c, N_Vector* x, N_Vector z) {
  if (c[0] == 0) {
    N_VConst(0, z);
  } else {
    N_VScale(c[0], x[0], z);
  }
  for (int k = 1; k < count; k++) {
    if (c[k] != 0) N_VLinearSum(c[k], x[k], 1, z, z);
  }
  return 0;
}

void extstsSkipZeroTerms(N_Vector v) {
  if (!v->ops->nvlinearcombination) v->ops->nvlinearcombination = termByTerm;
}

void extstsAccelerate(N_Vector v) {
  if (extstsStorage(v) != STORAGE_HOST) return;
  v->ops->nvlinearsum = linearSum;
  v->ops->nvscale = scale;
  v->ops->nvlinearcombination = linearCombination;
  v->ops->nvwrmsnorm = wrmsNorm;
}
