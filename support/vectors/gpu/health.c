#include "support/vectors/gpu/health.h"

#include "support/log.h"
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

/* It shares the part's content, and so do its own clones. */
static N_Vector aliasOf(N_Vector part) {
  N_Vector alias = N_VNewEmpty(part->sunctx);
  if (!alias) return NULL;
  *alias->ops = *part->ops;
  alias->content = part->content;
  alias->ops->nvclone = aliasOf;
  alias->ops->nvdestroy = N_VFreeEmpty;
  return alias;
}

static N_Vector clonePrimed(N_Vector part) {
  N_Vector clone = extstsOriginalGpuClone(extstsVectorId(part))(part);
  if (clone) extstsGpuOperationsRun(clone);
  if (clone || !CONTEXT_HAS_HANDLERS) return clone;
  extstsLogError(part->sunctx, "N_VClone", CLONE_FAILED);
  return aliasOf(part);
}

void extstsPrimeClones(N_Vector v) {
  extstsGpuOperationsRun(v);
  for (int p = 0; p < extstsPartCount(v); p++) {
    N_Vector part = extstsPart(v, p);
    if (extstsHasGpuId(part) && part->ops->nvclone == extstsOriginalGpuClone(extstsVectorId(part)))
      part->ops->nvclone = clonePrimed;
  }
}
