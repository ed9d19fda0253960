/* A run may start less than a tolerance from an unstable steady state. No error test minds a long
 * step that damps so small a seed, yet the whole answer grows from it. So until y has gone some way
 * from its start, the tolerance is kept to a share of the distance gone. */
#ifndef EXTSTS_DEPARTURE_H
#define EXTSTS_DEPARTURE_H

#include <stdbool.h>
#include <sundials/sundials_types.h>

/* It starts as all zero. */
typedef struct {
  sunrealtype distance;   /* the length of y's path, in the user's tolerances */
  sunrealtype tightening; /* 0 before the first step */
  int rejections;
  bool is_over;
} Departure;

/* The factor on the user's error weights. */
sunrealtype extstsTightening(const Departure* departure);

/* How many tolerances a first step may move y. It is judged by the user's, and must not be long
 * enough to lose the seed. */
sunrealtype extstsFirstMove(const Departure* departure);

/* A step has moved y by change. resolution is the size of y; both are in the user's tolerances.
 * rtol is 0 if there is none. */
void extstsNoteMove(Departure* departure, sunrealtype change, sunrealtype resolution,
                    sunrealtype rtol);

/* A tolerance that the user has not asked for must never end a run. Returns whether this rejection
 * has loosened it, so that the step deserves another try. */
bool extstsRelent(Departure* departure, bool is_last_chance);

#endif
