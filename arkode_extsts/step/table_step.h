/* A scheme as a map from a state to the next: the loop over its stages, with their estimates. */
#ifndef EXTSTS_TABLE_STEP_H
#define EXTSTS_TABLE_STEP_H

#include "arkode_extsts/solve/stage_solver.h"
#include "arkode_extsts/step/scheme.h"
#include "sts_steppers/fast_step.h"

/* A step from the clock's time 0. All is borrowed. */
typedef struct {
  Workspace* work;
  FastStepper* fast;
  StageSolver* solver;
  const Scheme* scheme;
  sunrealtype h;
  N_Vector y, weights;
  const Slopes* slopes; /* of every term, at y */
  VectorSum trend;      /* the first solve, at the time t, starts from y + t trend */
  bool keeps_solved_slope;
  N_Vector solved_slope; /* the last step's, to stand for fI at y in the table; may be NULL */
} StepRequest;

/* The caller sets up fast and slow, and becomes the holder of the vectors, which may be NULL. */
typedef struct {
  FastAttempt fast;
  Estimate slow; /* the distance from the embedding */
  N_Vector y;
  N_Vector between; /* the explicit terms at a stage near the middle of the step */
  sunrealtype between_at;
  /* fI by the last solve's equation. Evaluated, it has that solve's error times the stiffness. */
  N_Vector solved_slope;
} Outcome;

/* Sets the terms and the method of its fast steps. */
void extstsFollowScheme(FastAttempt* fast, const Scheme* scheme);

/* Asks for both estimates. By points is meant for the one that has fI. */
void extstsWantEstimates(Outcome* outcome, const Scheme* scheme, N_Vector weights, bool by_points);

int extstsTableStep(const StepRequest* request, Outcome* outcome);
void extstsReleaseOutcome(Pool* pool, Outcome* outcome);

/* The most vectors from the pool that a step of this scheme holds at once. */
int extstsTableStepVectors(const Scheme* scheme, const FastStepper* fast);

#endif
