// What differs between CUDA and HIP, and the one way in which our kernels are launched.
#ifndef EXTSTS_GPU_RUNTIME_HPP
#define EXTSTS_GPU_RUNTIME_HPP

#include <sundials/sundials_nvector.h>

#ifdef __HIP__
#include <hip/hip_runtime.h>
#define GPU(name) hip##name
#define GPU_KERNEL(kernel) reinterpret_cast<const void*>(kernel)
#else
#include <cuda_runtime.h>
#define GPU(name) cuda##name
#define GPU_KERNEL(kernel) kernel
#endif

namespace extsts {

using Stream = GPU(Stream_t);
using Status = GPU(Error_t);

// The stream of a GPU vector's streaming operations.
Stream streamOf(N_Vector part);

// Writes a failure to the log of part's context.
bool succeeded(Status status, const char* action, N_Vector part);

// After a failed launch: makes its output NaN, so that stale values cannot pass for a result.
void spoil(sunrealtype* memory, size_t reals, N_Vector part);

template <class Body>
__global__ void forEachKernel(size_t count, Body body) {
  const size_t threads = size_t{gridDim.x} * blockDim.x;
  for (size_t i = size_t{blockIdx.x} * blockDim.x + threadIdx.x; i < count; i += threads) body(i);
}

// Queues body(i), 0 <= i < count, on part's stream. Returns whether the launch was accepted.
template <class Body>
bool launch(size_t count, Body body, N_Vector part) {
  constexpr size_t kBlockSize = 256;
  constexpr size_t kMostBlocks = 65535;
  if (count == 0) return true;
  const size_t needed = (count + kBlockSize - 1) / kBlockSize;
  const dim3 grid(static_cast<unsigned>(needed < kMostBlocks ? needed : kMostBlocks));
  void* arguments[] = {&count, &body};
  const Status status = GPU(LaunchKernel)(GPU_KERNEL(forEachKernel<Body>), grid, dim3(kBlockSize),
                                          arguments, 0, streamOf(part));
  return succeeded(status, "a kernel launch", part);
}

}  // namespace extsts

#endif
