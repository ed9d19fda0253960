#include "arkode_extsts/bare/retries.h"

#include "support/terms.h"

MRIStepCoupling extstsTableToMend(void* arkode_mem) {
  MRIStepCoupling table = NULL;
  if (MRIStepGetCurrentCoupling(arkode_mem, &table) != ARK_SUCCESS || !table) return NULL;
  const bool is_sr = extstsCouplingRestarts(table) && !extstsCouplingIsMerk(table);
  return is_sr && table->W && table->G && table->W[0][1][0] != 0 ? table : NULL;
}

void extstsCountReset(Retries* retries, sunrealtype t) { retries->resets += t == retries->t; }

/* The first stage's forcing is weight times MRIStep's sum. */
static void beginAttempt(Retries* retries, Workspace* work, long number, const Interval* span,
                         sunrealtype weight) {
  /* MRIStep resets once an attempt. After the user's reset or MRIStepReInit it forms a new sum. */
  const long attempts = number - retries->attempt;
  const bool is_retry =
      retries->slope && span->t0 == retries->t && attempts > 0 && retries->resets <= attempts;
  extstsRelease(extstsPoolOf(work), &retries->excess);
  if (is_retry) {
    const VectorSum excess = {2, {1 / weight, -1}, {span->forcing[0], retries->slope}};
    retries->excess = extstsTakeSum(work->space, &excess);
  } else {
    extstsRelease(extstsPoolOf(work), &retries->slope);
    retries->slope = extstsTakeSum(work->space, TIMES(1 / weight, span->forcing[0]));
  }
  retries->t = span->t0;
  retries->attempt = number;
  retries->stage = 0;
}

void extstsMendForcing(Retries* retries, Workspace* work, MRIStepCoupling table,
                       const MRIStepAttempt* attempt, bool is_first, const Interval* span) {
  if (span->t1 == span->t0) return;
  const sunrealtype scale = attempt->h / (span->t1 - span->t0);
  if (is_first) beginAttempt(retries, work, attempt->number, span, scale * table->W[0][1][0]);
  retries->resets = 0;
  if (!retries->excess || ++retries->stage > table->stages) return;
  for (int k = 0; k < span->powers; k++) {
    const sunrealtype weight = scale * table->W[k][retries->stage][0];
    const VectorSum mended = {2, {1, -weight}, {span->forcing[k], retries->excess}};
    extstsPass(work->space, 1, &(Formula){&mended, .out = span->forcing[k]});
  }
}
