/* The Jacobian of some terms times a vector, by a difference that changes the sign of no unknown.
 */
#ifndef EXTSTS_DIFFERENCE_H
#define EXTSTS_DIFFERENCE_H

#include "support/terms.h"

/* Where the Jacobian is taken. */
typedef struct {
  TermSet terms;
  sunrealtype t, h; /* h: about the step to come, which sets the scale where y is near 0 */
  N_Vector y;
  const Slopes* slopes; /* at (t, y) */
  /* May be NULL. A direction is then measured by them, and is nudged by this many tolerances. */
  N_Vector weights;
  sunrealtype reach;
} Site;

typedef enum {
  NUDGE_FREELY,
  NUDGE_OUTWARDS, /* never move an entry towards zero, at twice the cost */
  NUDGE_GENTLY    /* that, and by far less, lest the small entries overflow the terms */
} Caution;

/* A vector to take a difference along. But for largest, the measures are those of v / largest. */
typedef struct {
  N_Vector v;
  sunrealtype largest, rms; /* rms is NaN if v is not finite */
  sunrealtype scale;        /* the largest |v| (|y| + |h f|) */
  sunrealtype closeness;    /* the largest |v / y| */
} Direction;

/* Makes its v a multiple of the sum, and measures it in the same pass. Returns the sum's largest
 * entry. */
sunrealtype extstsSetDirection(Space* space, const Site* site, const VectorSum* sum,
                               Direction* direction);

/* Turns v into *nudge J v / largest, which the measures no longer describe. */
int extstsDifference(Workspace* work, const Site* site, Caution caution, const Direction* direction,
                     sunrealtype* nudge);

/* -span lambda along v, whose weighted RMS is norm; 0 if it does not decay. It is a Rayleigh
 * quotient, since the size of J v could be that of its rounding and noise. */
int extstsMeasureDamping(Workspace* work, const Site* site, N_Vector v, N_Vector weights,
                         sunrealtype norm, sunrealtype span, sunrealtype* damping);

#endif
