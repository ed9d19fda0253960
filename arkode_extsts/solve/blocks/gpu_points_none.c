/* Stands in when no GPU back end is built. Never reached, since no array is on a device. */
#include "arkode_extsts/solve/blocks/point_job.h"
#include "support/vectors/gpu/gpu.h"

const char* extstsGpuPoints(const PointJob* job, void* stream, Verdict* verdicts,
                            Verdict* verdict) {
  (void)job, (void)verdicts, (void)verdict;
  return extstsGpuWait(stream);
}

const char* extstsGpuMark(const Marking* marking, void* stream) {
  (void)marking;
  return extstsGpuWait(stream);
}
