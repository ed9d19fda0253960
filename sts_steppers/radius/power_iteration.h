/* The spectral radius of a term's Jacobian from differences of that term alone, so the forcing
 * never enters. It needs no indices, so every vector and kernel gets the same estimate. */
#ifndef EXTSTS_POWER_ITERATION_H
#define EXTSTS_POWER_ITERATION_H

#include "sts_steppers/radius/difference.h"

typedef struct {
  Site site;
  N_Vector mode; /* goes out as the dominant mode */
  bool warm;     /* mode comes in as a guess; if it is zero or not finite, it is ignored */
  /* The term may be stiff at a few points only, which an RMS would be slow to notice. So the
   * largest entries are compared. */
  bool by_peaks;
  bool is_rough; /* it stops once it gains less than a tenth */
  Caution caution;
  sunrealtype expected; /* if the first estimate confirms this, one iteration is enough */
  int min_iterations, max_iterations;
  /* If not NULL, and after 3 iterations: whether the eigenvalue is nearer the imaginary axis than
   * the real one. */
  bool* oscillates;
  sunrealtype* first_gain; /* if not NULL: the factor on the RMS in the first iteration */
} PowerIteration;

/* Noise with every wavelength in it, from the site's state and slopes. A cold iteration starts from
 * it. */
void extstsMakeNoise(Space* space, const Site* site, N_Vector noise);

/* The estimate comes from below, and is NaN if the term is not finite near y. */
int extstsPowerIterate(Workspace* work, const PowerIteration* iteration, sunrealtype* radius);

#endif
