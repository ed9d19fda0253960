/* Steers the step size of an adaptive MRIStep to which a stepper is attached.
 *
 * ARKODE has one stability function and one longest step, with no getters, so both are left to the
 * user. What remains is the limit on growth, which takes effect a step late, and the refusal of an
 * attempt, which costs nothing before its first stage. */
#ifndef EXTSTS_CONTROL_H
#define EXTSTS_CONTROL_H

#include "support/compat.h"

typedef struct {
  void* arkode_mem; /* NULL until it is attached */
  MRIStepAttempt attempt;
  sunrealtype t;       /* at which the attempt starts */
  sunrealtype longest; /* that the next attempt should be, from what this one has shown */
  sunrealtype growth_now, growth_next; /* MRIStep's limits after this step, and after the next */
} Control;

int extstsControlAttach(Control* control, void* arkode_mem);

/* At the first STS step of an attempt. Returns 1, or the factor by which it is too long to try. */
sunrealtype extstsControlBegin(Control* control, sunrealtype t);

/* The attempt could have been this many times as long. */
void extstsControlAllow(Control* control, sunrealtype factor);

/* Before the attempt is refused: the next is to be this many times as long. */
void extstsControlShrink(Control* control, sunrealtype factor);

#endif
