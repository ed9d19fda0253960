/* Square matrices on the host, by columns, and their way to and from a SUNMatrix. */
#ifndef EXTSTS_SPARSE_H
#define EXTSTS_SPARSE_H

#include <sundials/sundials_matrix.h>

#include "support/vectors/space.h"

/* The rows of a column rise, and include the diagonal. All zero is no matrix. */
typedef struct {
  int n;
  int *start, *row;
  sunrealtype* value;
} Sparse;

/* The half widths of a band. */
typedef struct {
  sunindextype upper, lower;
} Widths;

/* Whether it is SUNDIALS' dense, band or sparse matrix. */
bool extstsIsHostMatrix(SUNMatrix matrix);

/* ARK_ILL_INPUT unless it is one of those, of this size and with sound indices. */
int extstsCheckMatrix(SUNMatrix matrix, sunindextype n, Message* why);

/* These return false if memory runs out, or an int cannot count the entries. Only the first, which
 * needs a matrix that passed the check, gives values other than 0. */
bool extstsSparseOfMatrix(Sparse* made, SUNMatrix matrix, sunindextype n);
bool extstsSparseBand(Sparse* made, sunindextype n, Widths widths);
bool extstsSparseBlocks(Sparse* made, sunindextype n, int m, bool in_fields);
bool extstsSparseUnion(Sparse* made, int count, const Sparse* const* parts);

void extstsFreeSparse(Sparse* matrix);

static inline int extstsEntries(const Sparse* matrix) {
  return matrix->start ? matrix->start[matrix->n] : 0;
}

Widths extstsWidthsOf(const Sparse* matrix);

/* Whether its entries lie on a few diagonals, as a stencil's do. */
bool extstsIsStencil(const Sparse* matrix);

/* Both leave out the entries that the target has no place for. A sparse SUNMatrix gets all, unless
 * memory runs out. */
void extstsReadMatrix(SUNMatrix source, Sparse* target);
bool extstsWriteMatrix(const Sparse* source, SUNMatrix target);

/* product += matrix x */
void extstsAddProduct(const Sparse* matrix, const sunrealtype* x, sunrealtype* product);

/* For a space that is one host array. */
void extstsSparseTimes(Space* space, const Sparse* matrix, N_Vector x, N_Vector product);

#endif
