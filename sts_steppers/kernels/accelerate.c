/* SUNDIALS' host vectors make a pass over memory for each term of a linear combination, and do not
 * vectorise their norms. These stand in for the operations that MRIStep uses most. */
#include "sts_steppers/kernels/kernel.h"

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

void extstsAccelerate(N_Vector v) {
  if (extstsStorage(v) != STORAGE_HOST) return;
  v->ops->nvlinearsum = linearSum;
  v->ops->nvscale = scale;
  v->ops->nvlinearcombination = linearCombination;
  v->ops->nvwrmsnorm = wrmsNorm;
}
