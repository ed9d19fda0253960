#include "support/vectors/gpu.h"

#include <stddef.h>

bool extstsIsGpuBuild(void) { return false; }

bool extstsIsGpuId(N_Vector_ID id) {
  (void)id;
  return false;
}

/* The rest is never reached, since no array is on a device. */

void* extstsGpuStreamOf(N_Vector part) {
  (void)part;
  return NULL;
}

const char* extstsGpuCombine(const ArraySum* sum, sunrealtype* z, sunindextype length,
                             void* stream) {
  (void)sum, (void)z, (void)length;
  return extstsGpuWait(stream);
}

const char* extstsGpuWait(void* stream) {
  (void)stream;
  return "this library was built without a GPU back end";
}
