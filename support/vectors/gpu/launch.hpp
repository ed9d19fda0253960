// What differs between CUDA and HIP, and what all our kernels have in common.
#ifndef EXTSTS_GPU_LAUNCH_HPP
#define EXTSTS_GPU_LAUNCH_HPP

#ifdef __HIP__
#include <hip/hip_runtime.h>
#define GPU(name) hip##name
#else
#include <cuda_runtime.h>
#define GPU(name) cuda##name
#endif

#include "support/vectors/gpu/gpu.h"

namespace extsts {

inline GPU(Stream_t) asStream(void* stream) { return static_cast<GPU(Stream_t)>(stream); }

// The runtime's words for a failure, or nullptr.
inline const char* failureOf(GPU(Error_t) status) {
  return status == GPU(Success) ? nullptr : GPU(GetErrorString)(status);
}

// For count items, of which a block takes per_block at a time. Blocks go on until none are left.
inline int blocksFor(size_t count, size_t per_block, bool reduces) {
  const size_t most = reduces ? size_t{GPU_MOST_RESULTS} : size_t{1} << 20U;
  const size_t needed = (count + per_block - 1) / per_block;
  return static_cast<int>(needed < most ? needed : most);
}

// Queues the kernel on the stream. Returns as failureOf does.
template <class Job>
const char* launch(void (*kernel)(Job), Job& job, int blocks, size_t shared_bytes, void* stream,
                   int threads = GPU_BLOCK_SIZE) {
  void* arguments[] = {&job};
  return failureOf(GPU(LaunchKernel)(reinterpret_cast<const void*>(kernel), dim3(blocks),
                                     dim3(threads), arguments, shared_bytes, asStream(stream)));
}

// Calls merge(a, b), which folds thread b's results into thread a's, until thread 0 has them all.
// The order is fixed, so a run repeats to the last bit.
template <class Merge>
__device__ void foldBlock(Merge merge) {
#pragma unroll 1
  for (unsigned half = GPU_BLOCK_SIZE / 2; half > 0; half /= 2) {
    __syncthreads();
    if (threadIdx.x < half) merge(threadIdx.x, threadIdx.x + half);
  }
}

}  // namespace extsts

#endif
