/* The stages of an STS step, one after another on whole vectors. */
#ifndef EXTSTS_STAGE_LOOP_H
#define EXTSTS_STAGE_LOOP_H

#include "sts_steppers/diffusion/stages.h"

/* z = a y + b z + c (fD(t, y) + g) */
typedef int (*StageFn)(sunrealtype t, N_Vector y, N_Vector g, sunrealtype a, sunrealtype b,
                       sunrealtype c, N_Vector z, void* user_data);

/* With stage_fn NULL, fD is called. */
int extstsRunStages(Workspace* work, StsStep* step, StageFn stage_fn);

/* The library's own form of some of the terms. It finds the others in the stage's rest. */
typedef struct {
  TermSet terms;
  int (*run)(void* owner, Workspace* work, TermSet terms, const Stage* stage);
  void* owner;
} OwnStage;

int extstsRunOwnStages(Workspace* work, StsStep* step, const OwnStage* own);

#endif
