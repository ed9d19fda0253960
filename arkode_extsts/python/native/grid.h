/* An ExtSTSGrid as a Python type. _native.pyi describes its methods. */
#ifndef EXTSTS_PYTHON_GRID_H
#define EXTSTS_PYTHON_GRID_H

#include "common.h" /* first, as it brings Python.h */

typedef struct {
  PyObject base;
  SUNContext context;
  ExtSTSGrid grid;
  Py_ssize_t cells[3], cell_count, bytes; /* the last of a state */
  N_Vector windows[2];
  PyObject* walls; /* a list that keeps their callbacks alive */
} Grid;

extern PyType_Spec grid_spec;

#endif
