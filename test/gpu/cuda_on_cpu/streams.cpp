#include "test/gpu/cuda_on_cpu/streams.hpp"

#include <algorithm>
#include <cstdio>
#include <utility>
#include <vector>

#include "test/gpu/cuda_on_cpu/device.hpp"

struct CUstream_st {
  bool joins_default_stream;
  std::vector<std::pair<cuda_on_cpu::Work, std::function<void()>>> queue = {};
};

namespace cuda_on_cpu {
namespace {

struct Streams {
  CUstream_st default_stream{false};
  std::vector<cudaStream_t> created;
  Work running;
  uint32_t time = 0;
};

// Never destroyed, since other libraries call the runtime as the program ends.
Streams& streams() {
  static auto* const all = new Streams;
  return *all;
}

cudaStream_t resolve(cudaStream_t stream) { return stream ? stream : &streams().default_stream; }

void runQueue(cudaStream_t stream) {
  for (auto& [work, task] : std::exchange(stream->queue, {})) {
    work.started_at = ++streams().time;
    streams().running = work;
    if (!cudaOnCpu().lost) task();
  }
}

// The default stream and those that join it wait for each other's earlier work.
void runJoinedQueues(cudaStream_t stream) {
  if (stream->joins_default_stream) runQueue(resolve(nullptr));
  if (stream != resolve(nullptr)) return;
  for (cudaStream_t other : streams().created) {
    if (other->joins_default_stream) runQueue(other);
  }
}

}  // namespace

const Work& runningWork() { return streams().running; }

void violate(const char* complaint) {
  if (std::exchange(cudaOnCpu().lost, true)) return;
  cudaOnCpu().violations++;
  std::fprintf(stderr, "CUDA on the CPU: %s %s\n", runningWork().name.c_str(), complaint);
}

cudaStream_t createStream(bool joins_default_stream) {
  return streams().created.emplace_back(new CUstream_st{joins_default_stream});
}

void destroyStream(cudaStream_t stream) {
  drain(stream);
  std::vector<cudaStream_t>& created = streams().created;
  created.erase(std::find(created.begin(), created.end(), stream));
  delete stream;
}

void enqueue(cudaStream_t stream, std::string name, std::function<void()> task) {
  if (!stream) cudaOnCpu().uses_of_default_stream++;
  stream = resolve(stream);
  runJoinedQueues(stream);
  stream->queue.emplace_back(Work{std::move(name), stream, streams().time}, std::move(task));
}

void drain(cudaStream_t stream) {
  runJoinedQueues(resolve(stream));
  runQueue(resolve(stream));
}

void drainAll() {
  for (cudaStream_t stream : streams().created) runQueue(stream);
  runQueue(resolve(nullptr));
}

}  // namespace cuda_on_cpu
