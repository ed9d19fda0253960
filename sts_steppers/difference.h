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
} Site;

typedef enum {
  NUDGE_FREELY,
  NUDGE_OUTWARDS, /* never move an entry towards zero, at twice the cost */
  NUDGE_GENTLY    /* that, and by far less, lest the small entries overflow the terms */
} Caution;

/* Turns v, whose largest entry is about 1 in size, into *nudge J v, and gives its largest entry. */
int extstsDifference(Workspace* work, const Site* site, Caution caution, N_Vector v,
                     sunrealtype* nudge, sunrealtype* largest);

/* -span lambda along v, whose weighted RMS is norm; 0 if it does not decay. It is a Rayleigh
 * quotient, since the size of J v could be that of its rounding and noise. */
int extstsMeasureDamping(Workspace* work, const Site* site, N_Vector v, N_Vector weights,
                         sunrealtype norm, sunrealtype span, sunrealtype* damping);

#endif
