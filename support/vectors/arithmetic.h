/* The vector arithmetic that everyone uses: fused where the survey allows it, and otherwise by the
 * vector's own operations. */
#ifndef EXTSTS_ARITHMETIC_H
#define EXTSTS_ARITHMETIC_H

#include "support/vectors/formula.h"
#include "support/vectors/space.h"

/* Up to MAX_FORMULAS, in this order, in one pass over memory. */
void extstsPass(Space* space, int count, const Formula* formulas);

/* The same without waiting for a GPU. The measures are added to what their results hold, some time
 * before extstsAwait returns, so those must last until then. */
void extstsQueuePass(Space* space, int count, const Formula* formulas);
void extstsAwait(Space* space);

/* z = sum. z may be among the terms. */
void extstsCombine(Space* space, const VectorSum* sum, N_Vector z);
void extstsCopy(Space* space, N_Vector x, N_Vector z);

/* A vector from the pool with the value of the sum. */
N_Vector extstsTakeSum(Space* space, const VectorSum* sum);

/* Makes a vector that the caller holds safe to write to, by a copy if it is shared. */
N_Vector extstsMakePrivate(Space* space, N_Vector* held);

/* The rest are over all processes. */

sunrealtype extstsNorm(Space* space, const VectorSum* sum, N_Vector weights);
sunrealtype extstsSize(Space* space, const VectorSum* sum);
sunrealtype extstsSmallest(Space* space, N_Vector x);
bool extstsIsFinite(Space* space, N_Vector x);

#endif
