/* A Formula on arrays, and its arithmetic for one entry, which the host and the GPU share. */
#ifndef EXTSTS_ARRAY_FORMULA_H
#define EXTSTS_ARRAY_FORMULA_H

#include <stdbool.h>
#include <sundials/sundials_types.h>

#include "support/vectors/inlining.h"

/* An STS stage has up to 9 terms, and one for each power of t in the forcing. */
enum { MAX_TERMS = 20, MAX_FORMULAS = 8 };

/* sum of c[k] x[k] over k < count */
typedef struct {
  int count;
  sunrealtype c[MAX_TERMS];
  const sunrealtype* x[MAX_TERMS];
} ArraySum;

typedef enum {
  MAP_NONE,
  MAP_ABS,
  MAP_NEGATIVE_PART, /* min(x, 0) */
  MAP_RECIPROCAL,
  /* 1 / (the larger term's size + constant), for a sum of two terms and a fused kernel */
  MAP_OVER_LARGER
} Map;

/* Of a value v with weights w: the sum of (w v)^2, the largest |w v|, the sum of |v|, and of w v.
 */
enum { SQUARES, LARGEST, SIZES, PRODUCTS, MEASURES };

/* See formula.h. An output may be one of the inputs, but not overlap it otherwise. */
typedef struct {
  ArraySum sum;
  sunrealtype constant;
  Map map;
  const sunrealtype *factor, *weights;
  sunrealtype* out;
  bool wants[MEASURES];
} ArrayFormula;

ENTRY_FN sunrealtype sizeOfEntry(sunrealtype x) { return REAL_FUNCTION(fabs)(x); }

ENTRY_FN sunrealtype mapped(const Map map, sunrealtype x) {
  if (map == MAP_ABS) return sizeOfEntry(x);
  if (map == MAP_NEGATIVE_PART) return x > 0 ? 0 : x;
  return map == MAP_RECIPROCAL ? 1 / x : x;
}

ENTRY_FN sunrealtype overLarger(sunrealtype a, sunrealtype b, sunrealtype constant) {
  a = sizeOfEntry(a), b = sizeOfEntry(b);
  return 1 / ((a > b ? a : b) + constant);
}

/* What a value, weighted unless it is for SIZES, adds to a measure. */
ENTRY_FN sunrealtype termOf(const int measure, sunrealtype value) {
  if (measure == SQUARES) return value * value;
  return measure == PRODUCTS ? value : sizeOfEntry(value);
}

ENTRY_FN sunrealtype fold(const int measure, sunrealtype so_far, sunrealtype term) {
  if (measure == LARGEST) return term > so_far ? term : so_far;
  return so_far + term;
}

/* Adds an array's measure to the result for a vector of this length. */
static inline void extstsCollect(int measure, sunrealtype of_array, sunrealtype length,
                                 sunrealtype* result) {
  *result = fold(measure, *result, measure == SQUARES ? of_array / length : of_array);
}

#endif
