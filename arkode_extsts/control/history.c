#include "arkode_extsts/control/history.h"

#include <tgmath.h>

void extstsHistoryRelease(History* history, Pool* pool) {
  for (int i = 0; i < NODES; i++) extstsRelease(pool, &history->y[i]);
}

History extstsHistoryShare(const History* history, Pool* pool) {
  for (int i = 0; i < NODES; i++) extstsShare(pool, history->y[i]);
  return *history;
}

void extstsHistoryRestart(History* history, Pool* pool, sunrealtype t, N_Vector y) {
  extstsHistoryRelease(history, pool);
  *history = (History){.t = t, .t_start = t, .y[END] = y, .broken_at_end = true};
}

/* A much shorter step would have its rounding and Newton errors magnified. */
bool extstsHistoryContinues(const History* history, sunrealtype h) {
  return !history->broken_at_end && 20 * fabs(extstsLastStep(history)) >= fabs(h);
}

void extstsHistoryPush(History* history, Pool* pool, sunrealtype h, sunrealtype t,
                       sunrealtype excess, N_Vector y) {
  if (!extstsHistoryContinues(history, h)) extstsRelease(pool, &history->y[START]);
  extstsRelease(pool, &history->y[THIRD]);
  *history = (History){.t = t,
                       .excess = excess,
                       .t_start = history->t,
                       .at = {0, -h, history->at[START] - h},
                       .y = {y, history->y[END], history->y[START]}};
}

VectorSum extstsHistoryPolynomial(const History* history, int count, sunrealtype offset, int k) {
  while (!history->y[count - 1]) count--;
  VectorSum sum = {0};
  for (int i = 0; i < count; i++) {
    sunrealtype basis[3] = {1, 0, 0}; /* Lagrange's, and its derivatives */
    for (int j = 0; j < count; j++) {
      if (j == i) continue;
      const sunrealtype gap = history->at[i] - history->at[j];
      const sunrealtype factor = (offset - history->at[j]) / gap;
      basis[2] = basis[2] * factor + 2 * basis[1] / gap;
      basis[1] = basis[1] * factor + basis[0] / gap;
      basis[0] *= factor;
    }
    extstsAddToSum(&sum, basis[k], history->y[i]);
  }
  return sum;
}

VectorSum extstsCurvatureTo(const History* history, sunrealtype h, N_Vector y) {
  if (!y || !extstsHasStep(history) || !extstsHistoryContinues(history, h)) return (VectorSum){0};
  const History in_steps = {.at = {0, -1, history->at[START] / h - 1},
                            .y = {y, history->y[END], history->y[START]}};
  return extstsHistoryPolynomial(&in_steps, NODES, 0, 2);
}
