/* Whether the solution is driven by a reaction zone that diffusion would soon smooth. */
#ifndef EXTSTS_SHARPNESS_H
#define EXTSTS_SHARPNESS_H

#include "arkode_extsts/integrator/history.h"
#include "sts_steppers/difference.h"

typedef struct {
  sunrealtype drive;     /* the share of h fI that went into the last step's change */
  sunrealtype sharpness; /* the rate at which fD damps the shape of fI */
} Zone;

/* For one call of fD. The site is the history's end. The sharpness is 0 where fI only balances the
 * other terms, as in a steady layer, or cannot be probed. */
int extstsMeasureZone(Workspace* work, const History* history, Site site, N_Vector weights,
                      Zone* zone);

#endif
