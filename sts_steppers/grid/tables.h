/* A medium's stencil and its transfers, in a processor's arrays. Each sets the processor's ran_out
 * if memory runs out. */
#ifndef EXTSTS_GRID_TABLES_H
#define EXTSTS_GRID_TABLES_H

#include "sts_steppers/grid/medium.h"
#include "sts_steppers/grid/processor.h"

/* For m species side by side, without inflow, and with the conductances in this unit. */
Stencil extstsMakeStencil(Processor* processor, int m, const Medium* media, sunrealtype unit);

/* Cubic interpolation to the box from one that is coarser along the axis, and its transpose. Both
 * keep sums and constants, whatever the number of cells, unless a wall holds y. */
void extstsMakeTransfers(Processor* processor, const Medium* coarse, const Box* box, int axis,
                         Transfer* up, Transfer* down);

#endif
