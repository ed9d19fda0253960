// Work stays in its queue until the host, or the default stream, waits for it. So a missing wait
// gives a wrong result every time.
#pragma once

#include <driver_types.h>

#include <cstdint>
#include <functional>
#include <string>

namespace cuda_on_cpu {

// The piece of work that is running. Times count the pieces that have started.
struct Work {
  std::string name;
  cudaStream_t stream = nullptr;
  uint32_t queued_at = 0, started_at = 0;
};
const Work& runningWork();

// Prints the complaint, and loses the device.
void violate(const char* complaint);

cudaStream_t createStream(bool joins_default_stream);
void destroyStream(cudaStream_t stream);

void enqueue(cudaStream_t stream, std::string name, std::function<void()> task);
void drain(cudaStream_t stream);
void drainAll();

}  // namespace cuda_on_cpu
