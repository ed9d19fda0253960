/* Where the points of one call are, in the vectors and in their tile. The includer defines TILE,
 * the points in a tile, and what point_values.h needs. */
#ifndef EXTSTS_POINT_LANES_H
#define EXTSTS_POINT_LANES_H

#include "arkode_extsts/solve/blocks/point_job.h"
#include "arkode_extsts/solve/blocks/point_pairs.h"

typedef struct {
  int m, count; /* count <= LANES points */
  sunindextype first_point, point_stride;
  sunrealtype* store; /* of the first lane */
  bool paired;        /* a full register of interleaved points, with m a small constant */
  bool undivided;     /* no array is known to be in several pieces, so none need be asked */
  Values* few_work;   /* FEW_SPECIES rows; runPointTask provides them */
} Lanes;

/* The lanes that are this many registers further on; only where a tile is one register. */
POINT_FN Lanes later(Lanes p, int registers) {
  p.first_point += registers * LANES;
  p.store += (size_t)registers * LANES * REALS_PER_POINT(p.m);
  return p;
}

/* The tile, in the order that realsPerPoint counts. */
POINT_FN Values* entry(Lanes p, int i, int j) {
  return (Values*)(p.store + ((size_t)i * p.m + j) * TILE);
}
POINT_FN Values* lastResidual(Lanes p, int k) { return entry(p, p.m, k); }
POINT_FN Values* lastSquare(Lanes p) { return entry(p, p.m + 1, 0); }
POINT_FN Values* pivot(Lanes p, int k) { return entry(p, p.m + 1, k + 1); } /* k < m - 1 */
POINT_FN Values* swapCount(Lanes p) { return entry(p, p.m + 3, 0); }        /* unless m is few */
POINT_FN Values* hasLagged(Lanes p) { return entry(p, p.m + 3, 1); }        /* the same */
POINT_FN Values* work(Lanes p, int k) {
  return p.m <= FEW_SPECIES ? p.few_work + k : entry(p, p.m + 2, k);
}

/* Species k of an array; lane l is at index l * p.point_stride. */
POINT_FN sunrealtype* species(const PointJob* job, Lanes p, int array, int k) {
  const PointArray* a = &job->arrays[array];
  if (p.point_stride > 1) return a->first + p.first_point * p.point_stride + k;
  if (!p.undivided && a->species) return a->species[k] + p.first_point;
  return a->first + k * job->species_stride + p.first_point;
}

POINT_FN Values gather(const PointJob* job, Lanes p, int array, int k) {
  if (p.paired) return loadSpecies(species(job, p, array, 0), p.m, k);
  return loadStrided(species(job, p, array, k), p.point_stride, p.count);
}

POINT_FN void scatter(const PointJob* job, Lanes p, int array, int k, Values x) {
  storeStrided(species(job, p, array, k), p.point_stride, p.count, x);
}

POINT_FN void scatterWork(const PointJob* job, Lanes p, int array) {
  const int in_pairs = p.paired ? p.m & ~1 : 0;
  UNROLLED for (int k = 0; k < in_pairs; k += 2) {
    storeTwoSpecies(species(job, p, array, k), p.m, *work(p, k), *work(p, k + 1));
  }
  UNROLLED for (int k = in_pairs; k < p.m; k++) scatter(job, p, array, k, *work(p, k));
}

#endif
