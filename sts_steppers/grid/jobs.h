/* The work on a grid's arrays, as the host and the GPU are given it. An array that is void holds
 * the processor's numbers. */
#ifndef EXTSTS_GRID_JOBS_H
#define EXTSTS_GRID_JOBS_H

#include "support/vectors/array_formula.h"

enum { AXES = 3 };

typedef struct {
  int dimensions;
  sunindextype n[AXES]; /* 1 beyond the dimensions */
  bool periodic[AXES];
} Box;

ENTRY_FN sunindextype strideOf(const Box* box, int axis) {
  return (axis > 0 ? box->n[0] : 1) * (axis > 1 ? box->n[1] : 1);
}
ENTRY_FN sunindextype rowsOf(const Box* box) { return box->n[1] * box->n[2]; }
ENTRY_FN sunindextype cellsOf(const Box* box) { return box->n[0] * rowsOf(box); }

/* The operator A, with 0 beyond the walls, on an array that has m entries in each cell. */
typedef struct {
  Box box;
  int m;
  bool varies;                 /* from row to row, or else faces has only the rows that differ */
  bool is_uniform;             /* it does not, nor from entry to entry */
  const void* faces[AXES];     /* conductances; see facesAt */
  const void* zeros;           /* a row */
  const void* inflow[AXES][2]; /* added to A y in a wall's cells; may be NULL */
} Stencil;

/* Where the lower faces of row (j, k) begin. Along the axis there is one more face than cells. */
ENTRY_FN sunindextype facesAt(const Stencil* stencil, int axis, sunindextype j, sunindextype k) {
  const sunindextype* n = stencil->box.n;
  const sunindextype length = (n[0] + (axis == 0)) * stencil->m, p = axis == 1 ? j : k;
  if (stencil->varies) return (k * (n[1] + (axis == 1)) + j) * length;
  return axis == 0 || p == 0 ? 0 : p < n[axis] ? length : 2 * length;
}

/* out = keep y + a y + b (y - z) + c A y + e g. keep is 0 or 1, and a is small if it is 1, so that
 * nothing is lost in rounding their sum. */
typedef struct {
  sunrealtype keep, a, b, c, e;
} Coefficients;

/* One species, in arrays of its own. */
typedef struct {
  void* g;           /* NULL if it has none */
  const void *d, *w; /* the same */
  sunrealtype of_d, of_size, of_w;
  double total;
} Field;

typedef int (*ReactionFn)(sunrealtype t, const sunrealtype* y, sunrealtype* f,
                          sunindextype first_cell, sunindextype cells, void* user_data);

/* A pass over the entries of the user's vectors that the stencil covers, from offset on.
 *
 * A stage has g = rest + c R(y), and leaves out in place or in the fields' g. Without y it is just
 * e g. A scatter has out = y + of_d d + of_size |d| + of_w w, or y + rest for a species without d;
 * y and w may be NULL. */
typedef struct {
  const Stencil* stencil;
  sunindextype offset;
  Coefficients coefficients;
  const sunrealtype *y, *z;
  const ArraySum* rest;
  sunrealtype* out;
  Field* fields; /* the host adds the sum of each g to its total */

  ReactionFn reaction; /* R, on the host; may be NULL */
  sunrealtype t;
  void* user_data;
} GridPass;

/* A three-term recurrence on one species. Each stage's result becomes y. The arrays may change
 * places with the spare ones, which only a GPU has. */
typedef struct {
  void *y, *z, *spare[2];
  const void* g;
  int known; /* how many of y and z hold stages; g is read in place of y, and y in place of z */
  bool ends; /* with these stages, so only what is kept of them matters to a GPU */
} Recurrence;

enum { RESTRICTION_TAPS = 9, PROLONGATION_TAPS = 5 };

/* Between two levels along one axis. With indices that wrap round, out[p] is the sum of
 * weights[t to + p] in[firstTap(p) + t]. */
typedef struct {
  sunindextype inner, outer; /* the cells along the faster axes, and the slower ones */
  sunindextype from, to;
  bool restricts;
  const void* weights;
} Transfer;

ENTRY_FN sunindextype firstTap(bool restricts, sunindextype p) {
  return restricts ? 2 * p - RESTRICTION_TAPS / 2 : p / 2 - PROLONGATION_TAPS / 2;
}

ENTRY_FN sunindextype wrapped(sunindextype p, sunindextype n) {
  while (p < 0 || p >= n) p += p < 0 ? n : -n;
  return p;
}

#endif
