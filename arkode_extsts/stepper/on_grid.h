/* A stepper whose fD is a grid. */
#ifndef EXTSTS_ON_GRID_H
#define EXTSTS_ON_GRID_H

#include "arkode_extsts/grid/grid.h"
#include "arkode_extsts/stepper/stepper.h"

/* For an open stepper whose fD is extstsApplyGrid. Reports in the name of function. */
int extstsPutOnGrid(ExtSTSStepper stepper, const char* function, ExtSTSGrid grid);

/* Before a step or a call of fD, if there is a grid: takes up its changes, and counts them among
 * the stepper's. */
int extstsFollowGrid(ExtSTSStepper stepper);

#endif
