#include "support/vectors/gpu/gpu.h"

bool extstsIsGpuBuild(void) { return false; }

bool extstsHasKernelsFor(N_Vector_ID id) {
  (void)id;
  return false;
}

/* The rest is never reached, since no array is on a device. */

void* extstsGpuStreamOf(N_Vector part) {
  (void)part;
  return NULL;
}

const char* extstsGpuWait(void* stream) {
  (void)stream;
  return "this library was built without a GPU back end";
}

const char* extstsGpuZero(void* memory, size_t bytes, void* stream) {
  (void)memory, (void)bytes;
  return extstsGpuWait(stream);
}

const char* extstsGpuUpload(void* memory, const void* values, size_t bytes, void* stream) {
  (void)values;
  return extstsGpuZero(memory, bytes, stream);
}

void* extstsGpuAllocate(GpuMemory kind, size_t bytes) {
  (void)kind, (void)bytes;
  return NULL;
}

void extstsGpuFree(GpuMemory kind, void* memory) { (void)kind, (void)memory; }

// NOLINTBEGIN(readability-non-const-parameter): the real one writes to them
const char* extstsGpuEvaluate(int count, const ArrayFormula* formulas, sunindextype length,
                              void* stream, sunrealtype* partials, int* blocks) {
  (void)count, (void)formulas, (void)length, (void)partials, (void)blocks;
  return extstsGpuWait(stream);
}
// NOLINTEND(readability-non-const-parameter)
