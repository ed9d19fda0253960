#include "test/gpu/cuda_on_cpu/memory.hpp"

#include <memory>
#include <vector>

#include "test/gpu/cuda_on_cpu/device.hpp"
#include "test/gpu/cuda_on_cpu/kernel.h"
#include "test/gpu/cuda_on_cpu/streams.hpp"

namespace cuda_on_cpu {
namespace {

// A device address is the mark, the allocation's number and the offset. Numbers are not used again.
constexpr uint64_t kDeviceMark = uint64_t{0xD0} << 52U;
constexpr unsigned kOffsetBits = 32;
constexpr size_t kWord = sizeof(void*);

// The latest work that read a word, or that wrote it.
struct Touch {
  cudaStream_t stream = nullptr;
  uint32_t time = 0;
};
struct History {
  Touch read, written;
};

struct Allocation {
  uint64_t address;
  std::vector<char> bytes;
  std::vector<History> words;
};

struct Memory {
  std::vector<std::unique_ptr<Allocation>> on_device;
  std::map<uint64_t, std::unique_ptr<Allocation>, std::greater<>> on_host;
};

// Never destroyed, since other libraries call the runtime as the program ends.
Memory& memory() {
  static auto* const all = new Memory;
  return *all;
}

uint64_t numberOf(uint64_t address) { return (address - kDeviceMark) >> kOffsetBits; }
bool isOnDevice(uint64_t address) { return numberOf(address) < memory().on_device.size(); }

Allocation* find(uint64_t address, size_t bytes) {
  Allocation* found = nullptr;
  if (isOnDevice(address)) {
    found = memory().on_device[numberOf(address)].get();
  } else if (const auto below = memory().on_host.lower_bound(address);
             below != memory().on_host.end()) {
    found = below->second.get();
  }
  return found && address - found->address + bytes <= found->bytes.size() ? found : nullptr;
}

// Work on another stream comes before this only if it had run when this was queued.
bool races(const Touch& earlier, const Work& work) {
  return earlier.stream != work.stream && earlier.time > work.queued_at;
}

// Returns the bytes that this work had not yet moved.
size_t touch(History& word, const Work& work, bool writes) {
  if (races(word.written, work) || (writes && races(word.read, work))) {
    violate("races with work on another stream");
  }
  Touch& latest = writes ? word.written : word.read;
  const bool is_cached = latest.time == work.started_at || word.written.time == work.started_at;
  latest = {work.stream, work.started_at};
  return is_cached ? 0 : kWord;
}

char* reach(uint64_t address, size_t bytes, bool writes, size_t* moved) {
  Allocation* allocation = find(address, bytes);
  if (!allocation) {
    violate("is out of bounds, or uses memory that was freed or is the host's");
    return nullptr;
  }
  const Work& work = runningWork();
  const size_t offset = address - allocation->address;
  for (size_t word = offset / kWord; word * kWord < offset + bytes; word++) {
    *moved += touch(allocation->words[word], work, writes);
  }
  return allocation->bytes.data() + offset;
}

uint64_t addressOf(const void* pointer) { return reinterpret_cast<uint64_t>(pointer); }

}  // namespace

void* allocate(size_t bytes, bool on_device) {
  auto allocation = std::make_unique<Allocation>(
      Allocation{0, std::vector<char>(bytes, '\xff'), std::vector<History>(bytes / kWord + 1)});
  const uint64_t address = on_device ? kDeviceMark + (memory().on_device.size() << kOffsetBits)
                                     : addressOf(allocation->bytes.data());
  allocation->address = address;
  (on_device ? memory().on_device.emplace_back() : memory().on_host[address]) =
      std::move(allocation);
  return reinterpret_cast<void*>(address);  // NOLINT(performance-no-int-to-ptr)
}

void release(void* memory_to_free) {
  const uint64_t address = addressOf(memory_to_free);
  if (isOnDevice(address)) memory().on_device[numberOf(address)].reset();
  memory().on_host.erase(address);
}

bool isReachable(const void* address) {
  return isOnDevice(addressOf(address)) || find(addressOf(address), 1);
}

char* rangeAt(const void* address, size_t bytes, bool writes) {
  size_t moved = 0;
  if (isReachable(address)) return reach(addressOf(address), bytes, writes, &moved);
  return static_cast<char*>(const_cast<void*>(address));
}

void* nowhere() {
  alignas(32) static char bytes[32];
  return bytes;
}

}  // namespace cuda_on_cpu

void* globalMemory(uint64_t address, size_t bytes, int writes) {
  using namespace cuda_on_cpu;
  if (address & (bytes - 1)) violate("uses a misaligned address");
  size_t moved = 0;
  char* place = reach(address, bytes, writes, &moved);
  if (moved > 0) cudaOnCpu().bytes_moved += static_cast<double>(moved);
  return place ? place : nowhere();
}
