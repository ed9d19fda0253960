/* Sparse factors, by SuiteSparse. suitesparse_none.c stands in where that is not installed. */
#ifndef EXTSTS_SUITESPARSE_H
#define EXTSTS_SUITESPARSE_H

#include "support/linear/sparse.h"

typedef struct SparseLu SparseLu;

bool extstsHasSuiteSparse(void);

/* Orders the matrix, which is borrowed, and gives the rough nanoseconds of a factorisation and of a
 * solve. NULL if memory runs out. */
SparseLu* extstsSparseLuCreate(const Sparse* matrix, int slots, double* factor_cost,
                               double* solve_cost);
void extstsSparseLuFree(SparseLu* lu);

/* With the matrix's present values. If it fails and is not singular, memory has run out. */
bool extstsSparseLuFactor(SparseLu* lu, int slot, bool* is_singular);
void extstsSparseLuSolve(SparseLu* lu, int slot, sunrealtype* x);

#endif
