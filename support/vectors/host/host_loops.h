/* The loops over host arrays. */
#ifndef EXTSTS_HOST_LOOPS_H
#define EXTSTS_HOST_LOOPS_H

#include "support/vectors/array_formula.h"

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
