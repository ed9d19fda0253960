/* The tasks of a point, shared by the host and the GPU. The includer defines
 *   POINT_FN  the functions' qualifiers,
 *   TILE      the points in a tile,
 *   LANES     the points in a SIMD register on the host, and 1 on the GPU,
 *   BATCH     the most registers of points that one call handles, 1 on the GPU,
 * and has fabs and sqrt for sunrealtype. */
#ifndef EXTSTS_POINT_ARITHMETIC_H
#define EXTSTS_POINT_ARITHMETIC_H

#include "arkode_extsts/solve/blocks/point_lu.h"
#include "arkode_extsts/solve/blocks/point_verdict.h"

// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares r
#define EACH_REGISTER(r, registers) NOT_UNROLLED for (int r = 0; (r) < (registers); (r)++)

/* While species k of Z is nudged, its own value waits in the column that is about to be made. */
POINT_FN Values* unnudged(Lanes p, int k) { return entry(p, 0, k); }

/* A species at zero is nudged by a small part of its tolerance, large enough to show above the
 * rounding of the other terms; and upwards, so that a concentration stays positive. Any other goes
 * against its rate, which is how a stiff term acts up to a kink, and not beyond it. */
POINT_FN void nudge(const PointJob* job, Lanes p, int k, Values z) {
  const sunrealtype relative = job->nudge, of_tolerance = sqrt(sqrt(SUN_UNIT_ROUNDOFF));
  const Values size = relative * magnitude(z) + of_tolerance / gather(job, p, WEIGHTS, k);
  const Mask downwards =
      WHERE(job->gamma * gather(job, p, F, k) > 0) & WHERE(magnitude(z) > 2 * size);
  *unnudged(p, k) = z;
  scatter(job, p, Z, k, z + choose(downwards, -size, size));
}

/* Column k of I - gamma J. Takes back the nudge. */
POINT_FN void differenceColumn(const PointJob* job, Lanes p, int k) {
  const Values z = *unnudged(p, k);
  const Values scale = -job->gamma / (gather(job, p, Z, k) - z);
  scatter(job, p, Z, k, z);
  UNROLLED for (int i = 0; i < p.m; i++) {
    const Values change = gather(job, p, NUDGED_F, i) - gather(job, p, F, i);
    *entry(p, i, k) = (sunrealtype)(i == k) + scale * change;
  }
}

POINT_FN bool keepsJacobian(const PointJob* job, Lanes p) {
  if (p.m <= FEW_SPECIES) return job->task == TASK_UPDATE && job->matrix == MATRIX_KEPT;
  if (job->task == TASK_UPDATE && job->matrix != MATRIX_FROM_DIFFERENCES)
    return job->matrix != MATRIX_FROM_BLOCKS;
  return job->spares_quick_points && !anyLane(WHERE(*hasLagged(p) > 0));
}

POINT_FN void difference(const PointJob* job, Lanes p, int column) {
  if (keepsJacobian(job, p)) return;
  const Values z = gather(job, p, Z, column); /* before stores that it would wait for */
  if (column > 0) differenceColumn(job, p, column - 1);
  nudge(job, p, column, z);
}

POINT_FN void loadBlocks(const PointJob* job, Lanes p) {
  const sunindextype block = (sunindextype)p.m * p.m;
  const sunrealtype* slopes = job->blocks + (size_t)p.first_point * block;
  for (int i = 0; i < p.m; i++) {
    for (int j = 0; j < p.m; j++, slopes++)
      *entry(p, i, j) = (sunrealtype)(i == j) - job->gamma * loadStrided(slopes, block, p.count);
  }
}

/* Leaves it in work, and returns its weighted size. */
POINT_FN Values formResidual(const PointJob* job, Lanes p, int k, Progress* progress) {
  const Values residual =
      (gather(job, p, KNOWN, k) - gather(job, p, Z, k)) + job->gamma * gather(job, p, F, k);
  const Values weighted = magnitude(residual) * gather(job, p, WEIGHTS, k);
  Mask stalled = WHERE(weighted > job->tolerance);
  if (!progress->first) stalled &= WHERE(2 * weighted > *lastResidual(p, k));
  progress->residual += magnitude(residual);
  progress->weighted_residual += weighted;
  progress->stalled |= stalled;
  *work(p, k) = residual;
  return weighted;
}

/* Turns work from the update into the new iterate. */
POINT_FN void applyUpdate(const PointJob* job, Lanes p, int k, Progress* progress) {
  const Values size = magnitude(*work(p, k));
  const Values z = gather(job, p, Z, k);
  *work(p, k) += z;
  /* A species that grows from zero has a weight that even its rounding errors exceed. */
  const Mask rounding = WHERE(size < 8 * SUN_UNIT_ROUNDOFF * magnitude(z));
  const Values weighted = choose(rounding, everywhere(0), size * gather(job, p, WEIGHTS, k));
  progress->update += size;
  progress->square += weighted * weighted;
}

POINT_FN void renewMatrix(const PointJob* job, Lanes p) {
  if (p.m > FEW_SPECIES && keepsJacobian(job, p)) {
    if (job->gamma_ratio == 1) return;
    rescale(p, job->gamma_ratio);
  } else if (job->matrix == MATRIX_FROM_BLOCKS) {
    loadBlocks(job, p);
  } else {
    differenceColumn(job, p, p.m - 1);
  }
  factor(p);
}

POINT_FN Progress noProgress(Lanes p, bool first) {
  const Values zero = -everywhere(0); /* -0 + x needs no instruction */
  const Values last_square = first ? everywhere(NAN) : *lastSquare(p);
  const Progress progress = {zero, zero, zero, zero, last_square, nowhere(), first};
  return progress;
}

/* For few species, whose work stays in the processor's registers. All stores come last, or
 * each would have the species loaded and sorted again. */
POINT_FN void iterateAtOnce(const PointJob* job, Lanes p, const bool first, Verdict* verdict) {
  Progress progress = noProgress(p, first);
  Values residuals[FEW_SPECIES] = {0};
  UNROLLED for (int k = 0; k < p.m; k++) residuals[k] = formResidual(job, p, k, &progress);
  solve(p);
  UNROLLED for (int k = 0; k < p.m; k++) applyUpdate(job, p, k, &progress);
  scatterWork(job, p, Z);
  UNROLLED for (int k = 0; k < p.m; k++) * lastResidual(p, k) = residuals[k];
  *lastSquare(p) = progress.square;
  judge(job, p, &progress, !keepsJacobian(job, p), verdict);
}

/* For many species, so that fields are read in runs, and not all at the same time. */
POINT_FN void iterateBySpecies(const PointJob* job, Lanes p, int registers, Verdict* verdict) {
  Progress progress[BATCH];
  EACH_REGISTER (r, registers) progress[r] = noProgress(later(p, r), job->first_iteration);
  for (int k = 0; k < p.m; k++) {
    EACH_REGISTER (r, registers) {
      *lastResidual(later(p, r), k) = formResidual(job, later(p, r), k, &progress[r]);
    }
  }
  EACH_REGISTER (r, registers) solve(later(p, r));
  for (int k = 0; k < p.m; k++) {
    EACH_REGISTER (r, registers) {
      applyUpdate(job, later(p, r), k, &progress[r]);
      scatter(job, later(p, r), Z, k, *work(later(p, r), k));
    }
  }
  EACH_REGISTER (r, registers) {
    const Lanes q = later(p, r);
    const bool is_new = !keepsJacobian(job, q);
    const Mask lags = except(hasConverged(job, &progress[r], is_new));
    if (is_new) *hasLagged(q) = everywhere(0);
    if (!job->first_iteration) *hasLagged(q) = choose(lags, everywhere(1), *hasLagged(q));
    *lastSquare(q) = progress[r].square;
    judge(job, q, &progress[r], is_new, verdict);
  }
}

/* A register's work is one long chain of dependent operations. Cut into short loops over a batch,
 * the chains of several registers overlap in the processor. */
POINT_FN void update(const PointJob* job, Lanes p, int registers, Verdict* verdict) {
  if (job->matrix != MATRIX_KEPT) {
    EACH_REGISTER (r, registers) renewMatrix(job, later(p, r));
  }
  if (p.m > FEW_SPECIES) {
    iterateBySpecies(job, p, registers, verdict);
  } else if (job->first_iteration) {
    EACH_REGISTER (r, registers) iterateAtOnce(job, later(p, r), true, verdict);
  } else {
    EACH_REGISTER (r, registers) iterateAtOnce(job, later(p, r), false, verdict);
  }
}

/* On 1 to BATCH registers of points, from p on. Makes verdict worse if one of the points is. */
POINT_FN void runPointTask(const PointJob* job, Lanes p, int registers, Verdict* verdict) {
  Values few_work[FEW_SPECIES];
  p.few_work = few_work;
  if (job->task == TASK_UPDATE) {
    update(job, p, registers, verdict);
  } else if (p.paired) {
    /* The pairs need the column as a constant. */
    UNROLLED for (int k = 0; k < p.m; k++) {
      if (k != job->column) continue;
      EACH_REGISTER (r, registers) difference(job, later(p, r), k);
    }
  } else {
    EACH_REGISTER (r, registers) difference(job, later(p, r), job->column);
  }
}

#endif
