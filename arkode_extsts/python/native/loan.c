#include "loan.h"

#include <string.h>

typedef struct {
  PyObject base;
  double* entries;
  Py_ssize_t bytes;
  bool owns_entries, is_result;
} Loan;

static int getBuffer(Loan* loan, Py_buffer* view, int flags) {
  return PyBuffer_FillInfo(view, &loan->base, loan->entries, loan->bytes, !loan->is_result, flags);
}

static void destroy(Loan* loan) {
  PyTypeObject* type = Py_TYPE(&loan->base);
  if (loan->owns_entries) freeEntries(loan->entries);
  PyObject_Free(loan);
  Py_DECREF(type);
}

static PyType_Slot slots[] = {{Py_bf_getbuffer, getBuffer}, {Py_tp_dealloc, destroy}, {0, NULL}};

PyType_Spec loan_spec = {"arkode_extsts._native.Loan", sizeof(Loan), 0,
                         Py_TPFLAGS_DEFAULT | Py_TPFLAGS_DISALLOW_INSTANTIATION, slots};

bool reserveSpare(Loans* loans, bool is_result) {
  double** spare = &loans->spares[is_result];
  if (!*spare) *spare = allocateEntries(loans->bytes);
  if (!*spare) PyErr_NoMemory();
  return *spare != NULL;
}

static double* copyToSpare(Loans* loans, const Loan* loan, const double* entries) {
  double* copy = memcpy(loans->spares[loan->is_result], entries, loans->bytes);
  loans->spares[loan->is_result] = NULL;
  return copy;
}

PyObject* beginLoan(Loans* loans, N_Vector y, bool is_result) {
  Loan* loan =
      reserveSpare(loans, is_result) ? PyObject_New(Loan, (PyTypeObject*)loans->type) : NULL;
  if (!loan) return NULL;
  loan->bytes = loans->bytes;
  loan->is_result = is_result;
  /* A vector cannot give away memory that it has only borrowed. */
  loan->owns_entries = !NV_OWN_DATA_S(y);
  loan->entries = loan->owns_entries ? copyToSpare(loans, loan, NV_DATA_S(y)) : NV_DATA_S(y);
  return &loan->base;
}

/* The library holds no pointer into a vector while a callback has it; see lender.h. */
void endLoan(Loans* loans, PyObject* loan, N_Vector y) {
  Loan* self = (Loan*)loan;
  if (self->owns_entries && self->is_result) memcpy(NV_DATA_S(y), self->entries, loans->bytes);
  if (Py_REFCNT(loan) > 1 && !self->owns_entries) {
    NV_DATA_S(y) = copyToSpare(loans, self, self->entries);
    self->owns_entries = true;
  }
  Py_DECREF(loan);
}
