/* The estimates are of first order, so how far they overstate a step's true error depends on the
 * table. These factors give each table the ratio that Giraldo's has. */
#include <math.h>

#include "coupling_tables/rows.h"

/* The ratios below, for Giraldo's table. */
#define REFERENCE_FOR_STS 0.709L
static const long double reference_for_part[PARTS] = {1.519L, 1.397L};

/* Stands for the errors of higher order, where the third-order ones vanish. */
#define LEAST_ERROR 0.015L
#define LEAST_FACTOR 0.25L
#define MOST_FACTOR 4.0L

/* Sum over j of entry (i, j) times c_j, with matrix k weighted as in an integral of that order. */
static long double rowMoment(const Table* table, Part part, int i, int integrals) {
  long double sum = 0;
  for (int k = 0; k < table->nmat; k++) {
    const long double weight = integrals == 1 ? k + 1 : (k + 1) * (k + 2);
    for (int j = 0; j < table->stages; j++)
      sum += extstsRow(table, part, k, i)[j] * table->c[j] / weight;
  }
  return sum;
}

/* The size of the defects in the third-order conditions of an MRI-GARK method (Sandu, 2019). */
static long double thirdOrderError(const Table* table, Part part) {
  long double curvature = -1.0L / 6; /* b . c^2 / 2 */
  long double nesting = -1.0L / 6;   /* b . A c */
  long double coupling = -1.0L / 6;  /* fD after the slow terms */
  long double a_c = 0;
  for (int i = 1; i < table->stages; i++) {
    coupling += (table->c[i] - table->c[i - 1]) * (a_c + rowMoment(table, part, i, 2));
    a_c += rowMoment(table, part, i, 1);
    const long double b = extstsSolutionWeight(table, part, i);
    curvature += b * table->c[i] * table->c[i] / 2;
    nesting += b * a_c;
  }
  return sqrtl(curvature * curvature + nesting * nesting + coupling * coupling +
               LEAST_ERROR * LEAST_ERROR);
}

static long double partFactor(const Table* table, Part part) {
  const int s = table->stages;
  const long double estimate = rowMoment(table, part, s, 1) - rowMoment(table, part, s - 1, 1);
  return thirdOrderError(table, part) / fabsl(estimate) / reference_for_part[part];
}

/* Whether a stage's forcing is a small difference of large terms, as in many tables of high order.
 */
static bool isWild(const Table* table, int i) {
  enum { TAME = 30 };
  long double sum = 0;
  for (Part part = 0; part < PARTS; part++) {
    for (int j = 0; table->has[part] && j < i; j++) sum += fabsl(extstsWeight(table, part, i, j));
  }
  return sum > TAME * (table->c[i] - table->c[i - 1]);
}

/* The STS steps' errors add up, while their estimates add up in squares. That takes y'' to be the
 * same in all of them, as it is not under a wild forcing. */
static long double stsFactor(const Table* table) {
  if (table->restarting) return 1;
  long double cubes = 0;
  long double fourths = 0;
  for (int i = 1; i < table->stages; i++) {
    if (!extstsIsStsStage(table, i)) continue;
    if (isWild(table, i)) return 2 / REFERENCE_FOR_STS;
    const long double span = table->c[i] - table->c[i - 1];
    cubes += span * span * span;
    fourths += span * span * span * span;
  }
  return cubes / sqrtl(fourths) / REFERENCE_FOR_STS;
}

Calibration extstsTableCalibration(const Table* table) {
  if (!table) return (Calibration){.sts = (sunrealtype)(1 / REFERENCE_FOR_STS), .table = 1};
  /* The chain's table alone does not tell its errors. These keep them to ERK43's at one tolerance.
   */
  if (table->is_chain) return (Calibration){.sts = SUN_RCONST(0.22), .table = 1};
  const long double sts = stsFactor(table);
  if (table->p == 0 || table->restarting) return (Calibration){.sts = (sunrealtype)sts, .table = 1};
  long double factor = LEAST_FACTOR;
  for (Part part = 0; part < PARTS; part++) {
    if (table->has[part]) factor = fmaxl(factor, partFactor(table, part));
  }
  return (Calibration){.sts = (sunrealtype)sts, .table = (sunrealtype)fminl(factor, MOST_FACTOR)};
}
