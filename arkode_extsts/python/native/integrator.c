#include "integrator.h"

#include <arkode_extsts/integrator.h>
#include <string.h>

typedef struct {
  PyObject base;
  Callbacks callbacks;
  SUNContext context;
  N_Vector window; /* has no entries of its own: it shows a NumPy array to the library */
  ExtSTS mem;
  ExtSTSStepper stepper;
} Integrator;

/* The library's latest message, without the name of the C function that it starts with. */
static PyObject* messageObject(Integrator* self) {
  const char* message = "";
  ExtSTS_GetErrorMessage(self->mem, &message);
  const size_t name = strcspn(message, " ");
  const bool named = name > 0 && message[name - 1] == ':' && message[name];
  return PyUnicode_FromFormat("%s", message + (named ? name + 1 : 0));
}

static PyObject* noneOrRaise(Integrator* self, int code, PyObject* exception) {
  if (PyErr_Occurred()) return NULL;
  if (code >= 0) return Py_NewRef(Py_None); /* 3.12's Py_RETURN_NONE is wrong on 3.11 */
  PyObject* message = messageObject(self);
  if (message) PyErr_SetObject(code == ARK_MEM_FAIL ? PyExc_MemoryError : exception, message);
  Py_XDECREF(message);
  return NULL;
}

/* Releases the view, whose array the caller's arguments keep alive. */
static bool showInWindow(Integrator* self, Py_buffer* view) {
  const bool fits = view->len == self->callbacks.loans.bytes;
  if (!fits) PyErr_SetString(PyExc_ValueError, "The array differs from y in length or type.");
  const bool shown = fits && isIdle(&self->callbacks);
  if (shown) NV_DATA_S(self->window) = view->buf;
  PyBuffer_Release(view);
  return shown;
}

/* For the methods that take a number and an array. */
static bool parse(Integrator* self, PyObject* args, const char* format, double* number) {
  Py_buffer view;
  return PyArg_ParseTuple(args, format, number, &view) && showInWindow(self, &view);
}

/* ---- Life cycle ---- */

static bool createContext(Integrator* self, const ModuleState* module) {
  if (SUNContext_Create(SUN_COMM_NULL, &self->context)) return false;
  /* sundials4py's build would time every vector operation. */
  SUNContext_SetProfiler(self->context, NULL);
  return !module->silent_logger || !SUNContext_SetLogger(self->context, module->silent_logger);
}

static bool createLibrary(Integrator* self, const ModuleState* module, double t0, Py_buffer* y0) {
  const Callback* of = self->callbacks.of;
  if (!createContext(self, module)) return false;
  self->window = createWindow(y0->len, y0->buf, self->context);
  if (!self->window) return false;
  self->mem = ExtSTS_Create(callFd, of[FE].object ? callFe : NULL, of[FI].object ? callFi : NULL,
                            t0, self->window, self->context);
  return self->mem && !ExtSTS_SetUserData(self->mem, &self->callbacks) &&
         !ExtSTS_GetStepper(self->mem, &self->stepper) &&
         (!of[RADIUS].object || !ExtSTSStepper_SetDomEigFn(self->stepper, callRadius));
}

static PyObject* create(PyTypeObject* type, PyObject* args, PyObject* keywords) {
  (void)keywords;
  double t0 = 0;
  Py_buffer y0;
  PyObject* given[CALLBACKS];
  if (!PyArg_ParseTuple(args, "dy*OOOO", &t0, &y0, &given[FD], &given[FE], &given[FI],
                        &given[RADIUS])) {
    return NULL;
  }
  const ModuleState* module = PyType_GetModuleState(type);
  Integrator* self = (Integrator*)PyType_GenericAlloc(type, 0);
  bool made = self != NULL;
  if (made) self->callbacks.loans = (Loans){module->loan_type, y0.len, NULL};
  for (int i = 0; made && i < CALLBACKS; i++) made = setCallback(&self->callbacks.of[i], given[i]);
  if (made && !createLibrary(self, module, t0, &y0)) made = PyErr_NoMemory() != NULL;
  PyBuffer_Release(&y0);
  if (made) return &self->base;
  Py_XDECREF((PyObject*)self);
  return NULL;
}

/* As with a tuple, any cycle passes through some mutable object, so there is nothing to clear. */
static int traverse(Integrator* self, visitproc visit, void* arg) {
  for (int i = 0; i < CALLBACKS; i++) Py_VISIT(self->callbacks.of[i].object);
  Py_VISIT(Py_TYPE(&self->base));
  return 0;
}

static void destroy(Integrator* self) {
  PyTypeObject* type = Py_TYPE(&self->base);
  PyObject_GC_UnTrack(self);
  ExtSTS_Free(&self->mem);
  if (self->window) N_VDestroy(self->window);
  if (self->context) SUNContext_Free(&self->context);
  freeEntries(self->callbacks.loans.spare);
  for (int i = 0; i < CALLBACKS; i++) Py_XDECREF(self->callbacks.of[i].object);
  PyObject_GC_Del(self);
  Py_DECREF(type);
}

/* ---- Options ---- */

/* Defines a method that passes its one argument to a function of the library. */
#define SETTER(method, type, format, function, object)                                     \
  static PyObject* method(Integrator* self, PyObject* args) {                              \
    type value = 0;                                                                        \
    if (!PyArg_ParseTuple(args, format, &value) || !isIdle(&self->callbacks)) return NULL; \
    return noneOrRaise(self, function(self->object, value), PyExc_ValueError);             \
  }

SETTER(setStopTime, double, "d", ExtSTS_SetStopTime, mem)
SETTER(setFirstStep, double, "d", ExtSTS_SetInitStep, mem)
SETTER(setMinStep, double, "d", ExtSTS_SetMinStep, mem)
SETTER(setMaxStep, double, "d", ExtSTS_SetMaxStep, mem)
SETTER(setFixedStep, double, "d", ExtSTS_SetFixedStep, mem)
SETTER(setTable, const char*, "s", ExtSTS_SetTableName, mem)
SETTER(setBlockSize, int, "i", ExtSTS_SetBlockSize, mem)
SETTER(setBlockLayout, int, "i", ExtSTS_SetBlockLayout, mem)
SETTER(setStsMethod, const char*, "s", ExtSTSStepper_SetMethodName, stepper)
SETTER(setSpectralRadius, double, "d", ExtSTSStepper_SetSpectralRadius, stepper)
SETTER(setMaxStages, int, "i", ExtSTSStepper_SetMaxStages, stepper)

static PyObject* setTolerances(Integrator* self, PyObject* args) {
  double rtol = 0, atol = 0;
  if (!PyArg_ParseTuple(args, "dd", &rtol, &atol) || !isIdle(&self->callbacks)) return NULL;
  return noneOrRaise(self, ExtSTS_SetTolerances(self->mem, rtol, atol), PyExc_ValueError);
}

static PyObject* setVectorTolerances(Integrator* self, PyObject* args) {
  double rtol = 0;
  if (!parse(self, args, "dy*", &rtol)) return NULL;
  const int code = ExtSTS_SetVectorTolerances(self->mem, rtol, self->window);
  return noneOrRaise(self, code, PyExc_ValueError);
}

/* ---- Stepping ---- */

static PyObject* reset(Integrator* self, PyObject* args) {
  double t = 0;
  if (!parse(self, args, "dy*", &t)) return NULL;
  return noneOrRaise(self, ExtSTS_Reset(self->mem, t, self->window), PyExc_ValueError);
}

static PyObject* step(Integrator* self, PyObject* args) {
  double towards = 0, t = 0;
  if (!parse(self, args, "dw*", &towards) || !enterLibrary(&self->callbacks)) return NULL;
  const int code = ExtSTS_Evolve(self->mem, towards, self->window, &t, ARK_ONE_STEP);
  if (!leaveLibrary(&self->callbacks)) return NULL;
  if (code == ARK_MEM_FAIL) return noneOrRaise(self, code, PyExc_MemoryError);
  return code < 0 ? messageObject(self) : PyFloat_FromDouble(t);
}

static PyObject* secondDerivative(Integrator* self, PyObject* args) {
  double t = 0;
  if (!parse(self, args, "dw*", &t) || !enterLibrary(&self->callbacks)) return NULL;
  const int code = ExtSTS_GetDky(self->mem, t, 2, self->window);
  return leaveLibrary(&self->callbacks) ? noneOrRaise(self, code, PyExc_RuntimeError) : NULL;
}

static PyObject* counts(Integrator* self, PyObject* no_args) {
  (void)no_args;
  if (!isIdle(&self->callbacks)) return NULL;
  long steps = 0, fd = 0, fe = 0, fi = 0, quotients = 0, jacobians = 0, factorings = 0;
  ExtSTS_GetNumSteps(self->mem, &steps);
  ExtSTS_GetNumRhsEvals(self->mem, &fd, &fe, &fi);
  ExtSTS_GetNumLinRhsEvals(self->mem, &quotients);
  ExtSTS_GetNumJacEvals(self->mem, &jacobians);
  if (jacobians > 0) ExtSTS_GetNumLinSolvSetups(self->mem, &factorings);
  return Py_BuildValue("llll", steps, fd + fe + fi - quotients, jacobians, factorings);
}

#define METHOD(name, function) \
  { name, (PyCFunction)(function), METH_VARARGS, NULL }

static PyMethodDef methods[] = {METHOD("set_stop_time", setStopTime),
                                METHOD("set_first_step", setFirstStep),
                                METHOD("set_min_step", setMinStep),
                                METHOD("set_max_step", setMaxStep),
                                METHOD("set_fixed_step", setFixedStep),
                                METHOD("set_table", setTable),
                                METHOD("set_block_size", setBlockSize),
                                METHOD("set_block_layout", setBlockLayout),
                                METHOD("set_sts_method", setStsMethod),
                                METHOD("set_spectral_radius", setSpectralRadius),
                                METHOD("set_max_stages", setMaxStages),
                                METHOD("set_tolerances", setTolerances),
                                METHOD("set_vector_tolerances", setVectorTolerances),
                                METHOD("reset", reset),
                                METHOD("step", step),
                                METHOD("second_derivative", secondDerivative),
                                {"counts", (PyCFunction)counts, METH_NOARGS, NULL},
                                {NULL, NULL, 0, NULL}};

static PyType_Slot slots[] = {{Py_tp_new, create},
                              {Py_tp_traverse, traverse},
                              {Py_tp_dealloc, destroy},
                              {Py_tp_methods, methods},
                              {0, NULL}};

PyType_Spec integrator_spec = {"arkode_extsts._native.Integrator", sizeof(Integrator), 0,
                               Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC, slots};
