// All that needs the headers of NVector_Cuda or NVector_Hip. The kernels compile without them.
#include "support/vectors/gpu/launch.hpp"

#ifdef __HIP__
#include <nvector/nvector_hip.h>
using Content = N_VectorContent_Hip;
constexpr N_Vector_ID kVectorId = SUNDIALS_NVEC_HIP;
#else
#include <nvector/nvector_cuda.h>
using Content = N_VectorContent_Cuda;
constexpr N_Vector_ID kVectorId = SUNDIALS_NVEC_CUDA;
#endif

bool extstsIsGpuBuild(void) { return true; }

bool extstsHasKernelsFor(N_Vector_ID id) { return id == kVectorId; }

void* extstsGpuStreamOf(N_Vector part) {
  return *static_cast<Content>(part->content)->stream_exec_policy->stream();
}
