// The functions of CUDA's runtime that we, SUNDIALS and nvcc's own code call.
#include <cuda_runtime_api.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "test/gpu/cuda_on_cpu/device.hpp"
#include "test/gpu/cuda_on_cpu/grid.hpp"
#include "test/gpu/cuda_on_cpu/memory.hpp"
#include "test/gpu/cuda_on_cpu/streams.hpp"

using namespace cuda_on_cpu;

namespace {

cudaError_t last_error = cudaSuccess;

cudaError_t fail(cudaError_t error) { return last_error = error; }
cudaError_t status() { return cudaOnCpu().lost ? fail(cudaErrorIllegalAddress) : cudaSuccess; }

// By the address of the host's stub. Programs register theirs before this library is initialised.
std::map<const void*, const Kernel*>& kernels() {
  static auto* const all = new std::map<const void*, const Kernel*>;
  return *all;
}

// Between <<< >>> and the stub.
struct Configuration {
  dim3 grid, block;
  size_t shared_bytes = 0;
  cudaStream_t stream = nullptr;
} configuration;

cudaError_t allocateCounted(void** memory, size_t bytes, bool on_device) {
  if (status() != cudaSuccess) return status();
  Device& device = cudaOnCpu();
  if (device.allocations++ == device.refused_allocation) return fail(cudaErrorMemoryAllocation);
  *memory = bytes > 0 ? allocate(bytes, on_device) : nullptr;
  return cudaSuccess;
}

bool fitsADevice(dim3 grid, dim3 block, size_t shared_bytes) {
  constexpr size_t kMostThreads = 1024, kMostRows = 65535, kMostShared = 48 << 10;
  const size_t threads = size_t{block.x} * block.y * block.z;
  return std::min({grid.x, grid.y, grid.z}) > 0 && std::max(grid.y, grid.z) <= kMostRows &&
         threads > 0 && threads <= kMostThreads && shared_bytes <= kMostShared;
}

}  // namespace

Device& cudaOnCpu() {
  static auto* const device = new Device;
  return *device;
}

// NOLINTBEGIN(bugprone-reserved-identifier, readability-inconsistent-declaration-parameter-name)
extern "C" {

// ---- Launches ----

void** __cudaRegisterFatBinary(void* /*binary*/) {
  static void* handle;
  return &handle;
}
void __cudaRegisterFatBinaryEnd(void** /*handle*/) {}
void __cudaUnregisterFatBinary(void** /*handle*/) {}

// The arguments that follow the name are of no use here.
void __cudaRegisterFunction(void** /*handle*/, const char* stub, char* /*code*/, const char* name) {
  for (const Kernel* kernel = translated_kernels; kernel->name; kernel++) {
    if (std::strcmp(kernel->name, name) == 0) kernels()[stub] = kernel;
  }
}

unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block, size_t shared, cudaStream_t stream) {
  configuration = {grid, block, shared, stream};
  return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3* grid, dim3* block, size_t* shared,
                                       cudaStream_t* stream) {
  *grid = configuration.grid, *block = configuration.block;
  *shared = configuration.shared_bytes, *stream = configuration.stream;
  return cudaSuccess;
}

cudaError_t cudaLaunchKernel(const void* stub, dim3 grid, dim3 block, void** arguments,
                             size_t shared_bytes, cudaStream_t stream) {
  if (status() != cudaSuccess) return status();
  Device& device = cudaOnCpu();
  const long number = device.launches++;
  const Kernel* kernel = kernels()[stub];
  if (!kernel || number == device.refused_launch) return fail(cudaErrorNoKernelImageForDevice);
  if (!fitsADevice(grid, block, kernel->shared_bytes + shared_bytes)) {
    return fail(cudaErrorInvalidConfiguration);
  }
  device.launches_by_kernel[kernel->name]++;
  Launch launch = {kernel, grid, block, shared_bytes, {}};
  for (int i = 0; i < kernel->parameter_count; i++) {
    const char* argument = static_cast<char*>(arguments[i]);
    launch.parameters.emplace_back(argument, argument + kernel->parameter_bytes[i]);
  }
  if (number == device.fatal_launch) enqueue(stream, "a fault", [] { cudaOnCpu().lost = true; });
  enqueue(stream, kernel->name, [launch = std::move(launch)]() mutable { runGrid(launch); });
  return cudaSuccess;
}

// From CUDA 13 on, a stub goes through these two.
cudaError_t __cudaGetKernel(const void** kernel, const void* stub) {
  *kernel = stub;
  return cudaSuccess;
}

cudaError_t __cudaLaunchKernel(const void* kernel, dim3 grid, dim3 block, void** arguments,
                               size_t shared_bytes, cudaStream_t stream) {
  return cudaLaunchKernel(kernel, grid, block, arguments, shared_bytes, stream);
}

// ---- Streams ----

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned flags) {
  *stream = createStream(flags != cudaStreamNonBlocking);
  return status();
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  destroyStream(stream);
  return status();
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  cudaOnCpu().waits++;
  drain(stream);
  return status();
}

cudaError_t cudaDeviceSynchronize() {
  cudaOnCpu().waits++;
  drainAll();
  return status();
}

// ---- Memory ----

cudaError_t cudaMalloc(void** memory, size_t bytes) { return allocateCounted(memory, bytes, true); }

cudaError_t cudaMallocHost(void** memory, size_t bytes) {
  return allocateCounted(memory, bytes, false);
}

cudaError_t cudaMallocManaged(void** memory, size_t bytes, unsigned /*flags*/) {
  return allocateCounted(memory, bytes, false);
}

cudaError_t cudaFree(void* memory) {
  const cudaError_t result = cudaDeviceSynchronize();
  release(memory);
  return result;
}

cudaError_t cudaFreeHost(void* memory) { return cudaFree(memory); }

// With ordinary host memory, the call waits for the copy.
cudaError_t cudaMemcpyAsync(void* to, const void* from, size_t bytes, cudaMemcpyKind /*kind*/,
                            cudaStream_t stream) {
  if (status() != cudaSuccess) return status();
  cudaOnCpu().copies++;
  enqueue(stream, "a copy", [=] {
    const char* source = rangeAt(from, bytes, false);
    char* target = rangeAt(to, bytes, true);
    if (source && target) std::memmove(target, source, bytes);
  });
  return isReachable(to) && isReachable(from) ? cudaSuccess : cudaStreamSynchronize(stream);
}

cudaError_t cudaMemcpy(void* to, const void* from, size_t bytes, cudaMemcpyKind kind) {
  cudaMemcpyAsync(to, from, bytes, kind, nullptr);
  return cudaStreamSynchronize(nullptr);
}

cudaError_t cudaMemsetAsync(void* to, int value, size_t bytes, cudaStream_t stream) {
  if (status() != cudaSuccess) return status();
  cudaOnCpu().fills++;
  enqueue(stream, "a fill", [=] {
    if (char* target = rangeAt(to, bytes, true)) std::memset(target, value, bytes);
  });
  return cudaSuccess;
}

// ---- The device. The words for an error are those of the real runtime. ----

cudaError_t cudaGetDeviceCount(int* count) {
  *count = 1;
  return cudaSuccess;
}

cudaError_t cudaGetLastError() {
  status();
  return std::exchange(last_error, cudaSuccess);
}

}  // extern "C"
// NOLINTEND(bugprone-reserved-identifier, readability-inconsistent-declaration-parameter-name)
