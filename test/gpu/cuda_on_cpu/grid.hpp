// Runs the threads of a launch one after another, and the last first, which shows up a kernel that
// counts on their order.
#pragma once

#include <vector_types.h>

#include <vector>

#include "test/gpu/cuda_on_cpu/kernel.h"

namespace cuda_on_cpu {

struct Launch {
  const Kernel* kernel;
  dim3 grid, block;
  size_t shared_bytes;
  std::vector<std::vector<char>> parameters;
};

void runGrid(Launch& launch);

}  // namespace cuda_on_cpu
