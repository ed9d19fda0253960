#include "support/vectors/gpu_runtime.hpp"

#include <arkode_extsts/common.h>

#include "support/vectors/gpu.h"

extern "C" {
#include "support/report.h"
}

namespace extsts {

bool succeeded(Status status, const char* action, N_Vector part) {
  if (status == GPU(Success)) return true;
  Reporter reporter{part->sunctx, {}};
  extstsReport(&reporter, ARK_VECTOROP_ERR, "ExtSTS", "%s failed on the GPU: %s", action,
               GPU(GetErrorString)(status));
  return false;
}

void spoil(sunrealtype* memory, size_t reals, N_Vector part) {
  constexpr int kNanByte = 0xff;
  succeeded(GPU(MemsetAsync)(memory, kNanByte, reals * sizeof(sunrealtype), streamOf(part)),
            "marking a result as invalid", part);
}

}  // namespace extsts

bool extstsGpuHasFailed(N_Vector part) {
  return !extsts::succeeded(GPU(StreamSynchronize)(extsts::streamOf(part)), "a kernel", part);
}
