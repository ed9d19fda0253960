/* The pointwise Newton passes on the host, a tile at a time. Compiled for each instruction set. */
#include <tgmath.h>

#include "support/vectors/isa.h"

#define POINT_FN ALWAYS_INLINE
#define TILE HOST_TILE
#define LANES HOST_TILE
#define SIMD _Pragma("omp simd")
#include "arkode_extsts/blocks/point_arithmetic.h"

ALWAYS_INLINE void runTiles(const PointJob* job, const int m, const sunindextype stride,
                            const int count, sunindextype begin, sunindextype end,
                            Verdict* verdict) {
  const PointJob local = *job; /* which no store can alias */
  for (sunindextype tile = begin; tile < end; tile++) {
    sunrealtype* store = local.tiles + (size_t)tile * realsPerPoint(m) * TILE;
    runPointTask(&local, (Lanes){m, count, tile * TILE, stride, store}, verdict);
  }
}

Verdict ISA_NAME(extstsHostPoints)(const PointJob* job, sunindextype begin, sunindextype end) {
  Verdict verdict = {POINT_CONVERGED, -1};
  const int m = job->m;
  const sunindextype stride = job->point_stride;
  const sunindextype full = job->points / TILE < end ? job->points / TILE : end;
  /* With m and the stride constant, the loops unroll and the gathers become shuffles. */
  if (m == 1) {
    runTiles(job, 1, 1, TILE, begin, full, &verdict);
  } else if (m == 2 && stride == 2) {
    runTiles(job, 2, 2, TILE, begin, full, &verdict);
  } else if (m == 3 && stride == 3) {
    runTiles(job, 3, 3, TILE, begin, full, &verdict);
  } else if (m == 4 && stride == 4) {
    runTiles(job, 4, 4, TILE, begin, full, &verdict);
  } else if (stride == 1) {
    runTiles(job, m, 1, TILE, begin, full, &verdict);
  } else {
    runTiles(job, m, stride, TILE, begin, full, &verdict);
  }
  if (full >= begin) runTiles(job, m, stride, (int)(job->points % TILE), full, end, &verdict);
  return verdict;
}
