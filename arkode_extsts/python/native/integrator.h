/* The C integrator as a Python type. _native.pyi describes its methods. */
#ifndef EXTSTS_PYTHON_INTEGRATOR_H
#define EXTSTS_PYTHON_INTEGRATOR_H

#include "callbacks.h"

extern PyType_Spec integrator_spec;

#endif
