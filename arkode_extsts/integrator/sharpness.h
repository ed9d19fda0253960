/* Whether the solution is driven by a moving reaction zone that diffusion would soon smooth. */
#ifndef EXTSTS_SHARPNESS_H
#define EXTSTS_SHARPNESS_H

#include "arkode_extsts/choice/zone.h"
#include "arkode_extsts/control/history.h"
#include "sts_steppers/radius/difference.h"

/* fI at the two ends of the last step. */
typedef struct {
  N_Vector before, after;
} Reactions;

void extstsReleaseReactions(Pool* pool, Reactions* fi);

/* For one call of fD. The site is the history's end. The sample is all zero if fD cannot be probed.
 */
int extstsSampleZone(Workspace* work, const History* history, Site site, Reactions fi,
                     N_Vector weights, ZoneSample* sample);

#endif
