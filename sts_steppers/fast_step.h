/* One step of v' = fD + g, for the integrator and the inner stepper alike: the stage count that the
 * radius calls for, the stages or the solves that replace them, and the error estimate. */
#ifndef EXTSTS_FAST_STEP_H
#define EXTSTS_FAST_STEP_H

#include "sts_steppers/diffusion/diffusion.h"

/* The user's choices, and what outlasts a step. */
typedef struct {
  Diffusion diffusion;
  const StsMethod* named_method; /* NULL if the user has named none */
  int chosen_cap;                /* 0: each method's default */
  StsPlanner* planners[MAX_METHODS];
  bool control_error;
  long steps;
  int most_stages;
} FastStepper;

/* Both return false, changing nothing, if memory runs out. A method must be prepared before use. */
bool extstsPrepareMethod(FastStepper* fast, const StsMethod* method);
bool extstsSetStageCap(FastStepper* fast, int cap);

void extstsFreeFastStepper(FastStepper* fast);

/* The method for a table that the user has chosen. */
const StsMethod* extstsMethodForTable(const FastStepper* fast, bool adaptive);

/* The vectors from the pool that a step of these terms holds at once. */
int extstsFastStepVectors(const FastStepper* fast, TermSet terms);

/* An estimate of an attempt's error. The measures are known after extstsAwait. */
typedef struct {
  N_Vector weights; /* borrowed; NULL if no estimate is wanted */
  sunrealtype scale;
  bool by_points;
  N_Vector error;      /* from the pool, or NULL; of fast steps, that of the latest */
  sunrealtype squares; /* this process's share of the sum of weighted mean squares */
  sunrealtype largest; /* if by points: the largest weighted entry */
} Estimate;

/* Adds scale times the error, which it leaves in a vector that the caller has set. */
void extstsQueueEstimate(Space* space, Estimate* estimate, const VectorSum* error);

/* How the fast steps of one attempt are taken, and what they have shown. */
typedef struct {
  const StsMethod* method;
  TermSet terms;
  sunrealtype radius, safe_radius; /* of all the terms; without and with the safety factor */
  sunrealtype given, imaginary;    /* the size and imaginary part of fD's eigenvalue, if complex */

  TermSet solved;      /* the terms in the Jacobian, if solves may replace the stages; else 0 */
  bool averages;       /* over the stiff rows; there must then be no forcing */
  bool prefers_solves; /* or else it takes whichever is the less work */
  N_Vector weights;    /* borrowed, for the solves; may be NULL */
  bool is_aside;       /* later steps must not depend on it */

  Leeway leeway;             /* for a grid; the caller sets its rtol */
  unsigned slots_used;       /* of the factors */
  sunrealtype stable_radius; /* the largest that every step so far was stable for */
  sunrealtype widest_gap;    /* the longest time in which a step has not looked at the terms */
  Estimate estimate;
} FastAttempt;

/* For fD alone, at its present radius, without an estimate. */
FastAttempt extstsFastAttempt(const FastStepper* fast, const StsMethod* method);

/* The largest |h| rho that the stage cap allows. */
sunrealtype extstsLargestBound(const FastStepper* fast, const StsMethod* method);

/* The work of a fast step by solves with these terms in the Jacobian, in stages; may be infinite.
 */
sunrealtype extstsWorkOfSolves(const FastStepper* fast, const Workspace* work, TermSet solved);

/* For fast steps of about this length. All is 1 or infinite, unless fD is a grid. */
Prices extstsFastPrices(const FastStepper* fast, sunrealtype h, sunrealtype rtol);

/* Before an attempt, with the radius up to date. rtol is the Leeway's, or close to it. */
int extstsPrepareSolves(FastStepper* fast, Workspace* work, Site site, sunrealtype rtol);

/* The longest fast step that the cap allows. */
sunrealtype extstsLongestFastStep(const FastStepper* fast, const Workspace* work,
                                  const FastAttempt* attempt);

/* A failure that names the cap and the largest step that fits it. */
int extstsFailAtCap(const FastStepper* fast, Workspace* work, const FastAttempt* attempt,
                    const char* step_name, sunrealtype h, sunrealtype largest_h);

/* Fills in the step's plan and terms, and takes it. Stages make no reduction, but to try a form of
 * fD.
 *
 * The estimate is h^2 v'' / 8, from the distance between a middle stage and the chord. Being of one
 * order less than the true error, it makes the global error proportional to the tolerance. Being
 * made of stages alone, it stays as small as the true error in the stiff modes, which an estimate
 * with h fD would inflate by h rho. */
int extstsFastStep(FastStepper* fast, Workspace* work, FastAttempt* attempt, StsStep* step,
                   bool is_estimated);

#endif
