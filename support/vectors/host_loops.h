/* The loops over host arrays. An output may be one of the inputs, but not overlap it otherwise. */
#ifndef EXTSTS_HOST_LOOPS_H
#define EXTSTS_HOST_LOOPS_H

#include <sundials/sundials_types.h>

/* An STS stage has 5 terms, and one for each of up to 8 powers of t in the forcing. */
enum { MAX_TERMS = 16 };

/* sum of c[k] x[k] over k < count */
typedef struct {
  int count;
  sunrealtype c[MAX_TERMS];
  const sunrealtype* x[MAX_TERMS];
} ArraySum;

/* Each works on the entries begin <= i < end. */
typedef struct {
  /* z = sum, in one pass */
  void (*combine)(const ArraySum* sum, sunrealtype* z, sunindextype begin, sunindextype end);
  /* The sum of the squares, and the largest size, of w (c[0] x[0] + c[1] x[1]) */
  sunrealtype (*squares)(const ArraySum* sum, const sunrealtype* w, sunindextype begin,
                         sunindextype end);
  sunrealtype (*largest)(const ArraySum* sum, const sunrealtype* w, sunindextype begin,
                         sunindextype end);
  /* The sum of |x| */
  sunrealtype (*sizes)(const sunrealtype* x, sunindextype begin, sunindextype end);
  /* w = 1 / (rtol |y| + atol) */
  void (*weights)(sunrealtype rtol, sunrealtype atol, const sunrealtype* y, sunrealtype* w,
                  sunindextype begin, sunindextype end);
} HostLoops;

extern const HostLoops extstsHostLoopsPortable, extstsHostLoopsAvx2, extstsHostLoopsAvx512;

#endif
