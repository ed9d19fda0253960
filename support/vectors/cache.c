#include "support/vectors/cache.h"

#include <stdlib.h>

#ifdef __unix__
#include <unistd.h>
#endif

void* extstsAlignedAlloc(size_t bytes) {
  return aligned_alloc(CACHE_LINE, (bytes / CACHE_LINE + 1) * CACHE_LINE);
}

size_t extstsCacheBytes(void) {
  enum { GUESS = 512 * 1024 };
#ifdef _SC_LEVEL2_CACHE_SIZE
  const long bytes = sysconf(_SC_LEVEL2_CACHE_SIZE);
  if (bytes > 0) return (size_t)bytes;
#endif
  return GUESS;
}
