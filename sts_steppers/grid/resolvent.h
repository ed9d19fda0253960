/* (I - gamma A)^-1 by one sweep through the levels. That is within about a percent in every mode,
 * which is all that a W-method needs. */
#ifndef EXTSTS_RESOLVENT_H
#define EXTSTS_RESOLVENT_H

#include "sts_steppers/grid/fields.h"

/* In stages by a callback; infinite if there can be none. */
double extstsResolventCost(GridDiffusion* grid, sunrealtype gamma, sunrealtype rtol);

/* In place. False, changing nothing, if it cannot be done. */
bool extstsApplyResolvent(GridDiffusion* grid, sunrealtype gamma, Leeway* leeway, N_Vector x);

#endif
