/* What a pass over memory computes. */
#ifndef EXTSTS_FORMULA_H
#define EXTSTS_FORMULA_H

#include <sundials/sundials_nvector.h>

#include "support/vectors/array_formula.h"

/* sum of c[k] x[k] over k < count; no vector is in it twice */
typedef struct {
  int count;
  sunrealtype c[MAX_TERMS];
  N_Vector x[MAX_TERMS];
} VectorSum;

/* The sum c x. */
#define TIMES(c, x) (&(VectorSum){1, {c}, {x}})

/* Entry by entry, value = map(sum + constant) * factor. Every pointer but sum may be NULL. */
typedef struct {
  const VectorSum* sum;
  sunrealtype constant;
  Map map;
  N_Vector factor;
  N_Vector out; /* gets the value; it may be among the terms, but not the factor or the weights */
  N_Vector weights;

  /* These are a process's shares, for extstsSumOverProcesses, and they pass on a NaN. */
  sunrealtype* mean_square; /* the square of N_VWrmsNorm */
  sunrealtype* size;        /* unweighted: the 1-norm, which is slow to overflow, or another */
  sunrealtype* dot;         /* with the weights */
  /* Over all processes: N_VMaxNorm of the weighted value. */
  sunrealtype* largest;
} Formula;

static inline void extstsResultsOf(const Formula* formula, sunrealtype* results[MEASURES]) {
  results[SQUARES] = formula->mean_square;
  results[LARGEST] = formula->largest;
  results[SIZES] = formula->size;
  results[PRODUCTS] = formula->dot;
}

/* Leaves out a zero term, whose vector may be unset, and merges a repeated one. */
static inline void extstsAddToSum(VectorSum* sum, sunrealtype c, N_Vector x) {
  if (c == 0) return;
  int k = 0;
  while (k < sum->count && sum->x[k] != x) k++;
  if (k >= sum->count) {
    sum->c[k] = c;
    sum->x[k] = x;
    sum->count = k + 1;
    return;
  }
  sum->c[k] += c;
  if (sum->c[k] != 0) return;
  sum->count--;
  sum->c[k] = sum->c[sum->count];
  sum->x[k] = sum->x[sum->count];
}

static inline void extstsAddSums(VectorSum* sum, sunrealtype c, const VectorSum* other) {
  for (int k = 0; k < other->count; k++) extstsAddToSum(sum, c * other->c[k], other->x[k]);
}

/* The one vector that the sum is, or NULL. */
static inline N_Vector extstsSoleVector(const VectorSum* sum) {
  return sum->count == 1 && sum->c[0] == 1 ? sum->x[0] : NULL;
}

#endif
