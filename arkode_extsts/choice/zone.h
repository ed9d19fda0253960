/* Where a sharp reaction zone moves, solves leave a bias in fI that no estimate sees, and that the
 * slow unknowns add up. This is what the defaults believe about such a zone. */
#ifndef EXTSTS_ZONE_H
#define EXTSTS_ZONE_H

#include <stdbool.h>
#include <sundials/sundials_types.h>

/* What one step shows. It is all zero where fI only balances the other terms. */
typedef struct {
  sunrealtype drive; /* the share of h fI in the step's change, or the reverse if that is less */
  sunrealtype sharpness; /* the rate at which fD damps the shape of fI's change */
  sunrealtype speed;     /* of y, in tolerances */
} ZoneSample;

/* It starts as all zero. */
typedef struct {
  sunrealtype sharpness;
  sunrealtype magnification; /* about half the final error that solves would leave, in tolerances */
  sunrealtype sampled_at;    /* the run's work */
} Zone;

/* base_step and work are the policy's. */
void extstsNoteZone(Zone* zone, const ZoneSample* sample, sunrealtype base_step, sunrealtype work);

/* Whether diffusion spreads well beyond the zone in a step of size h. */
bool extstsIsThin(const Zone* zone, sunrealtype h);

/* An implicit step's error must be this many times below the tolerance. */
sunrealtype extstsZoneTightening(const Zone* zone);

#endif
