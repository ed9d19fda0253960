// NVector_Cuda for the mock runtime. Its host array pointer is NULL.
#pragma once

#include <cuda_runtime.h>
#include <sundials/sundials_nvector.h>

class SUNCudaExecPolicy {
 public:
  SUNCudaExecPolicy() = default;
  SUNCudaExecPolicy(int /*block*/, cudaStream_t stream) : stream_(stream) {}
  SUNCudaExecPolicy(int /*block*/, int /*grid*/, cudaStream_t stream) : stream_(stream) {}
  const cudaStream_t* stream() const { return &stream_; }

 private:
  cudaStream_t stream_ = nullptr;
};
using SUNCudaThreadDirectExecPolicy = SUNCudaExecPolicy;
using SUNCudaBlockReduceExecPolicy = SUNCudaExecPolicy;

struct MockVectorContent {
  N_Vector device_data;  // a serial vector
  SUNCudaExecPolicy policy;
  SUNCudaExecPolicy* stream_exec_policy = &policy;
};
using N_VectorContent_Cuda = MockVectorContent*;

N_Vector N_VNew_Cuda(sunindextype length, SUNContext ctx);
int N_VSetKernelExecPolicy_Cuda(N_Vector v, SUNCudaExecPolicy* streaming,
                                SUNCudaExecPolicy* reducing);
