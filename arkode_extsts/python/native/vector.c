#include "vector.h"

#include <stdatomic.h>
#include <stdlib.h>

enum { CACHE_LINE = 64, PAGE = 4096, STAGGER = 7 * CACHE_LINE };

/* Laid out as the library's own arrays are: on a cache line, and if large, each at another place in
 * a page, since loads wait for stores to the same place. The block's address precedes them. */
double* allocateEntries(size_t bytes) {
  static atomic_uint count;
  const size_t offset = CACHE_LINE + (bytes > PAGE ? count++ * STAGGER % PAGE : 0);
  char* block = aligned_alloc(CACHE_LINE, offset + (bytes / CACHE_LINE + 1) * CACHE_LINE);
  if (!block) return NULL;
  void** entries = (void**)(block + offset);
  entries[-1] = block;
  return (double*)entries;
}

void freeEntries(double* entries) {
  if (entries) free(((void**)entries)[-1]);
}

static void destroyVector(N_Vector v) {
  if (NV_OWN_DATA_S(v)) freeEntries(NV_DATA_S(v));
  NV_OWN_DATA_S(v) = SUNFALSE;
  N_VDestroy_Serial(v);
}

static N_Vector cloneVector(N_Vector model) {
  double* entries = allocateEntries((size_t)NV_LENGTH_S(model) * sizeof(double));
  N_Vector v = entries ? N_VCloneEmpty_Serial(model) : NULL;
  if (!v) {
    freeEntries(entries);
    return NULL;
  }
  NV_DATA_S(v) = entries;
  NV_OWN_DATA_S(v) = SUNTRUE;
  return v;
}

N_Vector createWindow(size_t bytes, double* entries, SUNContext context) {
  N_Vector v = N_VMake_Serial((sunindextype)(bytes / sizeof(double)), entries, context);
  if (!v) return NULL;
  v->ops->nvclone = cloneVector;
  v->ops->nvdestroy = destroyVector;
  return v;
}
