/* The solution inside the last step. */
#ifndef EXTSTS_DENSE_OUTPUT_H
#define EXTSTS_DENSE_OUTPUT_H

#include "arkode_extsts/integrator/integrator.h"

/* Derivative k, for t in the last step or beside it by rounding. */
int extstsDenseOutput(ExtSTS mem, sunrealtype t, int k, N_Vector out);

/* A time that is at most this far past the last step's end counts as that end. */
sunrealtype extstsEndSlack(const History* history);

#endif
