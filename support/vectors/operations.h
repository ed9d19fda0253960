/* Formulas by the vector's own operations, with stand-ins for those that it may lack. */
#ifndef EXTSTS_OPERATIONS_H
#define EXTSTS_OPERATIONS_H

#include "support/vectors/formula.h"
#include "support/vectors/space.h"

/* z = sum. z may be among the terms. */
void extstsCombineByOperations(Space* space, const VectorSum* sum, N_Vector z);

/* z = the formula's value, if its sum is in summed, which may be z. */
void extstsFinishByOperations(Space* space, const Formula* formula, N_Vector summed, N_Vector z);

/* Adds to the formula's results. Overwrites the space's first scratch vector, which may be value.
 */
void extstsMeasureByOperations(Space* space, const Formula* formula, N_Vector value);

#endif
