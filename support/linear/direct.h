/* Direct solves with a sum of sparse matrices: by SUNDIALS' band LU, or by SuiteSparse if that is
 * built in and the band is mostly empty. */
#ifndef EXTSTS_DIRECT_H
#define EXTSTS_DIRECT_H

#include "support/linear/sparse.h"

/* Rough nanoseconds, from counts alone. */
typedef struct {
  double factor, solve;
} DirectCosts;

DirectCosts extstsBandCosts(sunindextype n, Widths widths);

/* It can keep the factors of this many sums. */
enum { MOST_PARTS = 2, FACTOR_SLOTS = 3 };

typedef struct Direct Direct;

/* The parts are borrowed, and their patterns must stay. NULL if memory runs out. */
Direct* extstsDirectCreate(int count, const Sparse* const* parts);
void extstsDirectFree(Direct* direct);

DirectCosts extstsDirectCosts(const Direct* direct);

typedef enum { FACTORED, FACTORS_SINGULAR, FACTORS_TOO_LARGE } Factoring;

/* Of shift I + the sum of weights[p] parts[p]. */
Factoring extstsFactor(Direct* direct, int slot, sunrealtype shift, const sunrealtype* weights);

/* In place. */
void extstsSubstitute(Direct* direct, int slot, sunrealtype* x);
void extstsSubstituteVector(Direct* direct, int slot, Space* space, N_Vector x);

#endif
