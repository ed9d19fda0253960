/* Splits host work among threads. Without OpenMP the shares run one after another. */
#ifndef EXTSTS_THREADS_H
#define EXTSTS_THREADS_H

#include <sundials/sundials_types.h>

enum { MAX_THREADS = 256 };

typedef struct {
  int index;
  sunindextype begin, end;
} Share;

/* As many of the threads as this many entries keep busy; 1 to MAX_THREADS. */
int extstsUsefulThreads(int threads, sunindextype entries);

/* Share number index of the range 0 to count. */
Share extstsShareOf(int index, int threads, sunindextype count);

/* Calls task once for each thread's share, and waits for them all. */
void extstsShareOut(int threads, sunindextype count, void (*task)(void* job, Share share),
                    void* job);

#endif
