/* How long the next step is, for the integrator and for an attached MRIStep. */
#ifndef EXTSTS_STEP_SIZE_H
#define EXTSTS_STEP_SIZE_H

#include "arkode_extsts/control/history.h"
#include "support/workspace.h"

/* Sizes are positive, or 0 for none. */
typedef struct {
  sunrealtype fixed, initial, min, max;
  long max_count;
  bool stops;
  sunrealtype stop_time;
  void* controller;
  ARKExpStabFn stability;
  void* stability_data;
  sunrealtype cfl_fraction;
  bool warned_of_stability;

  int direction; /* 0 until the first step */
  sunrealtype next;
  sunrealtype leap;             /* the most that the first steps may grow to at once */
  sunrealtype stable;           /* what the stability function allows the step under way */
  sunrealtype previous_error;   /* for the built-in controller; 0 if it is to be ignored */
  sunrealtype previous_allowed; /* the step that the last accepted error allowed; 0 if unknown */
  bool may_be_unstable; /* the scheme has explicit terms, so a rejection need not show a trend */
  sunrealtype solvable; /* a bound since a solve failed, which eases with each step */
  /* Fixed steps end at origin + count * fixed, so that rounding errors do not add up. */
  sunrealtype origin;
  long count;
} StepSizes;

static inline bool extstsIsAdaptive(const StepSizes* sizes) { return sizes->fixed == 0; }

/* Times closer than this may differ by rounding alone. */
sunrealtype extstsTimeFuzz(sunrealtype t, sunrealtype h);

/* The time after t, in the direction of the steps. */
sunrealtype extstsNextTime(const StepSizes* sizes, sunrealtype t);

/* With keep_next, the run goes on with its step size. */
void extstsRestartStepSizes(StepSizes* sizes, sunrealtype t, bool keep_next);

/* What the steps so far have shown does not hold for the next. */
void extstsForgetErrors(StepSizes* sizes);

/* rate is the weighted RMS of y', and NaN if that is not known. */
void extstsChooseFirstStep(StepSizes* sizes, sunrealtype t, sunrealtype tout, sunrealtype rate);

/* Before each step. */
int extstsAskStability(StepSizes* sizes, Workspace* work, sunrealtype t, N_Vector y);

/* The least that an adaptive step may be, if it has to be a whole number of roundings of t, or if
 * only the error test is asking. */
sunrealtype extstsShortestStep(const StepSizes* sizes, const History* history, bool for_accuracy);

typedef struct {
  sunrealtype h;
  sunrealtype t, excess; /* as in a History */
  bool at_stop;
  bool limited; /* by the stability function */
} StepEnd;

/* Where the next attempt ends, given the bounds and the stop time. An adaptive one is also kept
 * between shortest and longest. */
int extstsChooseStepEnd(StepSizes* sizes, Workspace* work, const History* history,
                        sunrealtype shortest, sunrealtype longest, StepEnd* end);

/* Sets the next size after an attempt of size h. error is at most 1 if it was accepted. */
int extstsAdaptStep(StepSizes* sizes, Workspace* work, sunrealtype h, sunrealtype error,
                    int failures);

/* After that. The first steps are tiny, so each may be many times the last. Returns whether it is.
 */
bool extstsLeapFromStart(StepSizes* sizes, sunrealtype h, sunrealtype error);

/* Sets the next size after a callback or, if in_solve, an implicit solve has failed. */
void extstsBackOff(StepSizes* sizes, sunrealtype h, bool in_solve);

void extstsCountStep(StepSizes* sizes, const StepEnd* end);

#endif
