/* The processor's cache. */
#ifndef EXTSTS_CACHE_H
#define EXTSTS_CACHE_H

#include <stddef.h>

enum { CACHE_LINE = 64 };

/* Starts on a cache line, and is never of size 0. Release it with free. */
void* extstsAlignedAlloc(size_t bytes);

/* The size of a core's level 2 cache, or a guess where the system does not tell. */
size_t extstsCacheBytes(void);

#endif
