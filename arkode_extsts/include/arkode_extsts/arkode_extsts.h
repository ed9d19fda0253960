/* Extended super-time-stepping for ARKODE: y' = fD(t, y) + fE(t, y) + fI(t, y).
 * This header includes the whole interface. */
#ifndef EXTSTS_ARKODE_EXTSTS_H
#define EXTSTS_ARKODE_EXTSTS_H

#include <arkode_extsts/block_solver.h>
#include <arkode_extsts/coupling.h>
#include <arkode_extsts/grid.h>
#include <arkode_extsts/integrator.h>
#include <arkode_extsts/lender.h>
#include <arkode_extsts/stability.h>
#include <arkode_extsts/stepper.h>

#endif
