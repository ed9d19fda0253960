/* The processor's cache. */
#ifndef EXTSTS_CACHE_H
#define EXTSTS_CACHE_H

#include <stddef.h>

enum { CACHE_LINE = 64, PAGE = 4096 };

/* Starts on a cache line, and is never of size 0. Release it with free. */
void* extstsAlignedAlloc(size_t bytes);

/* The bytes that one core can count on; guesses where the system does not tell. */
typedef struct {
  size_t level2, level3;
} Caches;

Caches extstsCaches(void);

#endif
