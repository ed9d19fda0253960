/* Shows a vector's entries to Python, without a copy. */
#ifndef EXTSTS_PYTHON_LOAN_H
#define EXTSTS_PYTHON_LOAN_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdbool.h>

#include "vector.h"

typedef struct {
  PyObject* type;
  Py_ssize_t bytes;  /* of one vector */
  double* spares[2]; /* replace the entries that Python keeps: of y, and of a result */
} Loans;

extern PyType_Spec loan_spec;

/* Has the spare entries ready, or raises MemoryError. */
bool reserveSpare(Loans* loans, bool is_result);

/* An object with the buffer protocol, or NULL with an exception. Only a result can be written to.
 */
PyObject* beginLoan(Loans* loans, N_Vector y, bool is_result);

/* Drops the reference. If Python still has one, it keeps the memory and y goes on with a copy. */
void endLoan(Loans* loans, PyObject* loan, N_Vector y);

#endif
