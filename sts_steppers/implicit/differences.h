/* A sparse Jacobian from differences. Columns that share no row have one colour, and one call. */
#ifndef EXTSTS_DIFFERENCES_H
#define EXTSTS_DIFFERENCES_H

#include "support/linear/sparse.h"
#include "support/terms.h"

/* The owner makes the matrix; the rest starts as all zero. */
typedef struct {
  Sparse matrix;
  int colours;
  int *columns, *first; /* those of colour c are columns[first[c]], ..., before first[c + 1] */
} Coloured;

void extstsFreeColoured(Coloured* jacobian);

/* False if memory runs out. It may be coloured already. */
bool extstsColour(Coloured* jacobian);

/* In the place of a term: the product with the mass matrix. */
enum { MASS_PRODUCT = -1 };

/* Of the term as the user gives it, whose value at (t, y) is f, by these increments. */
int extstsTakeDifferences(Coloured* jacobian, Workspace* work, int term, sunrealtype t, N_Vector y,
                          N_Vector f, N_Vector increments);

#endif
