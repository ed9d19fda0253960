/* One attempt at a step from the newest state, and the verdict on it. */
#ifndef EXTSTS_ATTEMPT_H
#define EXTSTS_ATTEMPT_H

#include "arkode_extsts/integrator/choice.h"
#include "sts_steppers/radius/audit.h"

typedef struct {
  Choice choice;
  StepEnd end;
  Trial trial;
  bool is_capped;       /* by the most stages */
  bool projected;       /* onto the constraints */
  sunrealtype withheld; /* as in Constraints, with this step */
  int error_code;       /* for an error above 1 that smaller steps do not cure */
  sunrealtype y_size;   /* at fixed steps */
  bool unstable;        /* at fixed steps: it is to be taken again, with the radius now raised */
} Attempt;

/* Whatever it returns, the attempt's trial must be released. */
int extstsRunAttempt(ExtSTS mem, int failures, Audit* audit, Attempt* attempt);

#endif
