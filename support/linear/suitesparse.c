#include "support/linear/suitesparse.h"

#include <klu.h>
#include <stdlib.h>

struct SparseLu {
  const Sparse* matrix;
  double* doubles; /* KLU knows no other precision */
  klu_common common;
  klu_symbolic* symbolic;
  int slot_count;
  struct Factors {
    klu_numeric* numeric;
    double pivot_ratio; /* the smallest over the largest, when they were chosen */
  } slots[];
};

bool extstsHasSuiteSparse(void) { return true; }

SparseLu* extstsSparseLuCreate(const Sparse* matrix, int slots, double* factor_cost,
                               double* solve_cost) {
  SparseLu* lu = calloc(1, sizeof *lu + (size_t)slots * sizeof lu->slots[0]);
  if (!lu) return NULL;
  lu->matrix = matrix;
  lu->slot_count = slots;
  klu_defaults(&lu->common);
  lu->doubles = malloc((size_t)matrix->start[matrix->n] * sizeof(double));
  if (lu->doubles) lu->symbolic = klu_analyze(matrix->n, matrix->start, matrix->row, &lu->common);
  if (!lu->symbolic) return extstsSparseLuFree(lu), NULL;
  const double entries = lu->symbolic->lnz + lu->symbolic->unz + lu->symbolic->nzoff;
  *factor_cost = 0.25 * lu->symbolic->est_flops + 3 * entries + 20.0 * matrix->n;
  *solve_cost = 0.5 * entries + 6.0 * matrix->n;
  return lu;
}

void extstsSparseLuFree(SparseLu* lu) {
  if (!lu) return;
  for (int slot = 0; slot < lu->slot_count; slot++)
    klu_free_numeric(&lu->slots[slot].numeric, &lu->common);
  klu_free_symbolic(&lu->symbolic, &lu->common);
  free(lu->doubles);
  free(lu);
}

static double pivotRatio(SparseLu* lu, klu_numeric* numeric) {
  return klu_rcond(lu->symbolic, numeric, &lu->common) ? lu->common.rcond : 0;
}

/* The old pivots halve the time, and serve unless one of them has all but vanished. */
bool extstsSparseLuFactor(SparseLu* lu, int slot, bool* is_singular) {
  const Sparse* matrix = lu->matrix;
  struct Factors* factors = &lu->slots[slot];
  for (int k = 0; k < extstsEntries(matrix); k++) lu->doubles[k] = (double)matrix->value[k];
  if (factors->numeric &&
      klu_refactor(matrix->start, matrix->row, lu->doubles, lu->symbolic, factors->numeric,
                   &lu->common) &&
      pivotRatio(lu, factors->numeric) > 1e-4 * factors->pivot_ratio)
    return true;
  klu_free_numeric(&factors->numeric, &lu->common);
  factors->numeric = klu_factor(matrix->start, matrix->row, lu->doubles, lu->symbolic, &lu->common);
  *is_singular = lu->common.status == KLU_SINGULAR;
  if (factors->numeric) factors->pivot_ratio = pivotRatio(lu, factors->numeric);
  return factors->numeric;
}

void extstsSparseLuSolve(SparseLu* lu, int slot, sunrealtype* x) {
  const int n = lu->matrix->n;
  for (int i = 0; i < n; i++) lu->doubles[i] = (double)x[i];
  klu_solve(lu->symbolic, lu->slots[slot].numeric, n, 1, lu->doubles, &lu->common);
  for (int i = 0; i < n; i++) x[i] = (sunrealtype)lu->doubles[i];
}
