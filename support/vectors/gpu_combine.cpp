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

const char* extstsGpuCombine(const ArraySum* sum, sunrealtype* z, sunindextype length,
                             void* stream) {
  return extsts::launch(static_cast<size_t>(length), Combine{*sum, z}, stream);
}

const char* extstsGpuWait(void* stream) {
  return extsts::failureOf(GPU(StreamSynchronize)(extsts::asStream(stream)));
}
