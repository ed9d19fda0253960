/* Judges each point by its own last two updates. Their sizes are weighted 2-norms, which are kept
 * as squares, since a square root would cost as much as the rest of an iteration. */
#ifndef EXTSTS_POINT_VERDICT_H
#define EXTSTS_POINT_VERDICT_H

#include "arkode_extsts/solve/blocks/point_lanes.h"

/* Sums over a point's species. */
typedef struct {
  Values residual, weighted_residual, update; /* 1-norms */
  Values square, last_square; /* of the update's size; NaN, which fails every comparison, if none */
  Mask stalled;               /* the residual of some species has not halved */
  bool first;                 /* of the iterations, which starts from the guess */
} Progress;

POINT_FN Mask isNegligible(const PointJob* job, const Progress* progress) {
  return WHERE(progress->square <= SUN_RCONST(0.01) * job->tolerance * job->tolerance);
}

/* is_new: the Jacobian is that at the iterate. */
POINT_FN Mask hasConverged(const PointJob* job, const Progress* progress, bool is_new) {
  /* s and l are the size and the last size, in units of the tolerance. */
  const sunrealtype unit = 1 / (job->tolerance * job->tolerance);
  const Values s2 = progress->square * unit;
  const Values l2 = progress->last_square * unit;
  const Mask negligible = isNegligible(job, progress);

  /* At the rate theta = s / l, the error that remains is s theta / (1 - theta). It is at most 1 if
   * s^2 + s <= l, which squared is 2 s^3 <= l^2 - s^2 - s^4. */
  const Values x = choose(negligible, everywhere(1), s2); /* whose cube does not underflow */
  const Values room = l2 - x - x * x;
  const Mask contracted =
      WHERE(x <= 100 * 100) & WHERE(room >= 0) & WHERE(4 * x * x * x <= room * room);

  /* An old matrix that is stiffer than the point has become makes tiny updates that look like
   * convergence. Only the residual gives it away, by not falling. */
  const Mask trusted = except(progress->stalled);
  const sunrealtype enough = is_new ? 1 : -1;
  return WHERE(s2 <= enough) | (trusted & (contracted | negligible));
}

POINT_FN Mask isSlow(const Progress* progress) {
  return WHERE(progress->square > SUN_RCONST(0.3) * SUN_RCONST(0.3) * progress->last_square);
}

POINT_FN Mask isDiverging(const Progress* progress) {
  return WHERE(progress->square > 2 * 2 * progress->last_square) & WHERE(progress->square > 1);
}

/* A pivot below the accuracy of the Jacobian gives a huge z, whose residual rounds to zero. */
POINT_FN sunrealtype jacobianAccuracy(void) { return 4 * sqrt(SUN_UNIT_ROUNDOFF); }

POINT_FN Mask isBroken(const Progress* progress) {
  const sunrealtype accuracy = jacobianAccuracy();
  const Values residual_square = progress->weighted_residual * progress->weighted_residual;
  const Mask singular = WHERE(accuracy * accuracy * progress->square > residual_square) &
                        WHERE(accuracy * progress->update > progress->residual);
  return singular | except(WHERE(progress->square <= SUN_BIG_REAL));
}

/* Includes every lane that is worse than state, at a part of the cost of the whole judgement. */
POINT_FN Mask mayBeWorse(const PointJob* job, const Progress* progress, PointState state) {
  if (state == POINT_CONVERGED) return progress->stalled | except(isNegligible(job, progress));
  const Mask grown = except(WHERE(jacobianAccuracy() * progress->update <= progress->residual) &
                            WHERE(progress->square <= SUN_BIG_REAL));
  if (progress->first) return grown;
  return grown | (state == POINT_CONVERGING ? isSlow(progress) : isDiverging(progress));
}

/* Makes verdict worse if one of these points is. */
POINT_FN void judge(const PointJob* job, Lanes p, const Progress* progress, bool is_new,
                    Verdict* verdict) {
  if (!anyLane(mayBeWorse(job, progress, verdict->state))) return;
  const Mask converged = hasConverged(job, progress, is_new);
  if (!anyLane(except(converged))) return;
  Values states = choose(isSlow(progress), everywhere(POINT_SLOW), everywhere(POINT_CONVERGING));
  states = choose(isDiverging(progress), everywhere(POINT_DIVERGING), states);
  states = choose(isBroken(progress), everywhere(POINT_BROKEN), states);
  states = choose(converged, everywhere(POINT_CONVERGED), states);
  if (!anyLane(WHERE(states > (sunrealtype)verdict->state))) return;
  for (int l = 0; l < p.count; l++) {
    if (inLane(states, l) <= (sunrealtype)verdict->state) continue;
    verdict->state = (PointState)(int)inLane(states, l);
    verdict->point = p.first_point + l;
  }
}

#endif
