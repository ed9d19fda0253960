/* Tries the user's lender against the vector's own operations. */
#ifndef EXTSTS_TRIAL_H
#define EXTSTS_TRIAL_H

#include "support/vectors/space.h"

/* ARK_ILL_INPUT if the arrays, or the norms that the lender vouches for, are not the vector's.
 * Takes two vectors from the pool. */
int extstsTryLender(Space* space, Message* why);

#endif
