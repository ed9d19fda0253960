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

inline Stream asStream(void* stream) { return static_cast<Stream>(stream); }

// The runtime's words for a failure, or nullptr.
inline const char* failureOf(Status status) {
  return status == GPU(Success) ? nullptr : GPU(GetErrorString)(status);
}

template <class Body>
__global__ void forEachKernel(size_t count, Body body) {
  const size_t threads = size_t{gridDim.x} * blockDim.x;
  for (size_t i = size_t{blockIdx.x} * blockDim.x + threadIdx.x; i < count; i += threads) body(i);
}

// Queues body(i), 0 <= i < count, on the stream. Returns as failureOf does.
template <class Body>
const char* launch(size_t count, Body body, void* stream) {
  constexpr size_t kBlockSize = 256;
  constexpr size_t kMostBlocks = 65535;
  if (count == 0) return nullptr;
  const size_t needed = (count + kBlockSize - 1) / kBlockSize;
  const dim3 grid(static_cast<unsigned>(needed < kMostBlocks ? needed : kMostBlocks));
  void* arguments[] = {&count, &body};
  const Status status = GPU(LaunchKernel)(GPU_KERNEL(forEachKernel<Body>), grid, dim3(kBlockSize),
                                          arguments, 0, asStream(stream));
  return failureOf(status);
}

}  // namespace extsts

#endif
