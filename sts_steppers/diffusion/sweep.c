/* A sweep runs stages k = 0, ..., depth - 1 in two phases.
 *
 * 1. Each thread works down its own band of rows. Stage k stays k reaches clear of the seams, where
 *    the band meets another band or wraps round, since it would need the neighbour's stage k - 1.
 * 2. The wedges left at the seams are filled in, stage by stage.
 *
 * Stage k overwrites stage k - 2 in a row only once stage k - 1 is a reach beyond it, so the two
 * stage vectors of the plain loop suffice, and each entry gets the very same arithmetic. */
#include "sts_steppers/diffusion/sweep.h"

#include "support/vectors/host/threads.h"

typedef struct {
  const Sweep* sweep;
  int flags[MAX_THREADS];
} Run;

static sunindextype least(sunindextype a, sunindextype b) { return a < b ? a : b; }
static sunindextype greatest(sunindextype a, sunindextype b) { return a > b ? a : b; }

sunindextype extstsChunkRows(sunindextype row_length) {
  enum { CHUNK_ENTRIES = 512 };
  return (CHUNK_ENTRIES + row_length - 1) / row_length;
}

int extstsDeepestSweep(const Sweep* sweep, Caches caches, size_t row_bytes) {
  enum { MIN_DEPTH = 8, DEEP_IN_LEVEL_3 = 24 };
  const sunindextype reach = greatest(sweep->reach, 1);
  const double stage_bytes = (double)reach * (double)row_bytes;
  /* Half of a cache is for the rows on their way in and out. Wide rows spill to level 3, which
   * still beats memory. */
  sunindextype cached = (sunindextype)((double)caches.level2 / 2 / stage_bytes);
  if (cached < MIN_DEPTH) {
    cached = (sunindextype)((double)caches.level3 / 2 / stage_bytes);
    cached = greatest(least(cached, DEEP_IN_LEVEL_3), MIN_DEPTH);
  }
  /* The wedges at the two ends of a band must not meet. */
  const sunindextype room = sweep->rows / sweep->threads / (2 * reach);
  return (int)greatest(least(least(cached, room), MAX_DEPTH), 1);
}

static void runRows(Run* run, int thread, int k, sunindextype first, sunindextype end) {
  const Sweep* sweep = run->sweep;
  for (sunindextype row = first; row < end && !run->flags[thread]; row += sweep->chunk_rows) {
    const int flag = sweep->run(sweep->job, thread, k, row, least(row + sweep->chunk_rows, end));
    if (flag) run->flags[thread] = flag; /* the threads' flags share a cache line */
  }
}

static void sweepBand(void* job, Share band) {
  Run* run = job;
  const Sweep* sweep = run->sweep;
  const sunindextype reach = sweep->reach;
  const bool seam_above = sweep->periodic || band.begin > 0;
  const bool seam_below = sweep->periodic || band.end < sweep->rows;
  const sunindextype finish = band.end + (sweep->depth - 1) * reach;
  for (sunindextype lead = band.begin; lead < finish; lead += sweep->chunk_rows) {
    for (int k = 0; k < sweep->depth; k++) {
      const sunindextype lag = k * reach;
      runRows(run, band.index, k, greatest(lead - lag, band.begin + (seam_above ? lag : 0)),
              least(lead - lag + sweep->chunk_rows, band.end - (seam_below ? lag : 0)));
    }
  }
}

/* The seam at the top of a band. */
static void fillWedge(void* job, Share band) {
  Run* run = job;
  const Sweep* sweep = run->sweep;
  if (band.begin == 0 && !sweep->periodic) return;
  const sunindextype end_above = band.begin > 0 ? band.begin : sweep->rows;
  for (int k = 1; k < sweep->depth; k++) {
    const sunindextype lag = (sunindextype)k * sweep->reach;
    runRows(run, band.index, k, end_above - lag, end_above);
    runRows(run, band.index, k, band.begin, band.begin + lag);
  }
}

static int runPhase(const Sweep* sweep, void (*phase)(void*, Share)) {
  Run run; /* not cleared: it is large */
  run.sweep = sweep;
  for (int i = 0; i < sweep->threads; i++) run.flags[i] = 0;
  extstsShareOut(sweep->threads, sweep->rows, phase, &run);
  int worst = 0;
  for (int i = 0; i < sweep->threads; i++) {
    if (worst >= 0 && run.flags[i]) worst = run.flags[i];
  }
  return worst;
}

int extstsSweep(const Sweep* sweep) {
  const int flag = runPhase(sweep, sweepBand);
  return flag || sweep->depth == 1 ? flag : runPhase(sweep, fillWedge);
}
