/* The arithmetic of a point, shared by the host and the GPU. The includer defines
 *   POINT_FN  the functions' qualifiers,
 *   TILE      the points in a tile,
 *   LANES     the points that one call handles: TILE on the host, where the loops over them become
 *             SIMD instructions, and 1 on the GPU,
 *   SIMD      what to put before such a loop,
 * and has fabs, sqrt and isfinite for sunrealtype. */
#ifndef EXTSTS_POINT_ARITHMETIC_H
#define EXTSTS_POINT_ARITHMETIC_H

#include "arkode_extsts/blocks/point_job.h"

// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares l
#define EACH_LANE(l) SIMD for (int l = 0; (l) < LANES; (l)++)

/* The points of one call. Lanes from count on are padding: they read zeros. */
typedef struct {
  int m, count;
  sunindextype first_point, point_stride;
  sunrealtype* store; /* of the first lane */
} Lanes;

POINT_FN sunrealtype* entry(Lanes p, int i, int j) {
  return p.store + (size_t)(i * p.m + j) * TILE;
}
POINT_FN sunrealtype* pivot(Lanes p, int k) { return entry(p, p.m, k); }
POINT_FN sunrealtype* work(Lanes p, int k) { return entry(p, p.m + 1, k); }
POINT_FN sunrealtype* lastResidual(Lanes p, int k) { return entry(p, p.m + 2, k); }
POINT_FN sunrealtype* iterand(Lanes p, int k) { return entry(p, p.m + 3, k); }
POINT_FN sunrealtype* target(Lanes p, int k) { return entry(p, p.m + 4, k); }
POINT_FN sunrealtype* weight(Lanes p, int k) { return entry(p, p.m + 5, k); }
POINT_FN sunrealtype* lastSize(Lanes p) { return entry(p, p.m + 6, 0); }
POINT_FN sunrealtype* hasSwaps(Lanes p) { return entry(p, p.m + 6, 1); } /* in any lane */

/* Species k of an array; lane l is at index l * p.point_stride. */
POINT_FN sunrealtype* species(const PointJob* job, Lanes p, int array, int k) {
  const PointArray* a = &job->arrays[array];
  return (a->species ? a->species[k] : a->first + k * job->species_stride) +
         p.first_point * p.point_stride;
}

/* One value for each lane. Moving them all at once keeps the arithmetic between in SIMD registers.
 */
typedef struct {
  sunrealtype at[LANES];
} Values;

POINT_FN Values gather(const PointJob* job, Lanes p, int array, int k) {
  const sunrealtype* from = species(job, p, array, k);
  Values values = {{0}};
  for (int l = 0; l < p.count; l++) values.at[l] = from[l * p.point_stride];
  return values;
}

POINT_FN void scatter(const PointJob* job, Lanes p, int array, int k, const sunrealtype* values) {
  sunrealtype* to = species(job, p, array, k);
  for (int l = 0; l < p.count; l++) to[l * p.point_stride] = values[l];
}

POINT_FN void swapWherePivot(const sunrealtype* pivots, int row, sunrealtype* a, sunrealtype* b) {
  EACH_LANE (l) {
    const sunrealtype from_a = a[l];
    const sunrealtype from_b = b[l];
    const bool swap = pivots[l] == (sunrealtype)row;
    a[l] = swap ? from_b : from_a;
    b[l] = swap ? from_a : from_b;
  }
}

/* Brings each lane's largest entry of column k to the diagonal. Earlier columns stay put, so the
 * solve applies each swap just before the elimination that followed it. */
POINT_FN void choosePivots(Lanes p, int k) {
  sunrealtype largest[LANES];
  sunrealtype* pivots = pivot(p, k);
  EACH_LANE (l) {
    largest[l] = fabs(entry(p, k, k)[l]);
    pivots[l] = (sunrealtype)k;
  }
  for (int i = k + 1; i < p.m; i++) {
    EACH_LANE (l) {
      const sunrealtype size = fabs(entry(p, i, k)[l]);
      const sunrealtype row = pivots[l];
      pivots[l] = size > largest[l] ? (sunrealtype)i : row;
      largest[l] = size > largest[l] ? size : largest[l];
    }
  }
  for (int i = k + 1; i < p.m; i++) {
    bool wanted = false;
    for (int l = 0; l < LANES; l++) wanted |= pivots[l] == (sunrealtype)i;
    if (!wanted) continue;
    EACH_LANE (l) hasSwaps(p)[l] = 1;
    for (int j = k; j < p.m; j++) swapWherePivot(pivots, i, entry(p, k, j), entry(p, i, j));
  }
}

/* LU in place, with the diagonal inverted. A singular block makes the solve not finite. */
POINT_FN void factor(Lanes p) {
  EACH_LANE (l) hasSwaps(p)[l] = 0;
  for (int k = 0; k < p.m; k++) {
    choosePivots(p, k);
    /* An infinite pivot must give NaN, and not an update of zero. */
    EACH_LANE (l) entry(p, k, k)[l] = 1 / entry(p, k, k)[l] + 0 * entry(p, k, k)[l];
    for (int i = k + 1; i < p.m; i++) {
      sunrealtype multiplier[LANES];
      EACH_LANE (l) multiplier[l] = entry(p, i, k)[l] *= entry(p, k, k)[l];
      for (int j = k + 1; j < p.m; j++) {
        EACH_LANE (l) entry(p, i, j)[l] -= multiplier[l] * entry(p, k, j)[l];
      }
    }
  }
}

/* In place, on work. */
POINT_FN void solve(Lanes p) {
  const bool swaps = hasSwaps(p)[0] != 0;
  for (int k = 0; k < p.m; k++) {
    for (int i = k + 1; swaps && i < p.m; i++)
      swapWherePivot(pivot(p, k), i, work(p, k), work(p, i));
    for (int i = k + 1; i < p.m; i++) {
      EACH_LANE (l) work(p, i)[l] -= entry(p, i, k)[l] * work(p, k)[l];
    }
  }
  for (int i = p.m - 1; i >= 0; i--) {
    for (int j = i + 1; j < p.m; j++) {
      EACH_LANE (l) work(p, i)[l] -= entry(p, i, j)[l] * work(p, j)[l];
    }
    EACH_LANE (l) work(p, i)[l] *= entry(p, i, i)[l];
  }
}

/* Upwards, so that a concentration stays positive. A species at zero is nudged by a small part of
 * its tolerance, large enough to show above the rounding of the other terms. */
POINT_FN void nudge(const PointJob* job, Lanes p, int k) {
  const sunrealtype relative = sqrt(SUN_UNIT_ROUNDOFF);
  const sunrealtype of_tolerance = sqrt(relative);
  const Values w = gather(job, p, WEIGHTS, k);
  Values z = gather(job, p, Z, k);
  EACH_LANE (l) {
    work(p, 0)[l] = z.at[l];
    z.at[l] += relative * fabs(z.at[l]) + of_tolerance / (l < p.count ? w.at[l] : 1);
  }
  scatter(job, p, Z, k, z.at);
}

POINT_FN void differenceColumn(const PointJob* job, Lanes p, int k) {
  Values scale = gather(job, p, Z, k);
  EACH_LANE (l) scale.at[l] = -job->gamma / (l < p.count ? scale.at[l] - work(p, 0)[l] : 1);
  scatter(job, p, Z, k, work(p, 0));
  for (int i = 0; i < p.m; i++) {
    const Values f = gather(job, p, F, i);
    const Values nudged_f = gather(job, p, NUDGED_F, i);
    EACH_LANE (l) entry(p, i, k)[l] = (i == k ? 1 : 0) + scale.at[l] * (nudged_f.at[l] - f.at[l]);
  }
}

POINT_FN void loadBlocks(const PointJob* job, Lanes p) {
  const size_t block = (size_t)p.m * (size_t)p.m;
  const sunrealtype* blocks = job->blocks + (size_t)p.first_point * block;
  for (int i = 0; i < p.m; i++) {
    for (int j = 0; j < p.m; j++) {
      Values slope = {{0}};
      for (int l = 0; l < p.count; l++) slope.at[l] = blocks[l * block + (size_t)i * p.m + j];
      EACH_LANE (l) entry(p, i, j)[l] = (i == j ? 1 : 0) - job->gamma * slope.at[l];
    }
  }
}

/* Sums over a point's species, of sizes with and without the error weights. */
typedef struct {
  sunrealtype residual[LANES], weighted_residual[LANES];
  sunrealtype update[LANES], weighted_update[LANES]; /* the latter of squares */
  sunrealtype stalled[LANES];                        /* species whose residual has not halved */
} Progress;

/* Gathering costs more than the arithmetic, so what every iteration needs moves into the tile. */
POINT_FN void loadEquation(const PointJob* job, Lanes p, int k) {
  const Values z = gather(job, p, Z, k);
  const Values known = gather(job, p, KNOWN, k);
  const Values w = gather(job, p, WEIGHTS, k);
  EACH_LANE (l) {
    iterand(p, k)[l] = z.at[l];
    target(p, k)[l] = z.at[l] + known.at[l];
    weight(p, k)[l] = w.at[l];
    lastResidual(p, k)[l] = 0;
  }
}

POINT_FN void formResidual(const PointJob* job, Lanes p, int k, Progress* progress) {
  const Values f = gather(job, p, F, k);
  const sunrealtype tolerance = job->tolerance;
  EACH_LANE (l) {
    const sunrealtype residual = (target(p, k)[l] - iterand(p, k)[l]) + job->gamma * f.at[l];
    const sunrealtype weighted = fabs(residual) * weight(p, k)[l];
    const sunrealtype allowed = lastResidual(p, k)[l] / 2;
    progress->residual[l] += fabs(residual);
    progress->weighted_residual[l] += weighted;
    progress->stalled[l] += weighted > (allowed > tolerance ? allowed : tolerance) ? 1 : 0;
    lastResidual(p, k)[l] = weighted;
    work(p, k)[l] = residual;
  }
}

POINT_FN void applyUpdate(const PointJob* job, Lanes p, int k, Progress* progress) {
  Values z;
  EACH_LANE (l) {
    const sunrealtype size = fabs(work(p, k)[l]);
    z.at[l] = iterand(p, k)[l] += work(p, k)[l];
    /* A species that grows from zero has a weight that even its rounding errors exceed. */
    const sunrealtype w = weight(p, k)[l];
    const sunrealtype weighted = size < 8 * SUN_UNIT_ROUNDOFF * fabs(z.at[l]) ? 0 : size * w;
    progress->update[l] += size;
    progress->weighted_update[l] += weighted * weighted;
  }
  scatter(job, p, Z, k, z.at);
}

/* The PointState of lane l, from its own last two updates. It has no branch, so that it vectorises.
 */
POINT_FN sunrealtype judge(const PointJob* job, const Progress* progress, int l, sunrealtype last) {
  const sunrealtype tolerance = job->tolerance;
  const sunrealtype size = sqrt(progress->weighted_update[l]);
  sunrealtype state = size > SUN_RCONST(0.3) * last ? POINT_SLOW : POINT_CONVERGING;
  state = ((size > 2 * last) & (size > 1)) ? (sunrealtype)POINT_DIVERGING : state;

  /* A pivot below the accuracy of the Jacobian gives a huge z, whose residual rounds to zero. */
  const sunrealtype accuracy = 4 * sqrt(SUN_UNIT_ROUNDOFF);
  const bool singular = (accuracy * size > progress->weighted_residual[l]) &
                        (accuracy * progress->update[l] > progress->residual[l]);
  state = (singular | !(size <= SUN_BIG_REAL)) ? (sunrealtype)POINT_BROKEN : state;

  /* At the rate theta = size / last, the error that remains is size theta / (1 - theta). */
  const bool contracted = (size <= 100 * tolerance) & (size * size <= tolerance * (last - size));
  /* An old matrix that is stiffer than the point has become makes tiny updates that look like
   * convergence. Only the residual gives it away, by not falling. */
  const bool trusted = progress->stalled[l] == 0;
  const sunrealtype enough = job->exact_matrix ? tolerance : -1;
  const bool converged = (size <= enough) | (trusted & (contracted | (10 * size <= tolerance)));
  return converged ? (sunrealtype)POINT_CONVERGED : state;
}

POINT_FN void iterate(const PointJob* job, Lanes p, Verdict* verdict) {
  if (job->first_iteration) {
    for (int k = 0; k < p.m; k++) loadEquation(job, p, k);
    EACH_LANE (l) lastSize(p)[l] = NAN; /* which fails every comparison */
  }
  Progress progress;
  EACH_LANE (l) {
    progress.residual[l] = progress.weighted_residual[l] = progress.stalled[l] = 0;
    progress.update[l] = progress.weighted_update[l] = 0;
  }
  for (int k = 0; k < p.m; k++) formResidual(job, p, k, &progress);
  solve(p);
  for (int k = 0; k < p.m; k++) applyUpdate(job, p, k, &progress);

  Values states;
  EACH_LANE (l) {
    states.at[l] = judge(job, &progress, l, lastSize(p)[l]);
    lastSize(p)[l] = sqrt(progress.weighted_update[l]);
  }
  for (int l = 0; l < p.count; l++) {
    if (states.at[l] <= (sunrealtype)verdict->state) continue;
    verdict->state = (PointState)(int)states.at[l];
    verdict->point = p.first_point + l;
  }
}

/* Makes verdict worse if one of these points is. */
POINT_FN void runPointTask(const PointJob* job, Lanes p, Verdict* verdict) {
  if (job->task == TASK_UPDATE) {
    iterate(job, p, verdict);
    return;
  }
  if (job->task == TASK_LOAD) {
    loadBlocks(job, p);
  } else if (job->column > 0) {
    differenceColumn(job, p, job->column - 1);
  }
  if (job->task == TASK_DIFFERENCE && job->column < p.m) {
    nudge(job, p, job->column);
  } else {
    factor(p);
  }
}

#endif
