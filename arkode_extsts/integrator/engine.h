/* A scheme as a map from a state to the next, with its error estimates. MRIStep does the table's
 * stages, one fixed step at a time. Accepting a step, dense output and roots are ours, because
 * MRIStep's are not valid after a rejected fixed step, and its interpolant is linear at first. */
#ifndef EXTSTS_ENGINE_H
#define EXTSTS_ENGINE_H

#include "arkode_extsts/integrator/history.h"
#include "arkode_extsts/integrator/link.h"
#include "arkode_extsts/policy/scheme.h"
#include "sts_steppers/sts.h"

typedef struct Engine Engine;

/* What an engine is built with. All is borrowed, and it must be built again after any change. */
typedef struct {
  Workspace* work;
  Sts* sts;
  const Solvers* solvers;
  Newton* blocks; /* they may be found later, or dropped again */
  bool adaptive;
  sunrealtype rtol;
} EngineSetting;

int extstsEngineCreate(const EngineSetting* setting, const Scheme* scheme, N_Vector y,
                       Engine** engine);
void extstsEngineFree(Engine* engine);

/* The most vectors from the pool that a step of this scheme holds at once. */
int extstsEngineVectors(const EngineSetting* setting, const Scheme* scheme);

void extstsAddEngineCounts(const Engine* engine, long* counts);

/* A step from the clock's time 0. */
typedef struct {
  sunrealtype h;
  N_Vector y, weights;
  const Slopes* slopes; /* of every term, at y */
  StsAttempt* sts;
  bool estimates;
  const History* predictor; /* whose line gives implicit stages their first guess; may be NULL */
  bool continues;           /* y is this engine's last result, untouched */
  sunrealtype caution;      /* solves are this many times tighter; 0 to leave them as they are */
  bool keeps_solved_slope;
  N_Vector solved_slope; /* the last step's, to stand for fI at y in the table; may be NULL */
  bool by_points;
} Request;

/* The caller becomes the holder of these vectors, each of which may be NULL. */
typedef struct {
  N_Vector y;
  N_Vector sts_error, table_error;
  /* These three are known after extstsAwait. */
  sunrealtype sts_squares, table_squares; /* this process's shares of the weighted mean squares */
  sunrealtype largest; /* by points: the largest weighted entry of the estimate that has fI */
  N_Vector between;    /* the explicit terms at a stage inside the step */
  sunrealtype between_at;
  /* fI by the last solve's equation. Evaluated, it has that solve's error times the stiffness. */
  N_Vector solved_slope;
} Outcome;

int extstsEngineStep(Engine* engine, const Request* request, Outcome* outcome);
void extstsReleaseOutcome(Pool* pool, Outcome* outcome);

#endif
