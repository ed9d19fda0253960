/* The vectors that MRIStep is given. A handle owns no memory: its value is a sum of vectors from
 * the pool, which is worked out only when someone reads it. So MRIStep's copies cost nothing, its
 * linear combinations merge with the pass that uses them, and a vector that it never set is zero.
 *
 * The functions that take an N_Vector accept an ordinary one too. */
#ifndef EXTSTS_HANDLES_H
#define EXTSTS_HANDLES_H

#include "support/vectors/formula.h"
#include "support/vectors/space.h"

typedef struct Handles Handles;

/* With room for count handles. NULL if memory runs out. */
Handles* extstsHandlesCreate(Space* space, SUNContext ctx, int count);
void extstsHandlesFree(Handles* handles);

/* N_VDestroy is optional. */
N_Vector extstsNewHandle(Handles* handles);

/* Gives every handle's vectors back to the pool. */
void extstsClearHandles(Handles* handles);

/* While they are off, as at first, norms give 0 and cost nothing. */
void extstsSwitchNorms(Handles* handles, bool on);

/* Borrowed until v changes. */
VectorSum extstsValueOf(N_Vector v);

/* An ordinary vector that holds v: only to be read, to be overwritten, or to be changed. It is
 * borrowed until v changes. NULL gives NULL. */
N_Vector extstsRead(N_Vector v);
N_Vector extstsOverwrite(N_Vector v);
N_Vector extstsUpdate(N_Vector v);

/* v = sum, whose vectors must be from the pool if v is a handle. */
void extstsAssign(Space* space, N_Vector v, const VectorSum* sum);

/* A vector from the pool with v's value, which the caller releases. */
N_Vector extstsKeep(Space* space, N_Vector v);

/* The same as extstsRead, but the caller becomes the holder, and a handle is left empty. */
N_Vector extstsTakeOver(N_Vector v);

#endif
