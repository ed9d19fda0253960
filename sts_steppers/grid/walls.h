/* What flows in through a wall, whatever y is. */
#ifndef EXTSTS_WALLS_H
#define EXTSTS_WALLS_H

#include "sts_steppers/grid/medium.h"
#include "sts_steppers/grid/processor.h"

/* For m species side by side. All zero if nothing flows in. */
typedef struct {
  const Medium* media;
  int m, axis, side;
  size_t cells;
  bool moves;         /* it has a callback */
  sunrealtype* gains; /* for a unit of each value; from malloc, with room for the rest */
  void* inflow;       /* the processor's */
} WallInflow;

/* The caller has set the first four. Sets the processor's ran_out if memory runs out. */
void extstsMakeInflow(WallInflow* wall, Processor* processor);

/* Returns a callback's flag. */
int extstsMoveWall(const WallInflow* wall, Processor* processor, sunrealtype t);

#endif
