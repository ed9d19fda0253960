/* The fast steps that a user's own MRIStep asks for, under the integrator's guards, error test and
 * step-size rule. MRIStep's fE + fI is the workspace's term EXPLICIT. */
#ifndef EXTSTS_INNER_STEPS_H
#define EXTSTS_INNER_STEPS_H

#include "arkode_extsts/control/blow_up.h"
#include "arkode_extsts/control/error_test.h"
#include "arkode_extsts/control/step_size.h"
#include "arkode_extsts/inner/mristep_calls.h"

/* The vectors are from the pool, or NULL. */
typedef struct {
  Workspace* work;
  FastStepper* fast;
  Calls calls;
  Attachment attachment;

  /* At fixed steps */
  BlowUpWatch watch;
  N_Vector last_result;

  /* For an attached MRIStep that is adaptive */
  MRIStepCoupling coupling; /* only compared */
  Scheme scheme;            /* made from it */
  bool has_solves;
  ErrorTest test;
  StepSizes sizes;
  Trial trial; /* which holds its y0 and weights; without a scheme between attempts */
  Slopes start;
  int failures;     /* of the step under way */
  bool has_refused; /* the last attempt, as too long to try */
} InnerSteps;

/* The most vectors that they hold at once. */
int extstsInnerVectors(const FastStepper* fast, bool tests_error);

/* One fast step from the kept state. On success the caller becomes the holder of *y, and of the
 * slopes there that are in end. Without an error test it is taken again while the radius proves too
 * small. */
int extstsStepUntilStable(InnerSteps* steps, const Interval* span, N_Vector* y, Slopes* end);
int extstsStepWithErrorTest(InnerSteps* steps, const Interval* span, N_Vector* y);

/* The attachment's callbacks. */
sunrealtype extstsProposeStep(void* self, sunrealtype estimate);
void extstsRestartSteps(void* self);

#endif
