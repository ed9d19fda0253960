/* The error test of an adaptive attempt, for the integrator and the inner stepper alike. Errors are
 * in tolerances, and scaled to go with h^2. */
#ifndef EXTSTS_ERROR_TEST_H
#define EXTSTS_ERROR_TEST_H

#include "arkode_extsts/control/crossing.h"
#include "arkode_extsts/control/departure.h"
#include "arkode_extsts/control/step_size.h"
#include "arkode_extsts/step/table_step.h"

/* What outlasts an attempt. It starts as all zero. */
typedef struct {
  Departure departure;
  CrossingWatch crossing;
  int unfiltered_steps;    /* that are left, since the filter last made little difference */
  sunrealtype rounding;    /* what the stages may have lost, in tolerances */
  sunrealtype unevenness;  /* the last estimate by points: its largest entry over its RMS */
  sunrealtype outlier_age; /* how long a few unknowns have stood out, in their own time scales */
  int wary_steps;          /* that are left; see StepEnds */
} ErrorTest;

/* An attempt from (t, y0), as the test sees it. */
typedef struct {
  const Scheme* scheme;
  sunrealtype t, h;
  N_Vector y0, weights; /* borrowed; the weights are tightened as the departure asks */
  const Slopes* start;
  sunrealtype rtol; /* the user's, or a guess at it */
  bool is_guarded;  /* the departure and the crossings are watched */
  Newton* blocks;   /* may be NULL: with the factors of the last solve */
  Outcome outcome;
  Slopes end; /* at outcome.y */

  sunrealtype rms[2];     /* of the fast and the slow estimate */
  sunrealtype error;      /* the largest that any part of the test has found */
  sunrealtype fast_error; /* that of the fast steps, if it was the larger estimate; else 0 */
  Move move;
  bool has_negatives;
  bool is_noisy; /* it has failed in a way that too few stages would explain */
} Trial;

/* The two estimates so far. It closes the attempt, even a failed one. With checks_y it makes sure
 * that y is finite, which the fast steps' estimate shows unless y has changed since. Given h^2 y''
 * from the states, and the trial's blocks, it filters them. */
int extstsTestEstimates(ErrorTest* test, Workspace* work, Trial* trial, const VectorSum* curvature,
                        bool checks_y);

/* The factor on the tolerance to which each point must converge. */
sunrealtype extstsNewtonAllowance(const ErrorTest* test);

/* The estimate that was the larger, or NULL. */
N_Vector extstsLargerEstimate(const Trial* trial);

/* The end check, with the slopes at the end known. predicted is NULL, or h^2 y'' by the step
 * before. may_amplify: the step may have amplified oscillating modes of fE or fI that no radius
 * shows. */
int extstsTestEnd(ErrorTest* test, Workspace* work, Trial* trial, const VectorSum* predicted,
                  bool may_amplify);

/* After the next size is chosen. rtol is 0 if the weights do not rest on one. */
void extstsNoteAcceptance(ErrorTest* test, const Trial* trial, sunrealtype rtol, StepSizes* sizes);

/* After the attempt has failed for any reason, and the step this many times. */
void extstsNoteRejection(Radius* radius, Pool* pool, const Trial* trial, int failures);

void extstsReleaseTrial(Pool* pool, Trial* trial);

#endif
