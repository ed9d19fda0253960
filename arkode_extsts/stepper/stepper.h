/* What an integrator's stepper and a bare one have in common. */
#ifndef EXTSTS_STEPPER_INTERNAL_H
#define EXTSTS_STEPPER_INTERNAL_H

#include <arkode_extsts/grid.h>

#include "sts_steppers/fast_step.h"

struct ExtSTSStepperMem {
  Workspace* work; /* its owner's */
  FastStepper fast;
  ExtSTSLender lender;
  ExtSTSGrid grid; /* which it holds; may be NULL */
  bool is_bare;
  long changes; /* counts the options set, for an owner that has built on them */
};

/* With this many vectors reserved; *y comes in as y0, and goes out as a copy from the pool. Reports
 * in the name of function. Close it whatever happens. */
int extstsStepperOpen(ExtSTSStepper stepper, Workspace* work, const char* function, ARKRhsFn fd,
                      sunrealtype t0, N_Vector* y, SUNContext ctx, int reserved);
void extstsStepperClose(ExtSTSStepper stepper);

/* Checks a state that the user hands in, short of its shape. Reports in the name of function. */
int extstsCheckArguments(Workspace* work, const char* function, sunrealtype t, N_Vector y);

/* A copy of y from the space's pool, if y is finite. Reports in the name of function. */
int extstsCopyState(Workspace* work, Space* space, const char* function, N_Vector y,
                    N_Vector* copy);

/* A space for y with the stepper's lender and kernel, and such a copy in it. */
int extstsNewSpace(ExtSTSStepper stepper, const char* function, N_Vector y, int reserved,
                   Space** space, N_Vector* copy);

/* Frees the old space, and so every vector from its pool. */
void extstsMoveToSpace(ExtSTSStepper stepper, Space* space);

#endif
