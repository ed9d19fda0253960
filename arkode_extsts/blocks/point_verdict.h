/* Judges each point by its own last two updates. Their sizes are weighted 2-norms, which are kept
 * as squares, since a square root would cost as much as the rest of an iteration. */
#ifndef EXTSTS_POINT_VERDICT_H
#define EXTSTS_POINT_VERDICT_H

#include "arkode_extsts/blocks/point_lanes.h"

/* Sums over a point's species. */
typedef struct {
  Values residual, weighted_residual, update; /* 1-norms */
  Values square, last_square; /* of the update's size; NaN, which fails every comparison, if none */
  Mask stalled;               /* the residual of some species has not halved */
} Progress;

POINT_FN Mask hasConverged(const PointJob* job, const Progress* progress) {
  /* s and l are the size and the last size, in units of the tolerance. */
  const sunrealtype unit = 1 / (job->tolerance * job->tolerance);
  const Values s2 = progress->square * unit;
  const Values l2 = progress->last_square * unit;
  const Mask negligible = WHERE(s2 <= SUN_RCONST(0.01));

  /* At the rate theta = s / l, the error that remains is s theta / (1 - theta). It is at most 1 if
   * s^2 + s <= l, which squared is 2 s^3 <= l^2 - s^2 - s^4. */
  const Values x = choose(negligible, everywhere(1), s2); /* whose cube does not underflow */
  const Values room = l2 - x - x * x;
  const Mask contracted =
      WHERE(x <= 100 * 100) & WHERE(room >= 0) & WHERE(4 * x * x * x <= room * room);

  /* An old matrix that is stiffer than the point has become makes tiny updates that look like
   * convergence. Only the residual gives it away, by not falling. */
  const Mask trusted = except(progress->stalled);
  const sunrealtype enough = job->matrix == MATRIX_KEPT ? -1 : 1;
  return WHERE(s2 <= enough) | (trusted & (contracted | negligible));
}

/* The PointState of a point that has not converged. */
POINT_FN Values unconvergedState(const Progress* progress) {
  const Values square = progress->square;
  const Mask slow = WHERE(square > SUN_RCONST(0.3) * SUN_RCONST(0.3) * progress->last_square);
  const Mask diverging = WHERE(square > 2 * 2 * progress->last_square) & WHERE(square > 1);

  /* A pivot below the accuracy of the Jacobian gives a huge z, whose residual rounds to zero. */
  const sunrealtype accuracy = 4 * sqrt(SUN_UNIT_ROUNDOFF);
  const Mask singular = WHERE(accuracy * accuracy * square >
                              progress->weighted_residual * progress->weighted_residual) &
                        WHERE(accuracy * progress->update > progress->residual);

  Values state = choose(slow, everywhere(POINT_SLOW), everywhere(POINT_CONVERGING));
  state = choose(diverging, everywhere(POINT_DIVERGING), state);
  state = choose(singular, everywhere(POINT_BROKEN), state);
  return choose(WHERE(square <= SUN_BIG_REAL), state, everywhere(POINT_BROKEN));
}

/* Makes verdict worse if one of these points is. Returns whether they have all converged. */
POINT_FN bool judge(const PointJob* job, Lanes p, const Progress* progress, Verdict* verdict) {
  const Mask converged = hasConverged(job, progress);
  if (!anyLane(except(converged))) return true;
  const Values states = choose(converged, everywhere(POINT_CONVERGED), unconvergedState(progress));
  if (!anyLane(WHERE(states > (sunrealtype)verdict->state))) return false;
  for (int l = 0; l < p.count; l++) {
    if (inLane(states, l) <= (sunrealtype)verdict->state) continue;
    verdict->state = (PointState)(int)inLane(states, l);
    verdict->point = p.first_point + l;
  }
  return false;
}

#endif
