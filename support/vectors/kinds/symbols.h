/* Compares a vector's operations with SUNDIALS' functions, without linking their modules. */
#ifndef EXTSTS_SYMBOLS_H
#define EXTSTS_SYMBOLS_H

#include <stdbool.h>
#include <sundials/sundials_nvector.h>

typedef enum {
  OPERATIONS_CONTENT,    /* one that reads the type's content struct, and is seldom replaced */
  OPERATIONS_ARITHMETIC, /* those that work entry by entry, and those that give the array */
  OPERATIONS_NORMS,
  OPERATIONS_MEMORY /* clone, destroy and set the array */
} Operations;

/* Whether each of these operations of v is that of SUNDIALS' type id, or is missing. */
bool extstsIsOriginal(N_Vector v, N_Vector_ID id, Operations operations);

/* N_VClone_Cuda or N_VClone_Hip. */
typedef N_Vector (*CloneFn)(N_Vector);
CloneFn extstsOriginalGpuClone(N_Vector_ID id);

/* Whether its N_VGetVectorID is that of ManyVector, MPIManyVector or MPI+X. */
bool extstsIsOriginalContainer(N_Vector v);

#endif
