/* Serial vectors whose entries can be handed over to Python. None of this needs the GIL. */
#ifndef EXTSTS_PYTHON_VECTOR_H
#define EXTSTS_PYTHON_VECTOR_H

#include <nvector/nvector_serial.h>
#include <stddef.h>

#ifndef SUNDIALS_DOUBLE_PRECISION
#error "The Python module needs a SUNDIALS of double precision"
#endif

/* NULL if memory runs out. */
double* allocateEntries(size_t bytes);
void freeEntries(double* entries);

/* A vector that borrows entries. Its clones own theirs, which come from allocateEntries. */
N_Vector createWindow(size_t bytes, double* entries, SUNContext context);

#endif
