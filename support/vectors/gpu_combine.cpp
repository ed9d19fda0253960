// The fused stage update on CUDA or HIP, a thread an entry.
#include "support/vectors/gpu.h"
#include "support/vectors/gpu_runtime.hpp"

namespace {

struct Combine {
  ArraySum sum;
  sunrealtype* z;

  __device__ void operator()(size_t i) const {
    sunrealtype total = 0;
    // With a constant bound the loop unrolls, and the terms are read as kernel arguments.
    for (int k = 0; k < MAX_TERMS; k++) {
      if (k < sum.count) total += sum.c[k] * sum.x[k][i];
    }
    z[i] = total;
  }
};

}  // namespace

void extstsGpuCombine(const ArraySum* sum, N_Vector z) {
  const auto length = static_cast<size_t>(N_VGetLength(z));
  const Combine combine{*sum, N_VGetDeviceArrayPointer(z)};
  if (!extsts::launch(length, combine, z)) extsts::spoil(combine.z, length, z);
}
