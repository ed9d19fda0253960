/* The loops over a grid's rows, on sunrealtype and on float. */
#ifndef EXTSTS_ROW_LOOPS_H
#define EXTSTS_ROW_LOOPS_H

#include "sts_steppers/grid/jobs.h"

enum { MORE_TERMS = 2 };

/* y is the whole array. The others start at the first row, and out may be any of them. */
typedef struct {
  const void *y, *z, *g;
  void* out;
  const sunrealtype* more[MORE_TERMS]; /* of e g, on sunrealtype; none if the first is NULL */
  sunrealtype of_more[MORE_TERMS];
} RowArrays;

typedef struct {
  void (*stage)(const Stencil* stencil, const Coefficients* coefficients, const RowArrays* arrays,
                sunindextype first_row, sunindextype end_row);

  /* Lines of out: its rows along x, or else its runs of inner entries. minus may be NULL, or loses
   * what out gets. scratch holds a row. */
  void (*transfer)(const Transfer* transfer, const void* in, void* out, void* minus,
                   sunindextype first_line, sunindextype end_line, void* scratch);

  /* Between m fields and the entries of these cells. The first adds to the totals, and the second
   * leaves the entries of a field without d. */
  void (*gather)(int m, const Field* fields, sunindextype first_cell, sunindextype cells,
                 const sunrealtype* entries, double* totals);
  void (*scatter)(int m, const Field* fields, sunindextype first_cell, sunindextype cells,
                  sunrealtype* entries);

  /* Of x and of |x|. */
  void (*sums)(const void* x, sunindextype begin, sunindextype end, double sums[2]);
} RowLoops;

extern const RowLoops extstsWideRowsPortable, extstsWideRowsAvx2, extstsWideRowsAvx512;
extern const RowLoops extstsNarrowRowsPortable, extstsNarrowRowsAvx2, extstsNarrowRowsAvx512;

#endif
