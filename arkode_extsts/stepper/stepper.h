/* The stepper's state, and what the integrator and the MRIStep glue ask of it. */
#ifndef EXTSTS_STEPPER_INTERNAL_H
#define EXTSTS_STEPPER_INTERNAL_H

#include <arkode_extsts/stepper.h>

#include "sts_steppers/radius.h"
#include "sts_steppers/wavefront.h"
#include "support/report.h"

/* Why an attempt at a step failed. */
typedef struct {
  int code; /* an ARK_* code; ARK_SUCCESS if it did not */
  bool smaller_step_may_help;
  Message why;
} Failure;

/* What the stepper keeps under a bare MRIStep; see bare.c. */
typedef struct {
  MRIStepInnerStepper inner;
  void* arkode_mem; /* once attached */
  sunrealtype t;    /* the time of the state that is kept in work.chord */
  N_Vector last_y;  /* of the latest STS step; only ever compared */
  sunrealtype last_t0;
  bool restarted;      /* that step began where the one before it did, and nothing followed it */
  bool continuing;     /* no new time step has been announced since */
  bool seems_adaptive; /* a guess, for when it is not attached */
  bool failure_held;   /* for the next STS step to return */
  sunrealtype growth;  /* how much longer the present time step could be */
} Bare;

struct ExtSTSStepperMem {
  Reporter reporter;
  Diffusion diffusion;
  Radius radius;
  const StsMethod* method;
  StsPlanner* planner;
  int max_stages;
  int chosen_cap; /* 0: the method's default */
  bool control_error;
  const char* kernel_request;
  Wavefront* wavefront;
  bool lost_wavefront; /* in a resize, and the user has yet to say what is to replace it */
  bool owned;          /* by an integrator */
  N_Vector weights;    /* the owner's */
  long steps;
  int most_stages;

  /* The attempt under way */
  bool f0_is_current;
  bool adaptive, estimate_error;
  const StsPlan* plan;       /* of the latest STS step */
  bool unforced;             /* the forcing is known to be zero */
  sunrealtype error_squared; /* this process's share, summed over the STS steps */
  sunrealtype stable_radius;
  Failure failure;

  Bare bare;
};

/* ---- life_cycle.c ---- */

/* Checks a state that the user hands in, and reports in the name of function. */
int extstsCheckState(Reporter* reporter, const char* function, sunrealtype t, N_Vector y);

/* Reports in the name of function. */
ExtSTSStepper extstsStepperCreate(const char* function, ARKRhsFn fd, sunrealtype t0, N_Vector y0,
                                  SUNContext ctx);
void extstsStepperFree(ExtSTSStepper stepper);

/* False, changing nothing, if memory runs out. */
bool extstsUseMethod(ExtSTSStepper stepper, const StsMethod* method, int chosen_cap);

/* Fits the stepper to y. Fails, changing nothing, with the cause in failure.why. */
int extstsStepperResize(ExtSTSStepper stepper, N_Vector y);

/* ---- advance.c: each returns ARK_SUCCESS, or a code that is also in failure ---- */

int extstsFail(ExtSTSStepper stepper, int code, bool smaller_step_may_help, const char* format, ...)
    EXTSTS_PRINTF(4, 5);

/* The failure of a callback, if there was one. */
int extstsCheckFaults(ExtSTSStepper stepper);

/* Opens an attempt: clears the failure and the sums. */
void extstsBeginAttempt(ExtSTSStepper stepper, bool adaptive);

/* For an attempt that starts where the last one left fD in work.f. */
void extstsReuseLastFd(ExtSTSStepper stepper);

/* Brings the radius up to date for a step of about h from (t, y). */
int extstsPrepareRadius(ExtSTSStepper stepper, sunrealtype t, sunrealtype h, N_Vector y);

/* The longest STS step that the stage cap allows. */
sunrealtype extstsLongestStsStep(ExtSTSStepper stepper);

/* A failure that names the cap and the largest step that fits it. */
int extstsFailAtCap(ExtSTSStepper stepper, const char* step_name, sunrealtype h,
                    sunrealtype largest_h);

/* What MRIStep asks of its inner stepper. */
typedef struct {
  sunrealtype t0, t1;
  Forcing forcing;
  N_Vector y;
} Interval;

/* One STS step, and its error. Neither makes a reduction on a distributed vector. */
int extstsAdvance(ExtSTSStepper stepper, const Interval* span);
void extstsAddStepError(ExtSTSStepper stepper, N_Vector y, N_Vector weights);

/* An attempt as all processes see it. */
typedef struct {
  sunrealtype sts_error;  /* weighted RMS */
  sunrealtype slow_error; /* weighted RMS */
  sunrealtype fd_size;    /* only at fixed steps; NaN if the attempt broke off */
  sunrealtype y_size;     /* only if the error was not estimated */
} Measures;

/* Closes an attempt that reached (t, y) with its one reduction, to which the caller adds its share
 * of the mean square of the slow terms' error. It must follow a failed attempt too. At fixed steps
 * it leaves fD(t, y) in work.f. */
int extstsEndAttempt(ExtSTSStepper stepper, sunrealtype t, N_Vector y,
                     sunrealtype slow_error_squared, Measures* measures);

/* extstsRadiusAudit of the fixed step just closed. y_end is NULL if it has failed anyway. */
int extstsAuditAttempt(ExtSTSStepper stepper, sunrealtype t_end, sunrealtype h, N_Vector y_start,
                       N_Vector y_end, const Measures* measures, bool* unstable);

/* An unstable step is taken again at most this often; then extstsFailToSettle. */
enum { MAX_RADIUS_RAISES = 20 };
int extstsFailToSettle(ExtSTSStepper stepper);

/* ---- bare.c: MRIStep's three callbacks, and the state they start from ---- */

void extstsBareKeep(ExtSTSStepper stepper, sunrealtype t, N_Vector y);
int extstsBareEvolve(ExtSTSStepper stepper, const Interval* span);
int extstsBareFullRhs(ExtSTSStepper stepper, sunrealtype t, N_Vector y, N_Vector f);
int extstsBareReset(ExtSTSStepper stepper, sunrealtype t, N_Vector y);

/* ---- inner.c ---- */

/* Free it with extstsInnerFree. NULL if memory runs out. */
MRIStepInnerStepper extstsInnerCreate(ExtSTSStepper stepper);
void extstsInnerFree(MRIStepInnerStepper* inner);

/* ---- statistics.c ---- */

typedef struct {
  const char* name;
  long double value;
} Statistic;

/* Prints the given statistics, then the stepper's. Reports in the name of function. */
int extstsPrintStatistics(ExtSTSStepper stepper, const char* function, const Statistic* first,
                          int count, FILE* file, SUNOutputFormat format);

#endif
