#include "callbacks.h"

#include <float.h>
#include <stdint.h>
#include <string.h>
#include <time.h>

/* Winning the GIL back from a busy thread takes milliseconds, which the arithmetic between two
 * Python callbacks on fewer unknowns does not repay. NumPy draws the same line. */
static const Py_ssize_t fewest_bytes_to_release_gil = 500 * sizeof(double);

static const double seconds_between_looks_for_signals = 0.25;

/* A NaN that no arithmetic gives. */
static const uint64_t unset = 0x7ff8dead0000beefU;

static void* addressIn(PyObject* object, const char* name) {
  PyObject* number = PyObject_GetAttrString(object, name);
  void* address = number ? PyLong_AsVoidPtr(number) : NULL;
  Py_XDECREF(number);
  return address;
}

bool setCallback(Callback* callback, PyObject* object) {
  if (object == Py_None) return true;
  callback->object = Py_NewRef(object);
  if (PyCallable_Check(object)) return true;
  callback->compiled = (CompiledFn)addressIn(object, "function");
  if (!PyErr_Occurred()) callback->args = addressIn(object, "args");
  return !PyErr_Occurred();
}

/* ---- The GIL ---- */

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void resumeLibrary(Callbacks* callbacks) {
  callbacks->raised = PyErr_Occurred() != NULL;
  if (callbacks->loans.bytes >= fewest_bytes_to_release_gil || !callbacks->is_all_python)
    callbacks->thread = PyEval_SaveThread();
}

static void resumePython(Callbacks* callbacks) {
  if (callbacks->thread) PyEval_RestoreThread(callbacks->thread);
  callbacks->thread = NULL;
}

bool isIdle(const Callbacks* callbacks) {
  if (callbacks->busy) {
    PyErr_SetString(PyExc_RuntimeError,
                    "The solver is in the middle of a step: another thread or one of its own "
                    "callbacks cannot use it.");
  }
  return !callbacks->busy;
}

bool enterLibrary(Callbacks* callbacks) {
  if (!isIdle(callbacks) || !reserveSpare(&callbacks->loans, false)) return false;
  callbacks->busy = true;
  callbacks->next_look_for_signals = now() + seconds_between_looks_for_signals;
  resumeLibrary(callbacks);
  return true;
}

bool leaveLibrary(Callbacks* callbacks) {
  resumePython(callbacks);
  callbacks->busy = false;
  return !PyErr_Occurred();
}

/* ---- Python functions ---- */

/* A term fills ydot, and any other callback returns what goes to out. */
static int callPython(Callbacks* callbacks, int which, double t, N_Vector y, N_Vector ydot,
                      double* out, Py_ssize_t bytes) {
  if (callbacks->raised) return -1;
  resumePython(callbacks);
  Loans* loans = &callbacks->loans;
  PyObject* loan = PyErr_Occurred() ? NULL : beginLoan(loans, y, false);
  PyObject* place = loan && ydot ? beginLoan(loans, ydot, true) : NULL;
  if (!PyErr_Occurred()) {
    PyObject* result =
        PyObject_CallFunction(callbacks->of[which].object, ydot ? "dOO" : "dO", t, loan, place);
    if (result && out) copyResult(result, out, bytes);
    if (result == Py_True) ExtSTS_SetTermRoundoff(callbacks->mem, FLT_EPSILON);
    Py_XDECREF(result); /* before the loan ends, as it may be a view of y */
  }
  if (place) endLoan(loans, place, ydot);
  if (loan) endLoan(loans, loan, y);
  if (!PyErr_Occurred()) reserveSpare(loans, false); /* for a compiled term's first call */
  resumeLibrary(callbacks);
  return callbacks->raised ? -1 : 0;
}

/* ---- Compiled functions ---- */

/* Python looks for signals between steps, but one step on a large grid can take minutes. */
static void lookForSignals(Callbacks* callbacks) {
  if (callbacks->raised || now() < callbacks->next_look_for_signals) return;
  resumePython(callbacks);
  PyErr_CheckSignals();
  resumeLibrary(callbacks);
  callbacks->next_look_for_signals = now() + seconds_between_looks_for_signals;
}

static int refuse(Callbacks* callbacks, int which, const char* format, Py_ssize_t index) {
  resumePython(callbacks);
  PyErr_Format(PyExc_RuntimeError, format, callbacks->of[which].object, index);
  resumeLibrary(callbacks);
  return -1;
}

static bool sameBits(const void* a, const void* b) { return memcmp(a, b, sizeof(double)) == 0; }

/* The first call is checked in full. Later only the last entry of ydot is, which costs nothing and
 * shows up an exception: numba, ctypes and cffi print it and return 0. */
static int callCompiled(Callbacks* callbacks, int which, double t, const double* y, double* ydot) {
  lookForSignals(callbacks);
  if (callbacks->raised) return -1;
  Callback* callback = &callbacks->of[which];
  Loans* loans = &callbacks->loans;
  const Py_ssize_t n = loans->bytes / (Py_ssize_t)sizeof(double);
  const Py_ssize_t first = callback->checked ? n - 1 : 0;
  const double* input = callback->checked ? y : memcpy(loans->spares[0], y, loans->bytes);
  for (Py_ssize_t i = first; i < n; i++) memcpy(&ydot[i], &unset, sizeof unset);

  const int flag = callback->compiled(t, input, ydot, n, callback->args);
  if (flag != 0) return flag;
  for (Py_ssize_t i = first; i < n; i++) {
    if (!sameBits(&input[i], &y[i])) {
      return refuse(callbacks, which, "The compiled `%S` changed y[%zd], which is read-only.", i);
    }
    if (sameBits(&ydot[i], &unset)) {
      return refuse(callbacks, which, "The compiled `%S` raised, or left ydot[%zd] unset.", i);
    }
  }
  callback->checked = true;
  return 0;
}

/* ---- What the library calls ---- */

static int callTerm(Callbacks* callbacks, int which, double t, N_Vector y, N_Vector ydot) {
  if (callbacks->of[which].compiled) {
    return callCompiled(callbacks, which, t, NV_DATA_S(y), NV_DATA_S(ydot));
  }
  return callPython(callbacks, which, t, y, ydot, NULL, 0);
}

int callFd(double t, N_Vector y, N_Vector ydot, void* data) {
  Callbacks* callbacks = data;
  if (!callbacks->fd) return callTerm(callbacks, FD, t, y, ydot);
  lookForSignals(callbacks);
  return callbacks->raised || SUNMatMatvec(callbacks->fd, y, ydot) ? -1 : 0;
}

int callFe(double t, N_Vector y, N_Vector ydot, void* callbacks) {
  return callTerm(callbacks, FE, t, y, ydot);
}

int callFi(double t, N_Vector y, N_Vector ydot, void* callbacks) {
  return callTerm(callbacks, FI, t, y, ydot);
}

int callRadius(double t, N_Vector y, N_Vector fn, double* real, double* imaginary, void* callbacks,
               N_Vector temp1, N_Vector temp2, N_Vector temp3) {
  (void)fn, (void)temp1, (void)temp2, (void)temp3;
  double radius = 0;
  const int flag = callPython(callbacks, RADIUS, t, y, NULL, &radius, sizeof radius);
  *real = -radius;
  *imaginary = 0;
  return flag;
}

int callJacobian(double t, N_Vector y, N_Vector fy, SUNMatrix jacobian, void* data, N_Vector temp1,
                 N_Vector temp2, N_Vector temp3) {
  (void)fy, (void)temp1, (void)temp2, (void)temp3;
  Callbacks* callbacks = data;
  if (SUNMatCopy(callbacks->jacobian, jacobian)) return -1;
  if (!callbacks->of[JACOBIAN].object) return 0;
  return callPython(callbacks, JACOBIAN, t, y, NULL, SM_DATA_S(jacobian),
                    SM_NNZ_S(callbacks->jacobian) * (Py_ssize_t)sizeof(double));
}

int callBlocks(double t, N_Vector y, N_Vector fy, double* blocks, void* data) {
  (void)fy;
  Callbacks* callbacks = data;
  return callPython(callbacks, BLOCKS, t, y, NULL, blocks,
                    callbacks->loans.bytes * callbacks->block_size);
}
