/* One STS step of y' = f(t, y) + forcing(t), for any method, as a sequence of stages. It says which
 * vectors each stage reads and writes; stage_loop and wavefront carry them out. */
#ifndef EXTSTS_STAGES_H
#define EXTSTS_STAGES_H

#include "sts_steppers/implicit/stiff_rows.h"
#include "sts_steppers/planner.h"
#include "support/terms.h"
#include "support/vectors/loans.h"

enum { MAX_POWERS = 11, LONGEST_FORCING = MAX_TERMS - 2 * TERMS };

/* constant + the sum of higher[k - 1] ((t - shift) / scale)^k over k = 1, ..., degree. The constant
 * may have up to LONGEST_FORCING terms if the degree is 0, and otherwise one. */
typedef struct {
  VectorSum constant;
  int degree;
  N_Vector higher[MAX_POWERS];
  sunrealtype shift, scale;
} Forcing;

/* The step becomes the holder of y and of the slopes, and overwrites those that it alone holds. */
typedef struct {
  const StsPlan* plan;
  TermSet terms; /* whose sum is f */
  sunrealtype t, h;
  sunrealtype span; /* of the times that the terms are told, if it is not h; else 0 */
  const Forcing* forcing;
  StiffRows* rows;   /* over which f is averaged; may be NULL */
  Slopes slopes;     /* at (t, y); those that are missing are evaluated */
  N_Vector y;        /* the start, and afterwards the result; NULL after a failure */
  bool keeps_middle; /* then the caller becomes the holder of middle, the plan's middle stage */
  N_Vector middle;
} StsStep;

static inline sunrealtype extstsTimeSpan(const StsStep* step) {
  return step->span != 0 ? step->span : step->h;
}

/* sum += c (forcing(t) - constant), for t = t_0 + fraction h */
void extstsAddVariation(VectorSum* sum, const StsStep* step, sunrealtype c, sunrealtype fraction);

/* output = a input + b before + c f(t, input) + rest. Often output is before. */
typedef struct {
  sunrealtype t, a, b, c;
  N_Vector input, before, output;
  VectorSum rest;
} Stage;

/* The same on arrays, at the true time. */
typedef struct {
  sunrealtype t, a, b, c;
  const sunrealtype *input, *before;
  sunrealtype* output;
  ArraySum rest;
} ArrayStage;

void extstsBorrowStage(Loans* loans, const Clock* clock, const Stage* stage, ArrayStage* arrays);

/* A step under way. */
typedef struct {
  Workspace* work;
  StsStep* step;
  int done;
  N_Vector last, before; /* z_j and z_{j-1} */
  N_Vector spent;        /* z_{j-2}, if z_j does not overwrite it */
  N_Vector g;            /* the constant forcing, less what a lean plan holds of f_0; may be NULL */
  N_Vector start, f0;    /* unless the plan is lean */
} Stages;

/* Does the first stage. For a stage callback, g is there even if it is zero. Close it whatever
 * happens. */
int extstsOpenStages(Stages* stages, Workspace* work, StsStep* step, bool for_callback);

/* Describes the next stage. */
void extstsNextStage(Stages* stages, Stage* stage);

/* Returns code. */
int extstsCloseStages(Stages* stages, int code);

/* For a step that is never opened. */
void extstsAbandonStep(Workspace* work, StsStep* step);

#endif
