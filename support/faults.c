#include "support/faults.h"

#include "support/vectors/local_data.h"

static void keepWorst(Faults* faults, int flag, const char* callback, sunrealtype t) {
  if (faults->flag < 0 || (faults->flag > 0 && flag > 0)) return;
  faults->flag = flag;
  faults->callback = callback;
  faults->t = t;
}

int extstsNoteFlag(Faults* faults, int flag, const char* callback, sunrealtype t, N_Vector output) {
  if (flag == 0) return 0;
  keepWorst(faults, flag, callback, t);
  if (!faults->deferred) return flag;
  if (output) N_VConst(0, output);
  return 0;
}

void extstsPackFaults(const Faults* faults, sunrealtype* sums) {
  sums[0] = faults->flag < 0 ? 1 : 0;
  sums[1] = faults->flag > 0 ? 1 : 0;
}

void extstsUnpackFaults(Faults* faults, const sunrealtype* sums) {
  if (sums[0] > 0) keepWorst(faults, -1, NULL, 0);
  if (sums[1] > 0) keepWorst(faults, 1, NULL, 0);
}

int extstsAgreeOnFaults(Faults* faults, N_Vector v) {
  sunrealtype sums[FAULT_SUMS];
  extstsPackFaults(faults, sums);
  extstsSumOverProcesses(v, FAULT_SUMS, sums);
  extstsUnpackFaults(faults, sums);
  return faults->flag;
}
