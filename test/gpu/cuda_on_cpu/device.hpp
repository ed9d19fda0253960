// What a test can see and set of the stand-in for CUDA's runtime, which is put in place with
// LD_PRELOAD.
#pragma once

#include <map>
#include <string>

namespace cuda_on_cpu {

struct Device {
  long launches = 0, copies = 0, fills = 0, allocations = 0;
  long waits = 0;  // of the host, in whichever call
  long uses_of_default_stream = 0;
  double bytes_moved = 0;  // by kernels; a word counts once for reading and once for writing
  std::map<std::string, long> launches_by_kernel;

  // Each strikes when the count above has this value.
  long refused_launch = -1;  // as if there were no code for the device; later ones succeed
  long fatal_launch = -1;    // once it runs, every call fails
  long refused_allocation = -1;

  // Accesses out of bounds, and races between streams. Each is printed, and is fatal too.
  long violations = 0;
  bool lost = false;
};

}  // namespace cuda_on_cpu

// The function's address is null on the real runtime.
__attribute__((weak)) cuda_on_cpu::Device& cudaOnCpu();
