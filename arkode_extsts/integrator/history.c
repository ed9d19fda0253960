#include "arkode_extsts/integrator/history.h"

#include <tgmath.h>

bool extstsHistoryCreate(History* history, N_Vector y) {
  *history = (History){.y = {extstsClone(y), extstsClone(y), extstsClone(y)}};
  if (history->y[END] && history->y[START] && history->y[THIRD]) return true;
  extstsHistoryFree(history);
  return false;
}

void extstsHistoryFree(History* history) {
  for (int i = 0; i < NODES; i++) extstsDestroy(&history->y[i]);
}

void extstsHistoryRestart(History* history, const Kernel* kernel, sunrealtype t, N_Vector y) {
  history->t[START] = history->t[END] = t;
  extstsCopy(kernel, y, history->y[END]);
  history->has_step = history->has_third = history->broken_at_end = false;
}

/* A much shorter step would have its rounding and Newton errors magnified. */
bool extstsHistoryContinues(const History* history, sunrealtype h) {
  return history->has_step && !history->broken_at_end &&
         20 * fabs(history->t[END] - history->t[START]) >= fabs(h);
}

void extstsHistoryPush(History* history, const Kernel* kernel, sunrealtype t, N_Vector y) {
  history->has_third = extstsHistoryContinues(history, t - history->t[END]);
  history->has_step = true;
  history->broken_at_end = false;
  N_Vector oldest = history->y[THIRD];
  for (int i = THIRD; i > END; i--) {
    history->t[i] = history->t[i - 1];
    history->y[i] = history->y[i - 1];
  }
  history->t[END] = t;
  history->y[END] = oldest;
  extstsCopy(kernel, y, oldest);
}

VectorSum extstsHistoryPolynomial(const History* history, int count, sunrealtype t, int k) {
  VectorSum sum = {0};
  for (int i = 0; i < count; i++) {
    sunrealtype basis[3] = {1, 0, 0}; /* Lagrange's, and its derivatives */
    for (int j = 0; j < count; j++) {
      if (j == i) continue;
      const sunrealtype gap = history->t[i] - history->t[j];
      const sunrealtype factor = (t - history->t[j]) / gap;
      basis[2] = basis[2] * factor + 2 * basis[1] / gap;
      basis[1] = basis[1] * factor + basis[0] / gap;
      basis[0] *= factor;
    }
    extstsAddToSum(&sum, basis[k], history->y[i]);
  }
  return sum;
}
