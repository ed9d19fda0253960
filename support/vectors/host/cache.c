#define _DEFAULT_SOURCE /* NOLINT: for madvise */
#include "support/vectors/host/cache.h"

#include <stdlib.h>

#ifdef __unix__
#include <sys/mman.h>
#include <unistd.h>
#endif

#ifdef MADV_HUGEPAGE
enum { HUGE_PAGE = 2 << 20 };

/* They spare a large array most of its page faults and misses of the TLB. The last part keeps small
 * pages, so that no more memory is used. The system may ignore the advice. */
static void* allocateInHugePages(size_t bytes) {
  const size_t whole = bytes / HUGE_PAGE * HUGE_PAGE;
  char* memory = aligned_alloc(HUGE_PAGE, whole + HUGE_PAGE);
  if (!memory) return NULL;
  madvise(memory, whole, MADV_HUGEPAGE);
  madvise(memory + whole, HUGE_PAGE, MADV_NOHUGEPAGE);
  return memory;
}
#endif

void* extstsAlignedAlloc(size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (bytes >= HUGE_PAGE) return allocateInHugePages(bytes);
#endif
  return aligned_alloc(CACHE_LINE, (bytes / CACHE_LINE + 1) * CACHE_LINE);
}

/* A processor fetches ahead, past the end of a thread's row, and would take the next thread's out
 * of its cache. */
sunrealtype* extstsThreadScratch(int threads, size_t length, size_t* stride) {
  *stride = (length / CACHE_LINE + 1) * CACHE_LINE + PAGE / sizeof(sunrealtype) * 2;
  return extstsAlignedAlloc((size_t)threads * *stride * sizeof(sunrealtype));
}

Caches extstsCaches(void) {
  Caches caches = {.level2 = 512 << 10, .level3 = 1 << 20};
#ifdef _SC_LEVEL2_CACHE_SIZE
  const long level2 = sysconf(_SC_LEVEL2_CACHE_SIZE);
  const long level3 = sysconf(_SC_LEVEL3_CACHE_SIZE);
  const long cores = sysconf(_SC_NPROCESSORS_ONLN);
  if (level2 > 0) caches.level2 = (size_t)level2;
  enum { MOST = 16 << 20 }; /* a virtual machine reports the cache of cores that it does not have */
  if (level3 > 0 && cores > 0) caches.level3 = level3 / cores < MOST ? level3 / cores : MOST;
#endif
  return caches;
}
