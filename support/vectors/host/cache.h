/* The processor's cache. */
#ifndef EXTSTS_CACHE_H
#define EXTSTS_CACHE_H

#include <stddef.h>
#include <sundials/sundials_types.h>

enum { CACHE_LINE = 64, PAGE = 4096 };

/* Starts on a cache line, and is never of size 0. Release it with free. */
void* extstsAlignedAlloc(size_t bytes);

/* The same for a row of this length for each thread. They start *stride entries apart. */
sunrealtype* extstsThreadScratch(int threads, size_t length, size_t* stride);

/* The bytes that one core can count on; guesses where the system does not tell. */
typedef struct {
  size_t level2, level3;
} Caches;

Caches extstsCaches(void);

#endif
