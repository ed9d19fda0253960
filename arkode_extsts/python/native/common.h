/* What the module's types share. */
#ifndef EXTSTS_PYTHON_COMMON_H
#define EXTSTS_PYTHON_COMMON_H

#include "loan.h" /* first, as it brings Python.h */
/* Then the rest. */
#include <arkode_extsts/grid.h>
#include <string.h>
#include <sundials/sundials_logger.h>

typedef struct {
  PyObject *loan_type, *grid_type;
  SUNLogger silent_logger; /* NULL before SUNDIALS 7, where the library writes to stderr itself */
} ModuleState;

#if SUNDIALS_VERSION_MAJOR < 7
#define SUN_COMM_NULL NULL
#endif

#define METHOD(name, function) \
  { name, (PyCFunction)(function), METH_VARARGS, NULL }

static inline bool createContext(const ModuleState* module, SUNContext* context) {
  if (SUNContext_Create(SUN_COMM_NULL, context)) return false;
  /* sundials4py's build would time every vector operation. */
  SUNContext_SetProfiler(*context, NULL);
  return !module->silent_logger || !SUNContext_SetLogger(*context, module->silent_logger);
}

/* A message of the library's, without the name of the C function that it starts with. */
static inline PyObject* messageObject(const char* message) {
  const size_t name = strcspn(message, " ");
  const bool named = name > 0 && message[name - 1] == ':' && message[name];
  return PyUnicode_FromFormat("%s", message + (named ? name + 1 : 0));
}

static inline PyObject* noneOrRaise(int code, const char* text, PyObject* exception) {
  if (PyErr_Occurred()) return NULL;
  if (code >= 0) return Py_NewRef(Py_None); /* 3.12's Py_RETURN_NONE is wrong on 3.11 */
  PyObject* message = messageObject(text);
  if (message) PyErr_SetObject(code == ARK_MEM_FAIL ? PyExc_MemoryError : exception, message);
  Py_XDECREF(message);
  return NULL;
}

/* These two raise ValueError unless the bytes are as many. */
static inline bool hasBytes(const Py_buffer* view, Py_ssize_t bytes) {
  if (view->len != bytes)
    PyErr_Format(PyExc_ValueError, "An array has %zd bytes in place of %zd.", view->len, bytes);
  return view->len == bytes;
}

static inline void copyResult(PyObject* result, double* out, Py_ssize_t bytes) {
  Py_buffer view;
  if (PyObject_GetBuffer(result, &view, PyBUF_SIMPLE) < 0) return;
  if (hasBytes(&view, bytes)) memcpy(out, view.buf, bytes);
  PyBuffer_Release(&view);
}

#endif
