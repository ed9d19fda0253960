/* The C integrator as a Python type. _native.pyi describes its methods. */
#ifndef EXTSTS_PYTHON_INTEGRATOR_H
#define EXTSTS_PYTHON_INTEGRATOR_H

#include "callbacks.h"
/* After Python.h, which must come first. */
#include <sundials/sundials_logger.h>

/* What all integrators share. */
typedef struct {
  PyObject* loan_type;
  SUNLogger silent_logger; /* NULL before SUNDIALS 7, where the library writes to stderr itself */
} ModuleState;

#if SUNDIALS_VERSION_MAJOR < 7
#define SUN_COMM_NULL NULL
#endif

extern PyType_Spec integrator_spec;

#endif
