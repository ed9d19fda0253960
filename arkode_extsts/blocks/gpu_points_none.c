/* Stands in when no GPU back end is built. Never reached, since no vector counts as a GPU's. */
#include "arkode_extsts/blocks/point_job.h"

// NOLINTBEGIN(readability-non-const-parameter): the GPU back end writes through them
Verdict extstsGpuPoints(const PointJob* job, N_Vector part, sunrealtype* verdict_memory) {
  (void)job, (void)part, (void)verdict_memory;
  return (Verdict){POINT_BROKEN, -1};
}

sunrealtype* extstsGpuAllocate(size_t reals) {
  (void)reals;
  return NULL;
}

void extstsGpuFree(sunrealtype* memory) { (void)memory; }

void extstsGpuZero(sunrealtype* memory, size_t reals, N_Vector part) {
  (void)memory, (void)reals, (void)part;
}
// NOLINTEND(readability-non-const-parameter)
