// The little of CUDA's runtime that we use, on the CPU. A launch is a loop over threads, and like
// all work on a stream it is put off until something waits for that stream.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <functional>
#include <map>
#include <tuple>
#include <utility>
#include <vector>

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

namespace mock {

struct Span {
  const char *begin, *end;
};

struct Work {
  std::function<void()> run;
  std::vector<Span> memory;
};

}  // namespace mock

using cudaStream_t = std::vector<mock::Work>*;

namespace mock {

struct Device {
  long launches = 0, waits = 0, copies = 0, fills = 0, allocations = 0, vector_operations = 0;
  long uses_of_default_stream = 0;
  long races = 0;  // work queued on memory that another stream has yet to finish with

  long refused_launch = -1;      // this one fails, as with a bad configuration
  long fatal_launch = -1;        // this one faults when it runs, and the device is lost
  long refused_allocation = -1;  // these three count from 0
  bool lost = false;
};
inline Device device;

inline std::vector<cudaStream_t> streams;

// The ends of the device's arrays, by their starts.
inline std::map<const char*, const char*> vector_arrays, other_arrays;

inline Span spanOf(const void* memory, size_t bytes) {
  return {static_cast<const char*>(memory), static_cast<const char*>(memory) + bytes};
}

// What a kernel that is given this address uses: all of a vector, but of any other array, which
// streams may share out, only that byte.
inline void noteUse(const char* address, std::vector<Span>& memory) {
  for (const auto* arrays : {&vector_arrays, &other_arrays}) {
    auto array = arrays->upper_bound(address);
    if (array == arrays->begin() || (--array)->second <= address) continue;
    memory.push_back(arrays == &vector_arrays ? Span{array->first, array->second}
                                              : spanOf(address, 1));
  }
}

// Every word of a kernel's argument that is an address on the device.
template <class Argument>
void noteUses(const Argument& argument, std::vector<Span>& memory) {
  for (size_t at = 0; at + sizeof(char*) <= sizeof argument; at += sizeof(char*)) {
    const char* address = nullptr;
    std::memcpy(&address, reinterpret_cast<const char*>(&argument) + at, sizeof address);
    noteUse(address, memory);
  }
}

inline bool shareMemory(const Work& first, const Work& second) {
  for (const Span& a : first.memory) {
    for (const Span& b : second.memory) {
      if (a.begin < b.end && b.begin < a.end) return true;
    }
  }
  return false;
}

inline cudaError_t enqueue(cudaStream_t stream, Work work) {
  if (device.lost) return cudaErrorLost;
  for (cudaStream_t other : streams) {
    if (other == stream) continue;
    for (const Work& pending : *other) device.races += shareMemory(work, pending);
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
  for (const auto& work : std::exchange(*stream, {})) {
    if (!device.lost) work.run();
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
  std::apply([&](const auto&... value) { (mock::noteUses(value, work.memory), ...); }, values);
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
  return mock::enqueue(stream,
                       {[=] { std::memset(memory, byte, bytes); }, {mock::spanOf(memory, bytes)}});
}

inline cudaError_t cudaMemcpyAsync(void* to, const void* from, size_t bytes,
                                   cudaMemcpyKind /*kind*/, cudaStream_t stream) {
  mock::device.copies++;
  return mock::enqueue(stream, {[=] { std::memcpy(to, from, bytes); },
                                {mock::spanOf(to, bytes), mock::spanOf(from, bytes)}});
}

// New memory holds NaN.
inline cudaError_t cudaMalloc(void** memory, size_t bytes) {
  if (mock::device.allocations++ == mock::device.refused_allocation) return cudaErrorNoMemory;
  *memory = std::memset(std::malloc(bytes), 0xff, bytes);
  const mock::Span array = mock::spanOf(*memory, bytes);
  mock::other_arrays[array.begin] = array.end;
  return cudaSuccess;
}

inline cudaError_t cudaFree(void* memory) {
  for (cudaStream_t stream : mock::streams) cudaStreamSynchronize(stream);
  mock::other_arrays.erase(static_cast<char*>(memory));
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
