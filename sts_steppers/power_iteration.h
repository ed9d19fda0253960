/* The spectral radius of fD's Jacobian from differences of fD alone, so the forcing never enters.
 * It uses N_Vector operations only, so every vector and kernel gets the same estimate. */
#ifndef EXTSTS_POWER_ITERATION_H
#define EXTSTS_POWER_ITERATION_H

#include "sts_steppers/diffusion.h"

typedef struct {
  sunrealtype t, h;  /* h: about the step to come, which sets the scale where y is near 0 */
  N_Vector y;        /* work.f0 must hold fD(t, y) */
  N_Vector mode;     /* goes out as the dominant mode */
  bool warm;         /* mode comes in as a guess; if it is zero or not finite, it is ignored */
  bool upwards_only; /* never nudge an entry down, at twice the cost */
  bool gentle_start; /* a far smaller first nudge, lest the small entries overflow fD */
  int min_iterations, max_iterations;
} PowerIteration;

/* The estimate comes from below, and is NaN if fD is not finite near y. Overwrites work.z. */
int extstsPowerIterate(Diffusion* diffusion, const PowerIteration* iteration, sunrealtype* radius);

#endif
