#include "matrix.h"

#include <stdint.h>

static void copyIndices(const Py_buffer* from, sunindextype* to) {
  for (size_t i = 0; i < (size_t)from->len / sizeof(int64_t); i++)
    to[i] = (sunindextype)((const int64_t*)from->buf)[i];
}

SUNMatrix createMatrix(PyObject* arrays, Py_ssize_t n, SUNContext context) {
  Py_buffer starts, indices, values;
  if (!PyArg_ParseTuple(arrays, "y*y*y*", &starts, &indices, &values)) return NULL;
  SUNMatrix matrix = NULL;
  if (hasBytes(&starts, (n + 1) * (Py_ssize_t)sizeof(int64_t)) && hasBytes(&indices, values.len)) {
    matrix = SUNSparseMatrix(n, n, values.len / (Py_ssize_t)sizeof(double), CSR_MAT, context);
    if (!matrix) PyErr_NoMemory();
  }
  if (matrix) {
    copyIndices(&starts, SM_INDEXPTRS_S(matrix));
    copyIndices(&indices, SM_INDEXVALS_S(matrix));
    memcpy(SM_DATA_S(matrix), values.buf, values.len);
  }
  PyBuffer_Release(&starts);
  PyBuffer_Release(&indices);
  PyBuffer_Release(&values);
  return matrix;
}
