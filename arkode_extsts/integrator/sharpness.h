/* Whether the solution is driven by a reaction zone that diffusion would soon smooth. */
#ifndef EXTSTS_SHARPNESS_H
#define EXTSTS_SHARPNESS_H

#include "arkode_extsts/integrator/history.h"
#include "sts_steppers/difference.h"

/* The rate at which fD damps the shape of fI, for one call of fD. The site is the history's end.
 * It is 0 where fI only balances the other terms, as in a steady layer, or cannot be probed. */
int extstsMeasureSharpness(Workspace* work, const History* history, Site site, N_Vector weights,
                           sunrealtype* sharpness);

#endif
