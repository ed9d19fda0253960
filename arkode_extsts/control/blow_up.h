/* Fixed steps have no error test, but one that is too long for fE need not pass for a success. A
 * true solution that grows keeps roughly its shape from one step to the next; an instability does
 * not. */
#ifndef EXTSTS_BLOW_UP_H
#define EXTSTS_BLOW_UP_H

#include "support/workspace.h"

/* It starts as all zero. */
typedef struct {
  sunrealtype last_size; /* of y */
  sunrealtype calm_size; /* from which the next doubling counts */
  int wild_doublings;    /* in a row */
} BlowUpWatch;

/* Fails if the step h from y0 to y1, whose extstsSize is size, is plainly unstable. */
int extstsWatchForBlowUp(BlowUpWatch* watch, Workspace* work, sunrealtype h, N_Vector y0,
                         N_Vector y1, sunrealtype size);

#endif
