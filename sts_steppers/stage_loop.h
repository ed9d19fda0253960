/* One STS step of y' = fD(t, y) + forcing(t), for any method. */
#ifndef EXTSTS_STAGE_LOOP_H
#define EXTSTS_STAGE_LOOP_H

#include "sts_steppers/diffusion.h"
#include "sts_steppers/planner.h"

/* MRIStep's forcing: the sum of vectors[k] ((t - shift) / scale)^k over k < count. */
typedef struct {
  int count; /* at most MAX_FORCING */
  N_Vector* vectors;
  sunrealtype shift, scale;
} Forcing;

enum { MAX_FORCING = MAX_TERMS - 5 };

typedef struct {
  const StsPlan* plan;
  sunrealtype t, h;
  Forcing forcing;
  N_Vector y;          /* the start; the last stage overwrites it */
  bool f0_is_current;  /* work.f0 holds fD(t, y) */
  bool estimate_error; /* uses work.chord */
} StsStep;

/* What stage j does, in this order. */
typedef struct {
  sunrealtype t;
  N_Vector input; /* rhs = fD(t, input), unless input is NULL */
  N_Vector rhs;
  bool keep_rhs; /* rhs is read after this stage */
  VectorSum update;
  N_Vector output;
  VectorSum chord; /* goes to work.chord, unless it is empty */
} Stage;

void extstsDescribeStage(const StsStep* step, const Workspace* work, int j, Stage* stage);

int extstsRunStages(Diffusion* diffusion, const StsStep* step);

/* After a step with estimate_error: this process's share of the mean square of its weighted error.
 *
 * The estimate is h^2 y'' / 8, from the distance between a middle stage and the chord. Being of
 * one order less than the true error, it makes the global error proportional to the tolerance.
 * Being made of stages alone, it stays as small as the true error in the stiff modes, which an
 * estimate with h fD would inflate by h rho. */
sunrealtype extstsStepError(Diffusion* diffusion, const StsPlan* plan, N_Vector y,
                            N_Vector weights);

#endif
