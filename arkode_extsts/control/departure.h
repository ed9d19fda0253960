/* Errors grow with an instability, so while it is small they must be small beside it, and not only
 * beside y. Two rules tighten the tolerance for that.
 *
 * - A run may start less than a tolerance from an unstable steady state, and one long step would
 *   damp that seed unseen. So the tolerance is at most a share of the distance that y has gone,
 *   or is set to go.
 * - While y' grows exponentially, the tolerance is relative to the amplitude of that growth. */
#ifndef EXTSTS_DEPARTURE_H
#define EXTSTS_DEPARTURE_H

#include <stdbool.h>
#include <sundials/sundials_types.h>

/* Sizes are in the user's tolerances. It starts as all zero. */
typedef struct {
  sunrealtype distance;       /* the length of y's path */
  sunrealtype outlook;        /* how far it is set to go */
  sunrealtype h, speed, rate; /* of the last step; rate is that at which the speed grew */
  sunrealtype for_growth;     /* the tightening by the second rule */
  sunrealtype for_looseness;  /* that of a very loose rtol */
  sunrealtype tightening;     /* by all; 0 before the first step */
  sunrealtype rejections;     /* lately */
  sunrealtype roundoff;       /* of the terms; for the owner to set */
  bool is_exponential, is_noisy, has_relented;
} Departure;

/* The factor on the user's error weights. */
sunrealtype extstsTightening(const Departure* departure);

/* How many tolerances a first step may move y. It is judged by the user's, and must not be long
 * enough to lose the seed. */
sunrealtype extstsFirstMove(const Departure* departure);

typedef struct {
  sunrealtype h, change;
  sunrealtype resolution; /* the size of y */
} Move;

/* After a step, with a bound on its h^2 y''. rtol is 0 if there is none. */
void extstsNoteMove(Departure* departure, Move move, sunrealtype curvature, sunrealtype rtol);

typedef struct {
  sunrealtype size, resolution, speed; /* the last two afterwards */
} Jump;

/* The user has moved y, and may so have planted a seed. Returns whether that is a new start. */
bool extstsNoteJump(Departure* departure, Jump jump, sunrealtype rtol);

/* A tolerance that the user has not asked for must never end a run. Returns whether this rejection
 * has loosened it, so that the step deserves another try. */
bool extstsRelent(Departure* departure, bool is_last_chance);

#endif
