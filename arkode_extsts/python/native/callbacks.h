/* The library's callbacks, which pass on to Python functions or to compiled ones. */
#ifndef EXTSTS_PYTHON_CALLBACKS_H
#define EXTSTS_PYTHON_CALLBACKS_H

#include "matrix.h" /* first, as it brings Python.h */

typedef int (*CompiledFn)(double t, const double* y, double* ydot, Py_ssize_t n, void* args);

enum { FD, FE, FI, RADIUS, JACOBIAN, BLOCKS, CALLBACKS };

typedef struct {
  PyObject* object;    /* takes t and loans, or else owns the two pointers below */
  CompiledFn compiled; /* NULL for a Python function */
  void* args;
  bool checked;
} Callback;

/* The library's user data. */
typedef struct {
  Callback of[CALLBACKS];
  SUNMatrix fd, jacobian; /* may be NULL; the second has the pattern, if not the values */
  ExtSTS mem;
  int block_size;
  bool is_all_python;
  Loans loans;
  bool busy, raised;
  PyThreadState* thread; /* while the GIL is released */
  double next_look_for_signals;
} Callbacks;

/* Takes None, a Python function, or an object with the addresses `function` and `args`. */
bool setCallback(Callback* callback, PyObject* object);

/* These two go round each call of the library that may run callbacks, and release the GIL in
 * between. They return false with an exception: the library is in use, or a callback raised it. */
bool enterLibrary(Callbacks* callbacks);
bool leaveLibrary(Callbacks* callbacks);

/* Raises RuntimeError between those two. */
bool isIdle(const Callbacks* callbacks);

int callFd(double t, N_Vector y, N_Vector ydot, void* data);
int callFe(double t, N_Vector y, N_Vector ydot, void* callbacks);
int callFi(double t, N_Vector y, N_Vector ydot, void* callbacks);
int callRadius(double t, N_Vector y, N_Vector fn, double* real, double* imaginary, void* callbacks,
               N_Vector temp1, N_Vector temp2, N_Vector temp3);
int callJacobian(double t, N_Vector y, N_Vector fy, SUNMatrix jacobian, void* data, N_Vector temp1,
                 N_Vector temp2, N_Vector temp3);
int callBlocks(double t, N_Vector y, N_Vector fy, double* blocks, void* data);

#endif
