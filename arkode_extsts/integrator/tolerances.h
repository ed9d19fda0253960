/* Tolerances, and the error weights that follow from them. */
#ifndef EXTSTS_TOLERANCES_H
#define EXTSTS_TOLERANCES_H

#include "support/workspace.h"

typedef struct {
  sunrealtype rtol, atol; /* with atol_vector, atol is its smallest entry */
  N_Vector atol_vector;   /* a clone */
  ARKEwtFn callback;
  bool lost; /* the vector, in a resize */
} Tolerances;

void extstsTolerancesResize(Tolerances* tolerances);

/* 0 if the weights do not rest on one. */
static inline sunrealtype extstsGivenRtol(const Tolerances* tolerances) {
  return tolerances->callback ? 0 : tolerances->rtol;
}

/* rtol, or a guess at it if the weights do not rest on one. */
sunrealtype extstsRelativeTolerance(const Tolerances* tolerances);

/* Unless y_before is NULL, rtol applies to the larger of the two states. An unknown that happens to
 * be crossing zero then does not set the step. */
int extstsComputeWeights(const Tolerances* tolerances, Workspace* work, N_Vector y,
                         N_Vector y_before, N_Vector weights);

#endif
