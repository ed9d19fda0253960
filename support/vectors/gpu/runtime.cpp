// The runtime's waits and memory, for C.
#include "support/vectors/gpu/launch.hpp"

#ifdef __HIP__
#define ALLOCATE_PINNED hipHostMalloc
#define FREE_PINNED hipHostFree
#else
#define ALLOCATE_PINNED cudaMallocHost
#define FREE_PINNED cudaFreeHost
#endif

using extsts::asStream;
using extsts::failureOf;

const char* extstsGpuWait(void* stream) {
  return failureOf(GPU(StreamSynchronize)(asStream(stream)));
}

const char* extstsGpuZero(void* memory, size_t bytes, void* stream) {
  return failureOf(GPU(MemsetAsync)(memory, 0, bytes, asStream(stream)));
}

const char* extstsGpuUpload(void* memory, const void* values, size_t bytes, void* stream) {
  const char* failure =
      failureOf(GPU(MemcpyAsync)(memory, values, bytes, GPU(MemcpyHostToDevice), asStream(stream)));
  return failure ? failure : extstsGpuWait(stream);
}

void* extstsGpuAllocate(GpuMemory kind, size_t bytes) {
  void* memory = nullptr;
  const auto status =
      kind == PINNED_MEMORY ? ALLOCATE_PINNED(&memory, bytes) : GPU(Malloc)(&memory, bytes);
  if (status == GPU(Success)) return memory;
  static_cast<void>(GPU(GetLastError)());  // or a callback would take it for its own
  return nullptr;
}

void extstsGpuFree(GpuMemory kind, void* memory) {
  if (memory) static_cast<void>(kind == PINNED_MEMORY ? FREE_PINNED(memory) : GPU(Free)(memory));
}
