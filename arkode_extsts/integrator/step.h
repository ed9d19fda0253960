/* One accepted step: attempt, and try again. */
#ifndef EXTSTS_STEP_H
#define EXTSTS_STEP_H

#include "arkode_extsts/integrator/integrator.h"

/* Adds it to the history. */
int extstsTakeStep(ExtSTS mem, sunrealtype tout);

#endif
