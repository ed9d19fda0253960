/* A band matrix and its factors, by SUNDIALS' LU. */
#ifndef EXTSTS_BAND_H
#define EXTSTS_BAND_H

#include "support/linear/sparse.h"

/* It starts as all zero. */
typedef struct {
  sunindextype n;
  Widths widths;
  sunrealtype** columns; /* with room above the band for what pivoting fills in */
  sunindextype* pivots;
  bool has_swaps;
} Band;

/* Makes it shift I. False if memory runs out. Its shape must stay the same. */
bool extstsClearBand(Band* band, sunindextype n, Widths widths, sunrealtype shift);
void extstsFreeBand(Band* band);

void extstsAddToBand(Band* band, sunrealtype c, const Sparse* part);

/* False if it is singular. */
bool extstsFactorBand(Band* band);
void extstsSolveBand(const Band* band, sunrealtype* x);

#endif
