/* The integrator: its parts, each of which has a header of its own. Only the files that put them
 * together, and the public functions, see this. */
#ifndef EXTSTS_INTEGRATOR_INTERNAL_H
#define EXTSTS_INTEGRATOR_INTERNAL_H

#include <arkode_extsts/integrator.h>

#include "arkode_extsts/choice/policy.h"
#include "arkode_extsts/control/blow_up.h"
#include "arkode_extsts/control/error_test.h"
#include "arkode_extsts/control/step_size.h"
#include "arkode_extsts/integrator/constraints.h"
#include "arkode_extsts/integrator/roots.h"
#include "arkode_extsts/integrator/sharpness.h"
#include "arkode_extsts/integrator/tolerances.h"
#include "arkode_extsts/stepper/stepper.h"

typedef struct {
  ExtSTSPreStepFn before_attempt;
  Hook after_attempt;
  ExtSTSPostStepFn after_step;
} StepHooks;

/* What is known at the newest state. The vectors are from the pool, and NULL if they are not. */
typedef struct {
  Slopes slopes;
  N_Vector solved_slope; /* see Outcome */
  N_Vector weights;
  sunrealtype tightening; /* the factor by which they exceed the user's; see Departure */
  bool keeps_constraints;
  bool after_break; /* the problem may have an edge at this time: at a start, or a stop time */
} Present;

/* How the last step was taken, so that half of it can be taken again. */
typedef struct {
  Kind kind; /* KINDS for the named scheme */
  FastAttempt fast;
  Clock clock;
  N_Vector error;      /* from the pool; NULL unless it was adaptive */
  Reactions reactions; /* from the pool, until the policy has next chosen */
} LastStep;

/* Of fE and fI, for the policy. */
typedef struct {
  Radius radii[TERMS];
  sunrealtype resolution; /* the RMS of y, in the user's tolerances */
  bool exist;
  sunrealtype work_then; /* the policy's, when they were renewed */
  long steps_then;
} RoughRadii;

/* Solves or callbacks that end attempts in close succession. */
typedef struct {
  Message latest;
  int count;
  long step;
} Setbacks;

/* Steps in a row, all of about one size, that the stage cap has set. */
typedef struct {
  int count;
  sunrealtype h;
} CappedSteps;

/* What an outer method adds to the terms, as the polynomial of an Interval. */
typedef struct {
  N_Vector* vectors;
  int count;
  sunrealtype shift, scale;
} OuterForcing;

typedef struct {
  long steps, attempts, error_fails, solve_fails, limited_steps;
} Counters;

struct ExtSTSMem {
  Workspace work;
  struct ExtSTSStepperMem stepper;

  /* The user's choices */
  Table* table;
  bool table_is_named;
  sunrealtype term_costs[TERMS]; /* all 0 if they are not given */
  Tolerances tolerances;
  Constraints constraints;
  Mass mass;
  StepHooks hooks;
  OuterForcing forcing;

  /* The run */
  StepSizes sizes;
  History history;
  Present present;
  LastStep last;
  Roots roots;
  sunrealtype t_started; /* by the latest reset, or the creation */
  sunrealtype jump;      /* of y in that reset, in tolerances, until the next step has heeded it */
  sunrealtype t_returned;
  BlowUpWatch watch;
  Setbacks setbacks;
  CappedSteps capped;
  Counters counters;
  Stopwatch time; /* in the steps */
  ErrorTest test;
  StageSolver solver;

  Policy policy;
  RoughRadii rough;
  Scheme named;         /* if the policy is closed */
  bool is_prepared;     /* the schemes, the solver and the pool are ready for the options */
  long stepper_changes; /* that they were made after */
};

static inline Reporter* reporterOf(ExtSTS mem) { return &mem->work.reporter; }

/* The RMS by the present weights, as the user has set them. */
static inline sunrealtype inTolerances(ExtSTS mem, const VectorSum* sum) {
  return extstsNorm(mem->work.space, sum, mem->present.weights) / mem->present.tightening;
}

/* Whether the STS error is controlled, and with it the end of a step and the start of a run. */
static inline bool controlsAllErrors(ExtSTS mem) {
  return extstsIsAdaptive(&mem->sizes) && mem->stepper.fast.control_error;
}

static inline sunrealtype rtolInForce(ExtSTS mem) {
  return extstsRelativeTolerance(&mem->tolerances) / mem->present.tightening;
}

static inline bool userHas(ExtSTS mem, int term) {
  return mem->work.terms[extstsAsGiven(&mem->work, term)].rhs;
}

/* With neither term, a table still gives the times of the fast steps. */
static inline MRISTEP_METHOD_TYPE tableType(ExtSTS mem) {
  return extstsTypeOf(userHas(mem, EXPLICIT), userHas(mem, IMPLICIT));
}

#endif
