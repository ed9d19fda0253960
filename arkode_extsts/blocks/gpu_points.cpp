// The pointwise Newton passes on CUDA or HIP, a thread a point.
#include <math.h>  // not <cmath>: the shared arithmetic uses the global names

#include "support/vectors/gpu_runtime.hpp"

#define POINT_FN static __device__ __forceinline__
#define TILE GPU_TILE
#define LANES 1
#define BATCH 1
#include "arkode_extsts/blocks/point_arithmetic.h"

namespace {

using extsts::succeeded;

// A verdict as one number, the greatest being the worst state at its first point; 0 if all is well.
using Rank = unsigned long long;
constexpr int kPointBits = 56;
constexpr Rank kPointMask = (Rank{1} << kPointBits) - 1;
static_assert(sizeof(Rank) <= GPU_VERDICT_REALS * sizeof(sunrealtype));

__device__ Rank rankOf(Verdict verdict) {
  if (verdict.state == POINT_CONVERGED) return 0;
  return static_cast<Rank>(verdict.state) << kPointBits | (kPointMask - verdict.point);
}

Verdict verdictOf(Rank rank) {
  if (rank == 0) return {POINT_CONVERGED, -1};
  return {static_cast<PointState>(rank >> kPointBits),
          static_cast<sunindextype>(kPointMask - (rank & kPointMask))};
}

struct RunPoint {
  PointJob job;
  size_t tile_reals;
  Rank* worst;

  __device__ void operator()(size_t point) const {
    sunrealtype* store = job.tiles + point / TILE * tile_reals + point % TILE;
    const auto first = static_cast<sunindextype>(point);
    const Lanes lane{job.m, 1, first, job.point_stride, store, false, nullptr};
    Verdict verdict{POINT_CONVERGED, -1};
    runPointTask(&job, lane, 1, &verdict);
    const Rank rank = rankOf(verdict);
    // *worst only grows, so even a stale read safely spares most threads the atomic operation.
    if (rank > 0 && rank > *static_cast<volatile Rank*>(worst)) atomicMax(worst, rank);
  }
};

bool zero(void* memory, size_t bytes, N_Vector part) {
  return succeeded(GPU(MemsetAsync)(memory, 0, bytes, extsts::streamOf(part)), "clearing memory",
                   part);
}

bool fetch(const Rank* on_device, Rank* rank, N_Vector part) {
  const extsts::Stream stream = extsts::streamOf(part);
  const extsts::Status copied =
      GPU(MemcpyAsync)(rank, on_device, sizeof *rank, GPU(MemcpyDeviceToHost), stream);
  return succeeded(copied, "a copy", part) &&
         succeeded(GPU(StreamSynchronize)(stream), "a kernel", part);
}

}  // namespace

Verdict extstsGpuPoints(const PointJob* job, N_Vector part, sunrealtype* verdict_memory) {
  const auto points = static_cast<size_t>(job->points);
  const RunPoint run{*job, realsPerPoint(job->m) * TILE, reinterpret_cast<Rank*>(verdict_memory)};
  Rank rank = 0;
  if (job->task == TASK_UPDATE) {
    if (zero(run.worst, sizeof rank, part) && extsts::launch(points, run, part) &&
        fetch(run.worst, &rank, part)) {
      return verdictOf(rank);
    }
  } else if (extsts::launch(points, run, part)) {
    return verdictOf(rank);
  }
  // Only an update's verdict is heeded, so half-made factors must break the next update.
  extsts::spoil(job->tiles, (points + TILE - 1) / TILE * run.tile_reals, part);
  return {POINT_BROKEN, -1};
}

sunrealtype* extstsGpuAllocate(size_t reals) {
  void* memory = nullptr;
  const bool allocated = GPU(Malloc)(&memory, reals * sizeof(sunrealtype)) == GPU(Success);
  return allocated ? static_cast<sunrealtype*>(memory) : nullptr;
}

void extstsGpuFree(sunrealtype* memory) { static_cast<void>(GPU(Free)(memory)); }

void extstsGpuZero(sunrealtype* memory, size_t reals, N_Vector part) {
  zero(memory, reals * sizeof(sunrealtype), part);
}
