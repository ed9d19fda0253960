#include "grid.h"

static PyObject* finish(Grid* self, int code) {
  const char* message = "";
  ExtSTSGrid_GetErrorMessage(self->grid, &message);
  return noneOrRaise(code, message, PyExc_ValueError);
}

static bool createLibrary(Grid* self, const ModuleState* module, int dimensions,
                          const double* spacing, int species) {
  const sunindextype cells[] = {self->cells[0], self->cells[1], self->cells[2]};
  if (!createContext(module, &self->context)) return false;
  self->grid = ExtSTSGrid_Create(dimensions, cells, spacing, species, self->context);
  if (!self->grid) return false;
  self->cell_count = cells[0] * cells[1] * cells[2];
  self->bytes = self->cell_count * species * (Py_ssize_t)sizeof(double);
  for (int i = 0; i < 2; i++) self->windows[i] = createWindow(self->bytes, NULL, self->context);
  return self->windows[0] && self->windows[1] &&
         !ExtSTSGrid_SetLayout(self->grid, EXTSTS_LAYOUT_FIELDS);
}

static PyObject* create(PyTypeObject* type, PyObject* args, PyObject* keywords) {
  (void)keywords;
  Grid* self = (Grid*)PyType_GenericAlloc(type, 0);
  if (!self) return NULL;
  int dimensions = 0, species = 0;
  double dx[3];
  Py_ssize_t* n = self->cells;
  self->walls = PyList_New(0);
  if (self->walls && PyArg_ParseTuple(args, "i(nnn)(ddd)i", &dimensions, n, n + 1, n + 2, dx,
                                      dx + 1, dx + 2, &species)) {
    if (createLibrary(self, PyType_GetModuleState(type), dimensions, dx, species))
      return &self->base;
    PyErr_SetString(PyExc_ValueError, "its size, spacing or number of species is out of range");
  }
  Py_DECREF(&self->base);
  return NULL;
}

static int traverse(Grid* self, visitproc visit, void* arg) {
  Py_VISIT(self->walls);
  Py_VISIT(Py_TYPE(&self->base));
  return 0;
}

static void destroy(Grid* self) {
  PyTypeObject* type = Py_TYPE(&self->base);
  PyObject_GC_UnTrack(self);
  ExtSTSGrid_Free(&self->grid);
  for (int i = 0; i < 2; i++) {
    if (self->windows[i]) N_VDestroy(self->windows[i]);
  }
  if (self->context) SUNContext_Free(&self->context);
  Py_XDECREF(self->walls);
  PyObject_GC_Del(self);
  Py_DECREF(type);
}

static PyObject* setPeriodic(Grid* self, PyObject* args) {
  int axis = 0;
  return PyArg_ParseTuple(args, "i", &axis) ? finish(self, ExtSTSGrid_SetPeriodic(self->grid, axis))
                                            : NULL;
}

static PyObject* setDiffusivity(Grid* self, PyObject* args) {
  int species = 0, axis = 0;
  Py_buffer d;
  if (!PyArg_ParseTuple(args, "iiy*", &species, &axis, &d)) return NULL;
  int code = ARK_SUCCESS;
  if (d.len == sizeof(double)) {
    code = ExtSTSGrid_SetAxisDiffusivity(self->grid, species, axis, *(const double*)d.buf);
  } else if (hasBytes(&d, self->cell_count * (Py_ssize_t)sizeof(double))) {
    code = ExtSTSGrid_SetCellDiffusivity(self->grid, species, axis, d.buf);
  }
  PyBuffer_Release(&d);
  return finish(self, code);
}

/* The data is a tuple of the function and the bytes that it gives. An exception stays set, and the
 * flag ends the library's call. */
static int callWall(double t, double* values, void* data) {
  const PyGILState_STATE state = PyGILState_Ensure();
  PyObject* result =
      PyErr_Occurred() ? NULL : PyObject_CallFunction(PyTuple_GetItem(data, 0), "d", t);
  if (result) copyResult(result, values, PyLong_AsSsize_t(PyTuple_GetItem(data, 1)));
  Py_XDECREF(result);
  const int flag = PyErr_Occurred() ? -1 : 0;
  PyGILState_Release(state);
  return flag;
}

static int setWallValues(Grid* self, int species, int axis, int side, PyObject* values) {
  const Py_ssize_t bytes = self->cell_count / self->cells[axis] * (Py_ssize_t)sizeof(double);
  int code = ARK_SUCCESS;
  Py_buffer view;
  if (PyCallable_Check(values)) {
    PyObject* data = Py_BuildValue("On", values, bytes);
    if (data && PyList_Append(self->walls, data) == 0)
      code = ExtSTSGrid_SetWallFn(self->grid, species, axis, side, callWall, data);
    Py_XDECREF(data);
  } else if (PyObject_GetBuffer(values, &view, PyBUF_SIMPLE) == 0) {
    if (hasBytes(&view, bytes))
      code = ExtSTSGrid_SetWallValues(self->grid, species, axis, side, view.buf);
    PyBuffer_Release(&view);
  }
  return code;
}

static PyObject* setWall(Grid* self, PyObject* args) {
  int species = 0, axis = 0, side = 0, holds = 0;
  double transfer = 0;
  PyObject* values = NULL;
  if (!PyArg_ParseTuple(args, "iiipdO", &species, &axis, &side, &holds, &transfer, &values))
    return NULL;
  const int code = !holds ? ExtSTSGrid_SetFlux(self->grid, species, axis, side, 0)
                   : transfer == INFINITY
                       ? ExtSTSGrid_SetDirichlet(self->grid, species, axis, side, 0)
                       : ExtSTSGrid_SetRobin(self->grid, species, axis, side, transfer, 0);
  return finish(self, code ? code : setWallValues(self, species, axis, side, values));
}

static PyObject* apply(Grid* self, PyObject* args) {
  double t = 0;
  Py_buffer views[2];
  if (!PyArg_ParseTuple(args, "dy*w*", &t, views, views + 1)) return NULL;
  int code = ARK_SUCCESS;
  if (hasBytes(views, self->bytes) && hasBytes(views + 1, self->bytes)) {
    for (int i = 0; i < 2; i++) NV_DATA_S(self->windows[i]) = views[i].buf;
    code = ExtSTSGrid_Apply(self->grid, t, self->windows[0], self->windows[1]);
  }
  for (int i = 0; i < 2; i++) PyBuffer_Release(views + i);
  return finish(self, code);
}

static PyMethodDef methods[] = {METHOD("set_periodic", setPeriodic),
                                METHOD("set_diffusivity", setDiffusivity),
                                METHOD("set_wall", setWall),
                                METHOD("apply", apply),
                                {NULL, NULL, 0, NULL}};

static PyType_Slot slots[] = {{Py_tp_new, create},
                              {Py_tp_traverse, traverse},
                              {Py_tp_dealloc, destroy},
                              {Py_tp_methods, methods},
                              {0, NULL}};

PyType_Spec grid_spec = {"arkode_extsts._native.Grid", sizeof(Grid), 0,
                         Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC, slots};
