#include "support/vectors/host/threads.h"

/* Waking a thread takes about as long as a pass over this many entries. */
enum { ENTRIES_PER_THREAD = 2048 };

int extstsUsefulThreads(int threads, sunindextype entries) {
  if (threads > entries / ENTRIES_PER_THREAD) threads = (int)(entries / ENTRIES_PER_THREAD);
  if (threads > MAX_THREADS) return MAX_THREADS;
  return threads > 1 ? threads : 1;
}

Share extstsShareOf(int index, int threads, sunindextype count) {
  const sunindextype each = count / threads;
  const sunindextype spare = count % threads;
  const sunindextype begin = index * each + (index < spare ? index : spare);
  return (Share){index, begin, begin + each + (index < spare)};
}

void extstsShareOut(int threads, sunindextype count, void (*task)(void* job, Share share),
                    void* job) {
  if (count == 0) return;
  if (threads == 1) {
    task(job, (Share){0, 0, count});
    return;
  }
#ifdef _OPENMP
#pragma omp parallel for num_threads(threads) schedule(static, 1)
#endif
  for (int i = 0; i < threads; i++) task(job, extstsShareOf(i, threads, count));
}
