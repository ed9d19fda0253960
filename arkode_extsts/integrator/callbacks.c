#include <math.h>

#include "arkode_extsts/integrator/integrator.h"

int extstsNoteIfNotFinite(ExtSTS mem, const char* callback, sunrealtype t, N_Vector output) {
  const int flag = isfinite(extstsSize(kernelOf(mem), output)) ? 0 : FLAG_NOT_FINITE;
  return extstsNoteFlag(faultsOf(mem), flag, callback, t, output);
}

int extstsCallFe(sunrealtype t, N_Vector y, N_Vector f, void* mem) {
  ExtSTS self = mem;
  if (!self->fe) {
    extstsCombine(kernelOf(self), &(VectorSum){0}, f);
    return 0;
  }
  self->counters.fe_evals++;
  return extstsNoteFlag(faultsOf(self), self->fe(t, y, f, self->user_data), "fE", t, f);
}

int extstsCallFi(sunrealtype t, N_Vector y, N_Vector f, void* mem) {
  ExtSTS self = mem;
  self->counters.fi_evals++;
  const int flag = self->fi(t, y, f, self->user_data);
  if (!flag && self->solvers.matrix && !self->solvers.jac)
    return extstsNoteIfNotFinite(self, "fI", t, f);
  return extstsNoteFlag(faultsOf(self), flag, "fI", t, f);
}
