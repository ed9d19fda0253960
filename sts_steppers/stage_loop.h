/* The stages of an STS step, one after another on whole vectors. */
#ifndef EXTSTS_STAGE_LOOP_H
#define EXTSTS_STAGE_LOOP_H

#include "sts_steppers/stages.h"

/* z = a y + b z + c (fD(t, y) + g) */
typedef int (*StageFn)(sunrealtype t, N_Vector y, N_Vector g, sunrealtype a, sunrealtype b,
                       sunrealtype c, N_Vector z, void* user_data);

/* With stage_fn NULL, fD is called. */
int extstsRunStages(Workspace* work, StsStep* step, StageFn stage_fn);

/* The error of a step from start that has kept its middle stage, times scale.
 *
 * The estimate is h^2 y'' / 8, from the distance between that stage and the chord. Being of one
 * order less than the true error, it makes the global error proportional to the tolerance. Being
 * made of stages alone, it stays as small as the true error in the stiff modes, which an estimate
 * with h fD would inflate by h rho. */
VectorSum extstsStsError(const StsStep* step, sunrealtype scale, N_Vector start);

#endif
