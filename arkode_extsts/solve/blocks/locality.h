/* Finds out whether fI couples only the species of each point: some points are moved, and fI must
 * stay the same to the last bit at the others. */
#ifndef EXTSTS_LOCALITY_H
#define EXTSTS_LOCALITY_H

#include "arkode_extsts/solve/blocks/newton.h"

typedef struct {
  sunrealtype t;
  N_Vector y, f; /* f is fI at (t, y) */
  long seed;     /* picks the points that are moved */
} Probe;

/* One call of fI. If that fails recoverably, fI counts as not local. */
int extstsProbeLocality(Workspace* work, Probe probe, BlockOptions shape, bool* is_local);

/* The smallest blocks that fI keeps to. m is 0 if there are none, or y has no arrays. */
int extstsFindBlocks(Workspace* work, Probe probe, BlockOptions* found);

#endif
