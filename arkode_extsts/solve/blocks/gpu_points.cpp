// The pointwise Newton passes on CUDA or HIP, a thread a point.
#include <math.h>  // not <cmath>: the shared arithmetic uses the global names

#include "support/vectors/gpu/launch.hpp"

#define POINT_FN static __device__ __forceinline__
#define TILE GPU_TILE
#define LANES 1
#define BATCH 1
#include "arkode_extsts/solve/blocks/point_arithmetic.h"

namespace {

struct PointPass {
  PointJob job;
  Verdict* verdicts;
};

// The worse state, or of equal ones the first point.
__host__ __device__ Verdict worse(Verdict a, Verdict b) {
  return b.state > a.state || (b.state == a.state && b.point < a.point) ? b : a;
}

__device__ size_t firstItem() { return size_t{blockIdx.x} * GPU_BLOCK_SIZE + threadIdx.x; }
__device__ size_t allThreads() { return size_t{gridDim.x} * GPU_BLOCK_SIZE; }

// With kSpecies above 0 the loops unroll, and a point's work stays in registers.
template <int kSpecies>
__global__ void __launch_bounds__(GPU_BLOCK_SIZE) pointKernel(const PointPass pass) {
  __shared__ Verdict worst[GPU_BLOCK_SIZE];
  const PointJob& job = pass.job;
  const int m = kSpecies > 0 ? kSpecies : job.m;
  Verdict of_thread = {POINT_CONVERGED, -1};
  for (size_t point = firstItem(); point < static_cast<size_t>(job.points); point += allThreads()) {
    sunrealtype* store = job.tiles + point / TILE * TILE * REALS_PER_POINT(m) + point % TILE;
    const auto first = static_cast<sunindextype>(point);
    const Lanes lane = {m, 1, first, job.point_stride, store, false, true, nullptr};
    runPointTask(&job, lane, 1, &of_thread);
  }
  if (job.task != TASK_UPDATE) return;
  worst[threadIdx.x] = of_thread;
  extsts::foldBlock([](unsigned a, unsigned b) { worst[a] = worse(worst[a], worst[b]); });
  if (threadIdx.x == 0) pass.verdicts[blockIdx.x] = worst[0];
}

__global__ void markKernel(const Marking marking) {
  for (size_t i = firstItem(); i < static_cast<size_t>(marking.length); i += allThreads()) {
    marking.marks[i] = markOf(&marking, static_cast<sunindextype>(i));
  }
}

}  // namespace

const char* extstsGpuPoints(const PointJob* job, void* stream, Verdict* verdicts,
                            Verdict* verdict) {
  void (*const kernels[])(PointPass) = {pointKernel<0>, pointKernel<1>, pointKernel<2>,
                                        pointKernel<3>, pointKernel<4>};
  static_assert(FEW_SPECIES == 4, "each of the few has a kernel here");
  const bool judges = job->task == TASK_UPDATE;
  const int blocks = extsts::blocksFor(job->points, GPU_BLOCK_SIZE, judges);
  PointPass pass = {*job, verdicts};
  const char* failure =
      extsts::launch(kernels[job->m <= FEW_SPECIES ? job->m : 0], pass, blocks, 0, stream);
  if (!failure && judges) failure = extstsGpuWait(stream);
  *verdict = {failure ? POINT_BROKEN : POINT_CONVERGED, -1};
  for (int b = 0; !failure && judges && b < blocks; b++) *verdict = worse(*verdict, verdicts[b]);
  return failure;
}

const char* extstsGpuMark(const Marking* marking, void* stream) {
  Marking job = *marking;
  const int blocks = extsts::blocksFor(job.length, GPU_BLOCK_SIZE, false);
  return extsts::launch(markKernel, job, blocks, 0, stream);
}
