/* Stands in when no GPU back end is built. Never reached, since no array is on a device. */
#include "arkode_extsts/blocks/point_job.h"
#include "support/vectors/gpu.h"

const char* extstsGpuPoints(const PointJob* job, void* stream, sunrealtype* verdict_memory,
                            Verdict* verdict) {
  (void)job, (void)verdict_memory, (void)verdict;
  return extstsGpuWait(stream);
}

const char* extstsGpuZero(sunrealtype* memory, size_t reals, void* stream) {
  (void)memory, (void)reals;
  return extstsGpuWait(stream);
}

sunrealtype* extstsGpuAllocate(size_t reals) {
  (void)reals;
  return NULL;
}

void extstsGpuFree(sunrealtype* memory) { (void)memory; }
