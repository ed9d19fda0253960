/* The stages of an STS step, one after another on whole vectors. */
#ifndef EXTSTS_STAGE_LOOP_H
#define EXTSTS_STAGE_LOOP_H

#include "sts_steppers/diffusion/stages.h"

/* z = a y + b z + c (fD(t, y) + g) */
typedef int (*StageFn)(sunrealtype t, N_Vector y, N_Vector g, sunrealtype a, sunrealtype b,
                       sunrealtype c, N_Vector z, void* user_data);

/* With stage_fn NULL, fD is called. */
int extstsRunStages(Workspace* work, StsStep* step, StageFn stage_fn);

#endif
