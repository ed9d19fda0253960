/* The equation of an implicit stage: z = known + gamma fI(t, z). */
#ifndef EXTSTS_EQUATION_H
#define EXTSTS_EQUATION_H

#include "support/vectors/formula.h"

typedef struct {
  sunrealtype t, gamma;
  N_Vector known, weights;
  sunrealtype tolerance; /* on the weighted error of z */
  const VectorSum* guess;
  N_Vector z; /* comes in as the value of the guess, which it is no part of */
} StageEquation;

#endif
