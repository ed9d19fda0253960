/* Formulas on the lent arrays. Local to a process. */
#ifndef EXTSTS_FUSED_H
#define EXTSTS_FUSED_H

#include "support/vectors/formula.h"
#include "support/vectors/space.h"

/* z = sum, in one pass or one launch for each array. */
void extstsCombineArrays(Space* space, const VectorSum* sum, N_Vector z);

/* As extstsQueuePass, but even largest is left as this process's. */
void extstsEvaluateOnArrays(Space* space, int count, const Formula* formulas);

#endif
