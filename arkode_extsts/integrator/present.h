/* Makes ready for a step from the newest state, and keeps track of what is known there. */
#ifndef EXTSTS_PRESENT_H
#define EXTSTS_PRESENT_H

#include "arkode_extsts/integrator/integrator.h"

/* The vectors from the pool that an integrator holds or needs before it has taken a step. */
enum { IDLE_VECTORS = 3 };

/* Makes the schemes, the solver and the pool ready, unless they are. A change of options undoes it.
 */
int extstsPrepareSchemes(ExtSTS mem);
void extstsUnprepare(ExtSTS mem);

int extstsPrepareWeights(ExtSTS mem);

/* Sets the clock to the newest state, and evaluates the terms that are not known there. */
int extstsPrepareSlopes(ExtSTS mem, bool retrying);

/* The weighted RMS of y' there; NaN after a failure that a smaller step may cure. */
int extstsRateOfChange(ExtSTS mem, sunrealtype* rate);

/* The problem may have changed, or the state as well. */
void extstsForgetSlopes(ExtSTS mem);
void extstsForgetPresent(ExtSTS mem);

void extstsReleaseLastStep(ExtSTS mem);

/* The problem may change at once from here on, so nothing from before is used again. */
void extstsBreakHere(ExtSTS mem);

/* Before a step, but not before the output of the last. */
int extstsFollowChangesOfGrid(ExtSTS mem);

/* Begins a run at (t, y), and becomes the holder of y. */
void extstsStartFrom(ExtSTS mem, sunrealtype t, N_Vector y, bool goes_on);

#endif
