#include "support/linear/direct.h"

#include <math.h>
#include <stdlib.h>

#include "support/linear/band.h"
#include "support/linear/suitesparse.h"
#include "support/vectors/loans.h"

struct Direct {
  int count;
  const Sparse* parts[MOST_PARTS];
  DirectCosts costs;
  Widths widths;
  Band bands[FACTOR_SLOTS];
  Sparse sum; /* these two are for SuiteSparse */
  SparseLu* lu;
};

DirectCosts extstsBandCosts(sunindextype n, Widths widths) {
  const double upper = (double)widths.upper, lower = (double)widths.lower;
  return (DirectCosts){(double)n * (8 + 2 * (upper + lower) + lower * upper / 3),
                       (double)n * (2.5 + (upper + lower) / 3)};
}

/* A band whose factors are no more than a few times the entries has nothing to gain. */
static bool tryOrdering(Direct* direct, int n) {
  enum { NARROW = 4 };
  double entries = 0;
  for (int p = 0; p < direct->count; p++) entries = fmax(entries, extstsEntries(direct->parts[p]));
  const double in_band = (double)n * (double)(direct->widths.upper + direct->widths.lower + 1);
  if (!extstsHasSuiteSparse() || in_band <= NARROW * entries) return true;
  if (!extstsSparseUnion(&direct->sum, direct->count, direct->parts)) return false;
  direct->lu =
      extstsSparseLuCreate(&direct->sum, FACTOR_SLOTS, &direct->costs.factor, &direct->costs.solve);
  return direct->lu;
}

Direct* extstsDirectCreate(int count, const Sparse* const* parts) {
  Direct* direct = calloc(1, sizeof *direct);
  if (!direct) return NULL;
  for (; direct->count < count; direct->count++) {
    const Widths widths = extstsWidthsOf(direct->parts[direct->count] = parts[direct->count]);
    if (widths.upper > direct->widths.upper) direct->widths.upper = widths.upper;
    if (widths.lower > direct->widths.lower) direct->widths.lower = widths.lower;
  }
  direct->costs = extstsBandCosts(parts[0]->n, direct->widths);
  if (tryOrdering(direct, parts[0]->n)) return direct;
  extstsDirectFree(direct);
  return NULL;
}

void extstsDirectFree(Direct* direct) {
  if (!direct) return;
  for (int slot = 0; slot < FACTOR_SLOTS; slot++) extstsFreeBand(&direct->bands[slot]);
  extstsSparseLuFree(direct->lu);
  extstsFreeSparse(&direct->sum);
  free(direct);
}

DirectCosts extstsDirectCosts(const Direct* direct) { return direct->costs; }

static void formSum(Direct* direct, sunrealtype shift, const sunrealtype* weights) {
  Sparse* sum = &direct->sum;
  for (int j = 0; j < sum->n; j++) {
    for (int k = sum->start[j]; k < sum->start[j + 1]; k++)
      sum->value[k] = sum->row[k] == j ? shift : 0;
    for (int p = 0; p < direct->count; p++) {
      const Sparse* part = direct->parts[p];
      for (int k = part->start[j], at = sum->start[j]; k < part->start[j + 1]; k++) {
        while (sum->row[at] < part->row[k]) at++;
        sum->value[at] += weights[p] * part->value[k];
      }
    }
  }
}

Factoring extstsFactor(Direct* direct, int slot, sunrealtype shift, const sunrealtype* weights) {
  bool is_singular = false;
  if (direct->lu) {
    formSum(direct, shift, weights);
    if (extstsSparseLuFactor(direct->lu, slot, &is_singular)) return FACTORED;
    return is_singular ? FACTORS_SINGULAR : FACTORS_TOO_LARGE;
  }
  Band* band = &direct->bands[slot];
  if (!extstsClearBand(band, direct->parts[0]->n, direct->widths, shift)) return FACTORS_TOO_LARGE;
  for (int p = 0; p < direct->count; p++) extstsAddToBand(band, weights[p], direct->parts[p]);
  return extstsFactorBand(band) ? FACTORED : FACTORS_SINGULAR;
}

void extstsSubstitute(Direct* direct, int slot, sunrealtype* x) {
  if (direct->lu) {
    extstsSparseLuSolve(direct->lu, slot, x);
  } else {
    extstsSolveBand(&direct->bands[slot], x);
  }
}

void extstsSubstituteVector(Direct* direct, int slot, Space* space, N_Vector x) {
  Loans loans;
  extstsOpenLoans(&loans, space, 0);
  sunrealtype* values = extstsBorrow(&loans, x, ACCESS_READ_WRITE);
  if (!loans.failed) extstsSubstitute(direct, slot, values);
  extstsCloseLoans(&loans);
}
