// The little of CUDA's runtime that we use, on the CPU. A launch is a loop over threads, and like
// all work on a stream it is put off until something waits for that stream.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <functional>
#include <tuple>
#include <utility>
#include <vector>

#include "races.hpp"

// NOLINTBEGIN(bugprone-reserved-identifier): CUDA's names
#define __global__
#define __device__
#define __host__
#define __forceinline__ inline
// NOLINTEND(bugprone-reserved-identifier)

struct dim3 {
  explicit dim3(unsigned size = 1) noexcept : x(size) {}
  unsigned x;
};
inline dim3 gridDim, blockDim, blockIdx, threadIdx;

enum cudaError_t { cudaSuccess, cudaErrorNoMemory, cudaErrorRefused, cudaErrorLost };
enum cudaMemcpyKind { cudaMemcpyDefault, cudaMemcpyDeviceToHost };

using cudaStream_t = mock::Stream;

namespace mock {

struct Device {
  long launches = 0, waits = 0, copies = 0, fills = 0, allocations = 0, vector_operations = 0;
  long uses_of_default_stream = 0;
  long races = 0;

  long refused_launch = -1;      // this one fails, as with a bad configuration
  long fatal_launch = -1;        // this one faults when it runs, and the device is lost
  long refused_allocation = -1;  // these three count from 0
  bool lost = false;
};
inline Device device;

inline std::vector<cudaStream_t> streams;

inline cudaError_t enqueue(cudaStream_t stream, Work work) {
  if (device.lost) return cudaErrorLost;
  for (cudaStream_t other : streams) {
    if (other != stream) noteRivals(work, *other);
  }
  if (stream) {
    stream->push_back(std::move(work));
  } else {
    device.uses_of_default_stream++;
    work.run();
  }
  return cudaSuccess;
}

inline void drain(cudaStream_t stream) {
  if (!stream) return;
  for (const Work& work : std::exchange(*stream, {})) {
    if (!device.lost) device.races += runAndFindRace(work, stream);
  }
}

template <class... Parameters, size_t... I>
std::tuple<Parameters...> copyArguments(void** arguments, std::index_sequence<I...> /*indices*/) {
  return {*static_cast<Parameters*>(arguments[I])...};
}

}  // namespace mock

// Threads run last to first, since a kernel may count on no order.
template <class... Parameters>
cudaError_t cudaLaunchKernel(void (*kernel)(Parameters...), dim3 grid, dim3 block, void** arguments,
                             size_t /*shared_bytes*/, cudaStream_t stream) {
  const long number = mock::device.launches++;
  const bool valid = grid.x > 0 && block.x > 0 && block.x <= 1024;
  if (!valid || number == mock::device.refused_launch) return cudaErrorRefused;
  const auto values =
      mock::copyArguments<Parameters...>(arguments, std::index_sequence_for<Parameters...>{});
  mock::Work work;
  work.run = [=] {
    mock::device.lost = number == mock::device.fatal_launch;
    gridDim = grid;
    blockDim = block;
    for (blockIdx.x = grid.x; blockIdx.x-- > 0;) {
      for (threadIdx.x = block.x; threadIdx.x-- > 0;) std::apply(kernel, values);
    }
  };
  return mock::enqueue(stream, std::move(work));
}

inline unsigned long long atomicMax(unsigned long long* at, unsigned long long value) {
  return std::exchange(*at, std::max(*at, value));
}

inline cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  mock::device.waits++;
  mock::drain(stream);
  return mock::device.lost ? cudaErrorLost : cudaSuccess;
}

inline cudaError_t cudaMemsetAsync(void* memory, int byte, size_t bytes, cudaStream_t stream) {
  mock::device.fills++;
  mock::Work work = {[=] { std::memset(memory, byte, bytes); }};
  work.written->push_back({static_cast<char*>(memory), bytes});  // even where nothing changes
  return mock::enqueue(stream, std::move(work));
}

inline cudaError_t cudaMemcpyAsync(void* to, const void* from, size_t bytes,
                                   cudaMemcpyKind /*kind*/, cudaStream_t stream) {
  mock::device.copies++;
  return mock::enqueue(stream, {[=] { std::memcpy(to, from, bytes); }});
}

// New memory holds NaN.
inline cudaError_t cudaMalloc(void** memory, size_t bytes) {
  if (mock::device.allocations++ == mock::device.refused_allocation) return cudaErrorNoMemory;
  *memory = std::memset(std::malloc(bytes), 0xff, bytes);
  mock::arrays[static_cast<char*>(*memory)] = {bytes, nullptr};
  return cudaSuccess;
}

inline cudaError_t cudaFree(void* memory) {
  for (cudaStream_t stream : mock::streams) cudaStreamSynchronize(stream);
  mock::arrays.erase(static_cast<char*>(memory));
  std::free(memory);
  return cudaSuccess;
}

inline cudaError_t cudaStreamCreate(cudaStream_t* stream) {
  *stream = mock::streams.emplace_back(new std::vector<mock::Work>);
  return cudaSuccess;
}

inline cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  mock::drain(stream);
  mock::streams.erase(std::find(mock::streams.begin(), mock::streams.end(), stream));
  delete stream;
  return cudaSuccess;
}

inline cudaError_t cudaGetDeviceCount(int* count) {
  *count = 1;
  return cudaSuccess;
}

inline const char* cudaGetErrorString(cudaError_t error) {
  return error == cudaErrorLost ? "the device is lost" : "refused";
}
