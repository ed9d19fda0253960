/* The extension module arkode_extsts._native. */
#include "grid.h"
#include "integrator.h"

/* Messages reach the user as SciPy's do, so the log goes nowhere. One logger serves all solvers,
 * which would otherwise hold a file open each. It lives as long as the process. */
static bool createSilentLogger(SUNLogger* logger) {
#if SUNDIALS_VERSION_MAJOR >= 7
  return !SUNLogger_Create(SUN_COMM_NULL, 0, logger) &&
         !SUNLogger_SetErrorFilename(*logger, "/dev/null") &&
         !SUNLogger_SetWarningFilename(*logger, "/dev/null");
#else
  *logger = NULL;
  return true;
#endif
}

static int fill(PyObject* module) {
  ModuleState* state = PyModule_GetState(module);
  if (!createSilentLogger(&state->silent_logger)) {
    PyErr_SetString(PyExc_OSError, "SUNDIALS could not open /dev/null for its log.");
    return -1;
  }
  state->loan_type = PyType_FromSpec(&loan_spec);
  state->grid_type = state->loan_type ? PyType_FromModuleAndSpec(module, &grid_spec, NULL) : NULL;
  if (PyModule_AddObjectRef(module, "Grid", state->grid_type) ||
      PyModule_AddStringMacro(module, VERSION))
    return -1;
  PyObject* type = PyType_FromModuleAndSpec(module, &integrator_spec, NULL);
  const int failed = PyModule_AddObjectRef(module, "Integrator", type);
  Py_XDECREF(type);
  return failed ? -1 : PyModule_AddStringMacro(module, SUNDIALS_VERSION);
}

static PyModuleDef_Slot slots[] = {{Py_mod_exec, fill}, {0, NULL}};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "arkode_extsts._native",
                                 .m_size = sizeof(ModuleState), .m_slots = slots};

PyMODINIT_FUNC PyInit__native(void) { return PyModuleDef_Init(&definition); }
