/* The parts of a vector: those of a ManyVector, an MPIManyVector or an MPI+X vector, flattened.
 * Any other vector is its own one part. */
#ifndef EXTSTS_PARTS_H
#define EXTSTS_PARTS_H

#include <stdbool.h>
#include <sundials/sundials_nvector.h>

int extstsPartCount(N_Vector v);
N_Vector extstsPart(N_Vector v, int index);

/* Whether test holds for v, for its parts, and for every container in between. */
bool extstsHoldsThroughout(N_Vector v, bool (*test)(N_Vector));

/* Whether a new clone has all its parts and their memory. v may be NULL. */
bool extstsIsWhole(N_Vector v);

/* Whether a and b can meet in a vector operation, as far as this process can tell. */
bool extstsLookAlike(N_Vector a, N_Vector b);

/* SUNDIALS' WRMS norm of a ManyVector is NaN if a part is empty. This mends it for a clone of ours,
 * and for the clones of that. */
void extstsMendNorm(N_Vector clone);

#endif
