/* The STS steps that a user's own MRIStep asks for. */
#ifndef EXTSTS_BARE_STEPS_H
#define EXTSTS_BARE_STEPS_H

#include "arkode_extsts/bare/control.h"
#include "arkode_extsts/bare/starts.h"
#include "sts_steppers/sts.h"

/* What the end check needs of the start of MRIStep's attempt. */
typedef struct {
  N_Vector y;
  Slopes slopes;
  sunrealtype widest_gap;
} Opening;

/* One STS step, from the state that starts keeps. On success end may hold fD at the result. */
typedef struct {
  Workspace* work;
  Sts* sts;
  Starts* starts;
  const Interval* span;
  Slopes end;
} BareStep;

/* The most vectors that the steps and the kept states hold at once. */
int extstsBareVectors(const Sts* sts, bool tests_error);

/* Without an error test, so it is taken again while the radius proves too small. */
int extstsStepUntilStable(BareStep* step, bool is_fixed);

/* Tells control how long the time step may be. The term EXPLICIT is MRIStep's fE + fI. */
int extstsStepWithErrorTest(BareStep* step, Control* control, Opening* opening);

void extstsCloseOpening(Workspace* work, Opening* opening);

#endif
