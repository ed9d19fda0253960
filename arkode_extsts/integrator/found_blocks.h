/* Without a preconditioner, GMRES stalls on a reaction whose stiffness varies from point to point.
 * The defaults then look for the blocks that the user has not declared, and solve by those for as
 * long as fI keeps to them. */
#ifndef EXTSTS_FOUND_BLOCKS_H
#define EXTSTS_FOUND_BLOCKS_H

#include "arkode_extsts/integrator/integrator.h"

/* Before an attempt, with the present slopes. It does nothing unless GMRES has stalled. */
int extstsSeekBlocks(ExtSTS mem);

/* At the end of an implicit step, where fI is f. If fI has left the blocks that were found, they
 * are dropped and the attempt fails. */
int extstsConfirmBlocks(ExtSTS mem, sunrealtype t, N_Vector y, N_Vector f);

#endif
