#include "support/vectors/gpu/health.h"

#include "support/vectors/built_in.h"
#include "support/vectors/gpu/gpu.h"
#include "support/vectors/parts.h"

const char* extstsGpuFault(N_Vector v) {
  const char* fault = NULL;
  for (int p = 0; p < extstsPartCount(v) && !fault; p++) {
    N_Vector part = extstsPart(v, p);
    if (extstsHasGpuId(part) && extstsHasArray(part))
      fault = extstsGpuWait(extstsGpuStreamOf(part));
  }
  return fault;
}

bool extstsGpuOperationsRun(N_Vector scratch) {
  for (int p = 0; p < extstsPartCount(scratch); p++) {
    N_Vector part = extstsPart(scratch, p);
    if (!extstsHasGpuId(part) || extstsLocalLength(part) == 0 || !extstsHasBuiltInNorms(part))
      continue;
    N_VConst(1, part);
    if (N_VMaxNorm(part) != 1) return false;
  }
  return true;
}
