#include "arkode_extsts/integrator/integrator.h"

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
  return extstsNoteFlag(faultsOf(self), self->fi(t, y, f, self->user_data), "fI", t, f);
}
