#include "test/gpu/cuda_on_cpu/grid.hpp"

#include <algorithm>

#include "test/gpu/cuda_on_cpu/device.hpp"
#include "test/gpu/cuda_on_cpu/memory.hpp"
#include "test/gpu/cuda_on_cpu/streams.hpp"

namespace cuda_on_cpu {
namespace {

constexpr size_t kWarp = 32;

struct Block {
  Launch* launch = nullptr;
  std::vector<Thread> threads;
  std::vector<Stop> stops;
  std::vector<uint64_t> registers;
  std::vector<char> shared;
};
Block block;

size_t volumeOf(dim3 extent) { return size_t{extent.x} * extent.y * extent.z; }

void setIndex(size_t number, dim3 extent, uint32_t index[3], uint32_t count[3]) {
  count[0] = extent.x, count[1] = extent.y, count[2] = extent.z;
  for (int axis = 0; axis < 3; axis++) {
    index[axis] = number % count[axis];
    number /= count[axis];
  }
}

// Until each lane has finished or come to the next barrier.
void runWarp(size_t first) {
  const size_t lanes = std::min(kWarp, block.threads.size() - first);
  Thread* threads = &block.threads[first];
  Stop* stops = &block.stops[first];
  Stop waking = AT_BARRIER;
  do {
    for (size_t l = lanes; l-- > 0;) {
      if (stops[l] == waking) stops[l] = block.launch->kernel->run(&threads[l]);
    }
    waking = AT_SHUFFLE;
    for (size_t l = 0; l < lanes; l++) {
      const size_t source = threads[l].source_lane;
      if (stops[l] == AT_SHUFFLE)
        threads[l].received = threads[source < lanes ? source : l].offered;
    }
  } while (std::count(stops, stops + lanes, AT_SHUFFLE) > 0);
}

void runBlock(size_t number) {
  Thread& first = block.threads[0];
  setIndex(number, block.launch->grid, first.ctaid, first.nctaid);
  for (Thread& thread : block.threads) {
    std::copy_n(first.ctaid, 3, thread.ctaid);
    std::copy_n(first.nctaid, 3, thread.nctaid);
    thread.resume_at = 0;
  }
  block.stops.assign(block.threads.size(), AT_BARRIER);
  block.shared.assign(block.launch->kernel->shared_bytes + block.launch->shared_bytes, '\xff');
  while (!cudaOnCpu().lost && std::count(block.stops.begin(), block.stops.end(), AT_BARRIER) > 0) {
    for (size_t warp = (block.threads.size() + kWarp - 1) / kWarp; warp-- > 0;) {
      runWarp(warp * kWarp);
    }
  }
}

template <class Item>
bool holds(const std::vector<Item>& items, uint64_t address) {
  return address - reinterpret_cast<uint64_t>(items.data()) < items.size() * sizeof(Item);
}

}  // namespace

void runGrid(Launch& launch) {
  std::vector<void*> parameters;
  for (std::vector<char>& bytes : launch.parameters) parameters.push_back(bytes.data());
  const size_t words = launch.kernel->thread_words;
  block.launch = &launch;
  block.threads.resize(volumeOf(launch.block));
  block.registers.resize(block.threads.size() * words);
  for (size_t i = 0; i < block.threads.size(); i++) {
    Thread& thread = block.threads[i];
    setIndex(i, launch.block, thread.tid, thread.ntid);
    thread.registers = &block.registers[i * words];
    thread.parameters = parameters.data();
  }
  for (size_t number = volumeOf(launch.grid); number-- > 0;) runBlock(number);
}

}  // namespace cuda_on_cpu

using cuda_on_cpu::block;

void* sharedMemory(uint64_t offset, size_t bytes) {
  if (offset + bytes <= block.shared.size()) return &block.shared[offset];
  cuda_on_cpu::violate("is out of the bounds of shared memory");
  return cuda_on_cpu::nowhere();
}

uint64_t sharedWindow() { return reinterpret_cast<uint64_t>(block.shared.data()); }

void* genericMemory(uint64_t address, size_t bytes, int writes) {
  using cuda_on_cpu::holds;
  bool is_own = holds(block.shared, address) || holds(block.registers, address);
  for (const auto& parameter : block.launch->parameters) is_own |= holds(parameter, address);
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  return is_own ? reinterpret_cast<void*>(address) : globalMemory(address, bytes, writes);
}
