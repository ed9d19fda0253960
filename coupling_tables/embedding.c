#include "coupling_tables/embedding.h"

#include <math.h>

#include "support/compat.h"

/* What lowering takes from d . c. Giraldo's embedding is 0.043 away from 1/2. */
#define DEFECT 0.05L

/* d_j - b_j for fE or fI. In an MRI-SR table W acts on both. */
static long double difference(const Table* table, Part part, int j) {
  const int s = table->stages;
  long double sum = 0;
  for (Part from = table->restarting ? PART_E : part; from <= part; from++) {
    sum += extstsWeight(table, from, s, j) - extstsWeight(table, from, s - 1, j);
  }
  return sum;
}

static bool repeatsSolution(const Table* table, Part part) {
  for (int j = 0; j < table->stages; j++) {
    if (!extstsNegligible(difference(table, part, j))) return false;
  }
  return true;
}

static bool isNearlySecondOrder(const Table* table, Part part) {
  long double defect = 0;
  for (int j = 0; j < table->stages; j++) defect += difference(table, part, j) * table->c[j];
  return fabsl(defect) < DEFECT / 2;
}

/* Moves weight to y_n from the latest stage that the estimate uses anyway, short of the last, whose
 * column is a diagonal. Returns false if there is none. */
static bool lower(Table* table, Part part) {
  const int s = table->stages;
  int j = s - 2;
  while (j > 0 && extstsNegligible(difference(table, part, j))) j--;
  if (extstsNegligible(table->c[j])) return false;
  long double* row = extstsRow(table, part, 0, s);
  row[0] += DEFECT / table->c[j];
  row[j] -= DEFECT / table->c[j];
  MRIStepCoupling copy = table->restarting;
  if (!copy) return true;
  sunrealtype* copied_row = (part == PART_E ? copy->W : copy->G)[0][s];
  copied_row[0] = (sunrealtype)row[0];
  copied_row[j] = (sunrealtype)row[j];
  /* A MERK embedding has no row of its own: it shares that of its group. */
  return !extstsCouplingIsMerk(copy);
}

/* The difference of two second-order results need not bound the error of either: with its own
 * embedding, TR-BDF2 misses a tolerance 80-fold. */
void extstsSettleEmbedding(Table* table) {
  for (Part part = 0; part < PARTS && table->p > 0; part++) {
    if (!table->has[part]) continue;
    if (repeatsSolution(table, part)) {
      table->p = 0;
    } else if (table->q == 2) {
      table->p = !isNearlySecondOrder(table, part) || lower(table, part);
    }
  }
  if (table->restarting) table->restarting->p = table->p;
}

bool extstsTableOverlooksAStage(const Table* table) {
  for (int j = 1; j < table->stages - 1 && table->has[PART_E]; j++) {
    const long double b = fabsl(extstsSolutionWeight(table, PART_E, j));
    if (b > DEFECT && 20 * fabsl(difference(table, PART_E, j)) < b) return true;
  }
  return false;
}

/* For a unit jump at x, in a step of length 1. */
static long double jumpRatioAt(const Table* table, long double x) {
  long double error = x - 1;
  long double estimate = 0;
  for (int j = 0; j < table->stages; j++) {
    if (table->c[j] < x) continue;
    error += extstsSolutionWeight(table, PART_I, j);
    estimate += difference(table, PART_I, j);
  }
  return extstsNegligible(estimate) ? INFINITY : fabsl(error / estimate);
}

sunrealtype extstsTableJumpRatio(const Table* table) {
  const long double beside = 1e-6L; /* the ratio is largest next to an abscissa */
  long double largest = 0;
  for (int j = 0; j < table->stages; j++) {
    for (int side = -1; side <= 1; side += 2) {
      const long double x = table->c[j] + side * beside;
      if (x > 0 && x < 1) largest = fmaxl(largest, jumpRatioAt(table, x));
    }
  }
  return (sunrealtype)largest;
}
