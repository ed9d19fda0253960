#include "integrator.h"

#include <stdlib.h>

#include "grid.h"

typedef struct {
  PyObject base;
  Callbacks callbacks;
  SUNContext context;
  N_Vector window; /* has no entries of its own: it shows a NumPy array to the library */
  PyObject* grid;  /* may be NULL */
  ExtSTS mem;
  ExtSTSStepper stepper;
} Integrator;

static const char* messageOf(Integrator* self) {
  const char* message = "";
  ExtSTS_GetErrorMessage(self->mem, &message);
  return message;
}

static PyObject* finish(Integrator* self, int code, PyObject* exception) {
  return noneOrRaise(code, messageOf(self), exception);
}

/* Releases the view, whose array the caller's arguments keep alive. */
static bool showInWindow(Integrator* self, Py_buffer* view) {
  const bool shown = hasBytes(view, self->callbacks.loans.bytes) && isIdle(&self->callbacks);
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

static Py_ssize_t lengthOf(const Integrator* self) {
  return self->callbacks.loans.bytes / (Py_ssize_t)sizeof(double);
}

/* fd may be a grid, or a matrix's arrays. */
static bool setTerms(Integrator* self, const ModuleState* module, PyObject* const* given) {
  Callbacks* callbacks = &self->callbacks;
  if (Py_IS_TYPE(given[FD], (PyTypeObject*)module->grid_type)) {
    self->grid = Py_NewRef(given[FD]);
  } else if (PyTuple_Check(given[FD])) {
    callbacks->fd = createMatrix(given[FD], lengthOf(self), self->context);
  } else {
    callbacks->is_all_python = setCallback(&callbacks->of[FD], given[FD]);
  }
  for (int i = FE; i <= RADIUS && !PyErr_Occurred(); i++) setCallback(&callbacks->of[i], given[i]);
  for (int i = FD; i <= FI; i++) callbacks->is_all_python &= !callbacks->of[i].compiled;
  return !PyErr_Occurred();
}

static bool createLibrary(Integrator* self, double t0, Py_buffer* y0) {
  const Callback* of = self->callbacks.of;
  const ARKRhsFn fe = of[FE].object ? callFe : NULL, fi = of[FI].object ? callFi : NULL;
  self->window = createWindow(y0->len, y0->buf, self->context);
  if (!self->window) return false;
  self->mem = self->grid ? ExtSTS_CreateOnGrid(((Grid*)self->grid)->grid, fe, fi, t0, self->window,
                                               self->context)
                         : ExtSTS_Create(callFd, fe, fi, t0, self->window, self->context);
  self->callbacks.mem = self->mem;
  return self->mem && !ExtSTS_SetUserData(self->mem, &self->callbacks) &&
         !ExtSTS_GetStepper(self->mem, &self->stepper) &&
         (!of[RADIUS].object || !ExtSTSStepper_SetDomEigFn(self->stepper, callRadius));
}

static PyObject* create(PyTypeObject* type, PyObject* args, PyObject* keywords) {
  (void)keywords;
  double t0 = 0;
  Py_buffer y0;
  PyObject* given[RADIUS + 1];
  if (!PyArg_ParseTuple(args, "dy*OOOO", &t0, &y0, &given[FD], &given[FE], &given[FI],
                        &given[RADIUS])) {
    return NULL;
  }
  const ModuleState* module = PyType_GetModuleState(type);
  Integrator* self = (Integrator*)PyType_GenericAlloc(type, 0);
  if (self) self->callbacks.loans = (Loans){module->loan_type, .bytes = y0.len};
  const bool made = self && createContext(module, &self->context) &&
                    setTerms(self, module, given) && createLibrary(self, t0, &y0);
  PyBuffer_Release(&y0);
  if (made) return &self->base;
  Py_XDECREF((PyObject*)self);
  return PyErr_Occurred() ? NULL : PyErr_NoMemory();
}

/* As with a tuple, any cycle passes through some mutable object, so there is nothing to clear. */
static int traverse(Integrator* self, visitproc visit, void* arg) {
  for (int i = 0; i < CALLBACKS; i++) Py_VISIT(self->callbacks.of[i].object);
  Py_VISIT(self->grid);
  Py_VISIT(Py_TYPE(&self->base));
  return 0;
}

static void destroy(Integrator* self) {
  PyTypeObject* type = Py_TYPE(&self->base);
  PyObject_GC_UnTrack(self);
  ExtSTS_Free(&self->mem);
  if (self->window) N_VDestroy(self->window);
  if (self->callbacks.fd) SUNMatDestroy(self->callbacks.fd);
  if (self->callbacks.jacobian) SUNMatDestroy(self->callbacks.jacobian);
  if (self->context) SUNContext_Free(&self->context);
  for (int i = 0; i < 2; i++) freeEntries(self->callbacks.loans.spares[i]);
  Py_XDECREF(self->grid);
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
    return finish(self, function(self->object, value), PyExc_ValueError);                  \
  }

SETTER(setStopTime, double, "d", ExtSTS_SetStopTime, mem)
SETTER(setFirstStep, double, "d", ExtSTS_SetInitStep, mem)
SETTER(setMinStep, double, "d", ExtSTS_SetMinStep, mem)
SETTER(setMaxStep, double, "d", ExtSTS_SetMaxStep, mem)
SETTER(setFixedStep, double, "d", ExtSTS_SetFixedStep, mem)
SETTER(setTable, const char*, "s", ExtSTS_SetTableName, mem)
SETTER(setMaxSteps, long, "l", ExtSTS_SetMaxNumSteps, mem)
SETTER(setStsMethod, const char*, "s", ExtSTSStepper_SetMethodName, stepper)
SETTER(setSpectralRadius, double, "d", ExtSTSStepper_SetSpectralRadius, stepper)
SETTER(setMaxStages, int, "i", ExtSTSStepper_SetMaxStages, stepper)

static PyObject* setTolerances(Integrator* self, PyObject* args) {
  double rtol = 0, atol = 0;
  if (!PyArg_ParseTuple(args, "dd", &rtol, &atol) || !isIdle(&self->callbacks)) return NULL;
  return finish(self, ExtSTS_SetTolerances(self->mem, rtol, atol), PyExc_ValueError);
}

static PyObject* setVectorTolerances(Integrator* self, PyObject* args) {
  double rtol = 0;
  if (!parse(self, args, "dy*", &rtol)) return NULL;
  const int code = ExtSTS_SetVectorTolerances(self->mem, rtol, self->window);
  return finish(self, code, PyExc_ValueError);
}

static PyObject* setConstraints(Integrator* self, PyObject* args) {
  Py_buffer view;
  if (!PyArg_ParseTuple(args, "y*", &view) || !showInWindow(self, &view)) return NULL;
  return finish(self, ExtSTS_SetConstraints(self->mem, self->window), PyExc_ValueError);
}

static PyObject* setTermCosts(Integrator* self, PyObject* args) {
  double fd = 0, fe = 0, fi = 0;
  if (!PyArg_ParseTuple(args, "ddd", &fd, &fe, &fi) || !isIdle(&self->callbacks)) return NULL;
  return finish(self, ExtSTS_SetTermCosts(self->mem, fd, fe, fi), PyExc_ValueError);
}

/* These two take their callback once. */
static PyObject* setBlocks(Integrator* self, PyObject* args) {
  Callbacks* callbacks = &self->callbacks;
  int size = 0, layout = 0;
  PyObject* jac = NULL;
  if (!PyArg_ParseTuple(args, "iiO", &size, &layout, &jac) || !isIdle(callbacks) ||
      !setCallback(&callbacks->of[BLOCKS], jac))
    return NULL;
  int code = ExtSTS_SetBlockSize(self->mem, size);
  if (code == ARK_SUCCESS) callbacks->block_size = size;
  if (code == ARK_SUCCESS) code = ExtSTS_SetBlockLayout(self->mem, layout);
  if (code == ARK_SUCCESS && jac != Py_None) code = ExtSTS_SetBlockJacFn(self->mem, callBlocks);
  return finish(self, code, PyExc_ValueError);
}

static PyObject* setJacobian(Integrator* self, PyObject* args) {
  Callbacks* callbacks = &self->callbacks;
  PyObject *arrays = NULL, *jac = NULL;
  int has_values = 0;
  if (!PyArg_ParseTuple(args, "O!pO", &PyTuple_Type, &arrays, &has_values, &jac) ||
      !isIdle(callbacks) || !setCallback(&callbacks->of[JACOBIAN], jac))
    return NULL;
  callbacks->jacobian = createMatrix(arrays, lengthOf(self), self->context);
  if (!callbacks->jacobian) return NULL;
  const int code = ExtSTSStepper_SetSparsity(self->stepper, callbacks->jacobian);
  return finish(
      self, code ? code : ExtSTSStepper_SetJacFn(self->stepper, has_values ? callJacobian : NULL),
      PyExc_ValueError);
}

static PyObject* setBandwidth(Integrator* self, PyObject* args) {
  Py_ssize_t upper = 0, lower = 0;
  if (!PyArg_ParseTuple(args, "nn", &upper, &lower) || !isIdle(&self->callbacks)) return NULL;
  return finish(self, ExtSTSStepper_SetBandwidth(self->stepper, upper, lower), PyExc_ValueError);
}

static PyObject* setMass(Integrator* self, PyObject* args) {
  PyObject* arrays = NULL;
  int fe = 0, fi = 0;
  if (!PyArg_ParseTuple(args, "O!pp", &PyTuple_Type, &arrays, &fe, &fi) ||
      !isIdle(&self->callbacks))
    return NULL;
  SUNMatrix matrix = createMatrix(arrays, lengthOf(self), self->context);
  if (!matrix) return NULL;
  const int code = ExtSTS_SetMassMatrix(self->mem, matrix);
  SUNMatDestroy(matrix);
  return finish(self, code ? code : ExtSTS_SetNodalTerms(self->mem, fe, fi), PyExc_ValueError);
}

/* ---- Stepping ---- */

static PyObject* reset(Integrator* self, PyObject* args) {
  double t = 0;
  if (!parse(self, args, "dy*", &t)) return NULL;
  return finish(self, ExtSTS_Reset(self->mem, t, self->window), PyExc_ValueError);
}

static PyObject* step(Integrator* self, PyObject* args) {
  double towards = 0, t = 0;
  if (!parse(self, args, "dw*", &towards) || !enterLibrary(&self->callbacks)) return NULL;
  const int code = ExtSTS_Evolve(self->mem, towards, self->window, &t, ARK_ONE_STEP);
  if (!leaveLibrary(&self->callbacks)) return NULL;
  if (code == ARK_MEM_FAIL) return finish(self, code, PyExc_MemoryError);
  return code < 0 ? messageObject(messageOf(self)) : PyFloat_FromDouble(t);
}

static PyObject* secondDerivative(Integrator* self, PyObject* args) {
  double t = 0;
  if (!parse(self, args, "dw*", &t) || !enterLibrary(&self->callbacks)) return NULL;
  const int code = ExtSTS_GetDky(self->mem, t, 2, self->window);
  return leaveLibrary(&self->callbacks) ? finish(self, code, PyExc_RuntimeError) : NULL;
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
  long of_fd[2] = {0, 0};
  ExtSTSStepper_GetNumJacEvals(self->stepper, &of_fd[0]);
  ExtSTSStepper_GetNumLinSolvSetups(self->stepper, &of_fd[1]);
  return Py_BuildValue("llll", steps, fd + fe + fi - quotients, jacobians + of_fd[0],
                       factorings + of_fd[1]);
}

static PyObject* statistics(Integrator* self, PyObject* no_args) {
  (void)no_args;
  if (!isIdle(&self->callbacks)) return NULL;
  char* text = NULL;
  size_t length = 0;
  FILE* file = open_memstream(&text, &length);
  const bool written = file && !ExtSTS_PrintAllStats(self->mem, file, SUN_OUTPUTFORMAT_CSV);
  PyObject* line = file && !fclose(file) && written ? PyUnicode_FromString(text) : PyErr_NoMemory();
  free(text);
  return line;
}

static PyMethodDef methods[] = {METHOD("set_stop_time", setStopTime),
                                METHOD("set_first_step", setFirstStep),
                                METHOD("set_min_step", setMinStep),
                                METHOD("set_max_step", setMaxStep),
                                METHOD("set_fixed_step", setFixedStep),
                                METHOD("set_table", setTable),
                                METHOD("set_max_steps", setMaxSteps),
                                METHOD("set_constraints", setConstraints),
                                METHOD("set_term_costs", setTermCosts),
                                METHOD("set_blocks", setBlocks),
                                METHOD("set_jacobian", setJacobian),
                                METHOD("set_bandwidth", setBandwidth),
                                METHOD("set_mass", setMass),
                                METHOD("set_sts_method", setStsMethod),
                                METHOD("set_spectral_radius", setSpectralRadius),
                                METHOD("set_max_stages", setMaxStages),
                                METHOD("set_tolerances", setTolerances),
                                METHOD("set_vector_tolerances", setVectorTolerances),
                                METHOD("reset", reset),
                                METHOD("step", step),
                                METHOD("second_derivative", secondDerivative),
                                {"counts", (PyCFunction)counts, METH_NOARGS, NULL},
                                {"statistics", (PyCFunction)statistics, METH_NOARGS, NULL},
                                {NULL, NULL, 0, NULL}};

static PyType_Slot slots[] = {{Py_tp_new, create},
                              {Py_tp_traverse, traverse},
                              {Py_tp_dealloc, destroy},
                              {Py_tp_methods, methods},
                              {0, NULL}};

PyType_Spec integrator_spec = {"arkode_extsts._native.Integrator", sizeof(Integrator), 0,
                               Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC, slots};
