#include "support/vectors/gpu/health.h"

#include "support/vectors/gpu/gpu.h"
#include "support/vectors/kinds/built_in.h"
#include "support/vectors/kinds/parts.h"
#include "support/vectors/kinds/symbols.h"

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

static N_Vector clonePrimed(N_Vector part) {
  N_Vector clone = extstsOriginalGpuClone(extstsVectorId(part))(part);
  if (clone) extstsGpuOperationsRun(clone);
  return clone;
}

void extstsPrimeClones(N_Vector v) {
  for (int p = 0; p < extstsPartCount(v); p++) {
    N_Vector part = extstsPart(v, p);
    if (extstsHasGpuId(part) && part->ops->nvclone == extstsOriginalGpuClone(extstsVectorId(part)))
      part->ops->nvclone = clonePrimed;
  }
}
