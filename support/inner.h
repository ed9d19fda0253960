/* The glue to MRIStepInnerStepper: inner.c is the only file that calls its functions. */
#ifndef EXTSTS_INNER_H
#define EXTSTS_INNER_H

#include "support/releases.h"

/* What MRIStep asks for: y from t0 to t1, under a forcing that is the sum of
 * forcing[k] ((t - shift) / scale)^k over k < powers. */
typedef struct {
  sunrealtype t0, t1;
  N_Vector y;
  N_Vector* forcing;
  int powers;
  sunrealtype shift, scale;
} Interval;

typedef struct {
  int (*evolve)(void* owner, const Interval* span);
  int (*full_rhs)(void* owner, sunrealtype t, N_Vector y, N_Vector f);
  int (*reset)(void* owner, sunrealtype t, N_Vector y);
  void* owner;
  MRIStepInnerStepper stepper; /* for MRIStepCreate */
} Inner;

/* Makes inner->stepper. inner must then stay where it is. False if memory runs out. */
bool extstsInnerOpen(Inner* inner, SUNContext ctx);
void extstsInnerClose(Inner* inner);

#endif
