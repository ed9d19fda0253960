/* One species' increment over a fast step: d(1) for d' = tau A d + g and d(0) = 0, with A scaled to
 * a radius of 1. It comes from STS stages, or from multilevel STS, which docs/method.md describes.
 */
#ifndef EXTSTS_LEVELS_H
#define EXTSTS_LEVELS_H

#include "sts_steppers/grid/tables.h"
#include "sts_steppers/planner.h"

typedef struct Level {
  Stencil stencil;
  Spectrum spectrum; /* scaled as A is */
  struct Level* coarser;
  sunrealtype weakest; /* of the axes that are coarsened next */
  int transfers;
  Transfer up[AXES], down[AXES];
} Level;

/* From malloc; NULL if memory runs out. Its arrays are the processor's. */
Level* extstsMakeLevels(Processor* processor, const Medium* medium, sunrealtype radius);
void extstsFreeLevels(Level* level);

/* The numbers in one array, and in the room that a step needs. */
size_t extstsPaddedCells(const Level* level);
size_t extstsRoomFor(const Processor* processor, const Level* level);

/* g is lost. w is a second state, from which the caller has h^2 v'' / 8 as of_d d + of_w w. */
typedef struct {
  Processor* processor;
  const Level* level;
  sunrealtype tau;
  bool solves;     /* the levels give (1 - tau A)^-1 g in its place, to about a percent */
  void *g, *d, *w; /* w may be NULL for stages */
  char* room;
  sunrealtype of_d, of_w;
} Increment;

void extstsIncrementByStages(Increment* increment, const StsPlan* plan);

/* Levels are coarsened while tau times a conductance is above fineness. The cost is in stages on
 * the finest level, and is infinite if it cannot be done. */
bool extstsCoarsens(const Level* level, sunrealtype tau, sunrealtype fineness);
double extstsCostOfLevels(const Increment* increment, sunrealtype fineness);
void extstsIncrementByLevels(Increment* increment, sunrealtype fineness);

/* After that, replaces d by about its error. */
void extstsErrorOfLevels(Increment* increment, sunrealtype fineness);

#endif
