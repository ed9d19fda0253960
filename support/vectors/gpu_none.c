#include "support/vectors/gpu.h"

bool extstsIsGpuVector(N_Vector part) {
  (void)part;
  return false;
}

/* Never reached, since no vector counts as a GPU vector. */
void extstsGpuCombine(const ArraySum* sum, N_Vector z) { (void)sum, (void)z; }

bool extstsGpuHasFailed(N_Vector part) {
  (void)part;
  return false;
}
