// The pointwise Newton passes on CUDA or HIP, a thread a point.
#include <math.h>  // not <cmath>: the shared arithmetic uses the global names

#include "support/vectors/gpu_runtime.hpp"

#define POINT_FN static __device__ __forceinline__
#define TILE GPU_TILE
#define LANES 1
#define BATCH 1
#include "arkode_extsts/blocks/point_arithmetic.h"

namespace {

using extsts::asStream;
using extsts::failureOf;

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
    const Lanes lane{job.m, 1, first, job.point_stride, store, false, false, nullptr};
    Verdict verdict{POINT_CONVERGED, -1};
    runPointTask(&job, lane, 1, &verdict);
    const Rank rank = rankOf(verdict);
    // *worst only grows, so even a stale read safely spares most threads the atomic operation.
    if (rank > 0 && rank > *static_cast<volatile Rank*>(worst)) atomicMax(worst, rank);
  }
};

const char* fetch(const Rank* on_device, Rank* rank, void* stream) {
  const char* failure = failureOf(
      GPU(MemcpyAsync)(rank, on_device, sizeof *rank, GPU(MemcpyDeviceToHost), asStream(stream)));
  return failure ? failure : failureOf(GPU(StreamSynchronize)(asStream(stream)));
}

}  // namespace

const char* extstsGpuPoints(const PointJob* job, void* stream, sunrealtype* verdict_memory,
                            Verdict* verdict) {
  const RunPoint run{*job, realsPerPoint(job->m) * TILE, reinterpret_cast<Rank*>(verdict_memory)};
  const bool judges = job->task == TASK_UPDATE;
  Rank rank = 0;
  const char* failure = judges ? extstsGpuZero(verdict_memory, GPU_VERDICT_REALS, stream) : nullptr;
  if (!failure) failure = extsts::launch(static_cast<size_t>(job->points), run, stream);
  if (!failure && judges) failure = fetch(run.worst, &rank, stream);
  *verdict = verdictOf(rank);
  return failure;
}

const char* extstsGpuZero(sunrealtype* memory, size_t reals, void* stream) {
  return failureOf(GPU(MemsetAsync)(memory, 0, reals * sizeof(sunrealtype), asStream(stream)));
}

sunrealtype* extstsGpuAllocate(size_t reals) {
  void* memory = nullptr;
  const bool allocated = GPU(Malloc)(&memory, reals * sizeof(sunrealtype)) == GPU(Success);
  return allocated ? static_cast<sunrealtype*>(memory) : nullptr;
}

void extstsGpuFree(sunrealtype* memory) { static_cast<void>(GPU(Free)(memory)); }
