/* The loops over host arrays. An output may be one of the inputs, but not overlap it otherwise. */
#ifndef EXTSTS_HOST_LOOPS_H
#define EXTSTS_HOST_LOOPS_H

#include <stdbool.h>
#include <sundials/sundials_types.h>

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
  MAP_RECIPROCAL,
  /* These are for sums of two terms, and only the host has them; see weighing.h. */
  MAP_OVER_LARGER, /* value = 1 / (the larger term's size + constant) */
  MAP_SPARED /* value = factor / (1 + |weights sum|); may skip weighted values below constant */
} Map;

/* Of a value v with weights w: the sum of (w v)^2, the largest |w v|, the sum of |v|, and of w v.
 */
enum { SQUARES, LARGEST, SIZES, PRODUCTS, MEASURES };

/* A Formula on arrays; see formula.h. */
typedef struct {
  ArraySum sum;
  sunrealtype constant;
  Map map;
  const sunrealtype *factor, *weights;
  sunrealtype* out;
  bool wants[MEASURES];
} ArrayFormula;

typedef struct {
  sunrealtype of[MEASURES];
} Measures;

/* Each works on the entries begin <= i < end. */
typedef struct {
  /* z = sum; z[0] is entry begin. */
  void (*combine)(const ArraySum* sum, sunrealtype* z, sunindextype begin, sunindextype end);
  /* The formulas in turn, a strip at a time, so that memory is read once for them all. */
  void (*evaluate)(int count, const ArrayFormula* formulas, sunindextype begin, sunindextype end,
                   Measures* measures);
} HostLoops;

extern const HostLoops extstsHostLoopsPortable, extstsHostLoopsAvx2, extstsHostLoopsAvx512;

#endif
