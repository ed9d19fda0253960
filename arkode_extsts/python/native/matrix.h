/* SciPy's sparse matrices as SUNDIALS'. */
#ifndef EXTSTS_PYTHON_MATRIX_H
#define EXTSTS_PYTHON_MATRIX_H

#include "common.h" /* first, as it brings Python.h */
/* Then the rest. */
#include <sunmatrix/sunmatrix_sparse.h>

/* A copy of the tuple (indptr, indices, data) of an n by n CSR matrix, whose indices are int64 and
 * sound. NULL with an exception. */
SUNMatrix createMatrix(PyObject* arrays, Py_ssize_t n, SUNContext context);

#endif
