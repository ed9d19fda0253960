/* Steps may be as short as the solution needs, but callbacks can only be told times that a
 * sunrealtype can hold. This finds out if that is too coarse for the terms. */
#ifndef EXTSTS_RESOLUTION_H
#define EXTSTS_RESOLUTION_H

#include "arkode_extsts/integrator/integrator.h"

/* Before an adaptive step, with the weights known. It costs nothing unless that is very short. */
int extstsCheckResolution(ExtSTS mem);

#endif
