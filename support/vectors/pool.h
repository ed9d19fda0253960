/* Work vectors, lent out and counted. Several holders may share one, which none may then write to.
 * The vector that was given back last is taken first, while it is still in the cache.
 *
 * Each clone of an MPIManyVector has a communicator of its own, so all processes must take and give
 * back in the same order. */
#ifndef EXTSTS_POOL_H
#define EXTSTS_POOL_H

#include <stdbool.h>
#include <sundials/sundials_nvector.h>

typedef struct {
  N_Vector vector;
  void* memory; /* its arrays, if they are ours */
  int holders;
  int next_free; /* as first_free, while there is no holder */
} Slot;

typedef struct {
  Slot* slots;
  int count;
  int first_free;  /* 1 + the index of the slot that is taken next; 0 if all are held */
  bool own_memory; /* new vectors are empty clones with aligned arrays of ours */
  bool ran_out;    /* a vector was handed out twice, so results are void */
} Pool;

/* Grows the pool to count clones of model. False if memory runs out. */
bool extstsPoolGrow(Pool* pool, N_Vector model, int count);
void extstsPoolFree(Pool* pool);

/* Its values are unset. */
N_Vector extstsTake(Pool* pool);

/* These two ignore NULL, and vectors from elsewhere. Share returns v; Release sets *v to NULL. */
N_Vector extstsShare(Pool* pool, N_Vector v);
void extstsRelease(Pool* pool, N_Vector* v);

/* Gives back *held, and puts v in its place. */
void extstsReplace(Pool* pool, N_Vector* held, N_Vector v);

/* Whether v is from the pool and has just one holder. */
bool extstsIsPrivate(const Pool* pool, N_Vector v);

/* v if it is private, so that it is overwritten in place, else a new one. Either way the caller
 * becomes a holder, and must still release v. */
N_Vector extstsReuse(Pool* pool, N_Vector v);

/* NULL on failure, which N_VClone does not survive on every release. */
N_Vector extstsClone(N_Vector v);

/* Destroys *v, if there is one, and sets it to NULL. */
void extstsDestroy(N_Vector* v);

#endif
