/* A rate may switch off in a narrow band at zero, as Michaelis and Menten's does, and act again
 * beyond it. A step can jump that band, since its stages and estimates see the same rate on both
 * sides. So in a run that starts with no negative unknown, one that ends a step below zero and
 * still falls must also fall at zero. If it does, the solution has left that range, and the watch
 * ends. */
#ifndef EXTSTS_CROSSING_H
#define EXTSTS_CROSSING_H

#include "arkode_extsts/control/end_check.h"

/* It starts as all zero. */
typedef struct {
  bool has_begun, is_over;
  int rejections; /* of the step under way */
} CrossingWatch;

/* With the slopes at the step's end. Sets *is_false if the step must be rejected. */
int extstsCheckCrossing(CrossingWatch* watch, Workspace* work, const StepEnds* step,
                        bool* is_false);

#endif
