/* The public grid, which its users share. */
#ifndef EXTSTS_GRID_INTERNAL_H
#define EXTSTS_GRID_INTERNAL_H

#include <arkode_extsts/grid.h>
#include <stdatomic.h>

#include "sts_steppers/grid/operator.h"

struct ExtSTSGridMem {
  GridModel model;
  Reporter reporter;
  atomic_int holders;
  GridOperator applied; /* for ExtSTSGrid_Apply, with a space of its own */
};

#endif
