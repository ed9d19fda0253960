/* One attempt at a step from the newest state, and the verdict on it. */
#ifndef EXTSTS_ATTEMPT_H
#define EXTSTS_ATTEMPT_H

#include "arkode_extsts/integrator/end_verdict.h"
#include "sts_steppers/audit.h"

/* The vectors are from the pool, and may be NULL. */
typedef struct {
  Choice choice;
  StepEnd end;
  Outcome outcome;
  Slopes slopes;        /* at outcome.y */
  bool changed;         /* outcome.y, since the engine made it */
  bool projected;       /* onto the constraints */
  sunrealtype withheld; /* as in Constraints, with this step */
  StepError error;
  StepMeasures measures;
  int error_code;     /* for an error above 1 that smaller steps do not cure */
  sunrealtype y_size; /* at fixed steps */
  bool unstable;      /* at fixed steps: it is to be taken again, with the radius now raised */
} Attempt;

/* Whatever it returns, the attempt must be released. */
int extstsRunAttempt(ExtSTS mem, int failures, Audit* audit, Attempt* attempt);
void extstsReleaseAttempt(ExtSTS mem, Attempt* attempt);

#endif
