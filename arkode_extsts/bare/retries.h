/* With an ImEx MRI-SR table, MRIStep adds fI(y_n) to its stored fE(y_n) again whenever it retries a
 * step, and its estimate hardly sees that. So the first attempt's sum is kept, and what a later
 * one has beyond it is taken out of the forcing. A release without the fault has no such excess. */
#ifndef EXTSTS_RETRIES_H
#define EXTSTS_RETRIES_H

#include "support/compat.h"
#include "support/inner.h"
#include "support/workspace.h"

enum { RETRY_VECTORS = 2 };

typedef struct {
  N_Vector slope, excess; /* from the pool, or NULL; slope is fE + fI at the step's start */
  sunrealtype t;          /* of that start */
  long attempt;
  int stage;
  int resets; /* to t, since the latest STS step */
} Retries;

/* MRIStep's own table if it is an MRI-SR one, else NULL. */
MRIStepCoupling extstsTableToMend(void* arkode_mem);

void extstsCountReset(Retries* retries, sunrealtype t);

/* Before each STS step of an adaptive attempt with such a table. */
void extstsMendForcing(Retries* retries, Workspace* work, MRIStepCoupling table,
                       const MRIStepAttempt* attempt, bool is_first, const Interval* span);

#endif
