#include "coupling_tables/rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SPARE_STAGES = 1 };

Table* extstsTableAlloc(int nmat, int stages) {
  const size_t width = (size_t)stages + SPARE_STAGES;
  const size_t count = width + (size_t)PARTS * (size_t)nmat * (width + 1) * width;
  Table* table = calloc(1, sizeof *table + count * sizeof(long double));
  if (!table) return NULL;
  table->stages = stages;
  table->nmat = nmat;
  table->width = (int)width;
  table->c = table->values;
  return table;
}

void extstsTableFree(Table* table) {
  if (table && table->restarting) MRIStepCoupling_Free(table->restarting);
  free(table);
}

long double* extstsRow(const Table* table, Part part, int k, int i) {
  const size_t row = ((size_t)i * PARTS + part) * (size_t)table->nmat + (size_t)k;
  return table->c + (row + 1) * (size_t)table->width;
}

long double extstsWeight(const Table* table, Part part, int i, int j) {
  long double sum = 0;
  for (int k = 0; k < table->nmat; k++) sum += extstsRow(table, part, k, i)[j] / (k + 1);
  return sum;
}

long double extstsSolutionWeight(const Table* table, Part part, int j) {
  const int last = table->stages - 1;
  long double sum = table->restarting && part == PART_I ? extstsWeight(table, PART_E, last, j) : 0;
  for (int i = table->restarting ? last : 1; i <= last; i++) sum += extstsWeight(table, part, i, j);
  return sum;
}

static void setWeight(Table* table, Part part, int i, int j, long double weight) {
  for (int k = 0; k < table->nmat; k++) extstsRow(table, part, k, i)[j] = k == 0 ? weight : 0;
}

bool extstsNegligible(long double x) { return fabsl(x) <= 100 * SUN_UNIT_ROUNDOFF; }

bool extstsUses(const Table* table, Part part, int i, int j) {
  for (int k = 0; k < table->nmat; k++) {
    if (!extstsNegligible(extstsRow(table, part, k, i)[j])) return true;
  }
  return false;
}

bool extstsIsStsStage(const Table* table, int i) {
  return !extstsNegligible(table->c[i] - table->c[i - 1]);
}

bool extstsIsIdle(const Table* table, int i) {
  for (int j = 0; j <= i; j++) {
    if (extstsUses(table, PART_E, i, j) || extstsUses(table, PART_I, i, j)) return false;
  }
  return !extstsIsStsStage(table, i);
}

static void removeEntry(long double* row, int length, int j) {
  memmove(row + j, row + j + 1, (size_t)(length - j - 1) * sizeof *row);
  row[length - 1] = 0;
}

/* The stage equals the one before it, which takes over its column. */
static void dropStage(Table* table, int stage) {
  const int s = table->stages;
  for (Part part = 0; part < PARTS; part++) {
    for (int k = 0; k < table->nmat; k++) {
      for (int i = stage; i < s; i++) {
        long double* row = extstsRow(table, part, k, i);
        memcpy(row, extstsRow(table, part, k, i + 1), (size_t)s * sizeof *row);
        row[stage - 1] += row[stage];
        removeEntry(row, s, stage);
      }
      memset(extstsRow(table, part, k, s), 0, (size_t)s * sizeof(long double));
    }
  }
  removeEntry(table->c, s, stage);
  table->stages--;
}

void extstsDropIdleStages(Table* table) {
  for (int i = table->stages - (table->p > 0 ? 2 : 1); i > 0; i--) {
    if (extstsIsIdle(table, i)) dropStage(table, i);
  }
}

void extstsEmbedAfterSolution(Table* table) {
  const int s = table->stages;
  for (Part part = 0; part < PARTS; part++) {
    for (int j = 0; j < s; j++) {
      const long double e = extstsWeight(table, part, s, j);
      setWeight(table, part, s + 1, j, e - extstsWeight(table, part, s - 1, j));
      setWeight(table, part, s, j, 0);
    }
  }
  table->c[table->stages++] = 1;
}

int extstsTableEmbeddingOrder(const Table* table) { return table->p; }

bool extstsTypeHas(MRISTEP_METHOD_TYPE type, Part part) {
  return type == MRISTEP_IMEX || type == (part == PART_E ? MRISTEP_EXPLICIT : MRISTEP_IMPLICIT);
}

MRISTEP_METHOD_TYPE extstsTypeOf(bool has_explicit, bool has_implicit) {
  if (!has_implicit) return MRISTEP_EXPLICIT;
  return has_explicit ? MRISTEP_IMEX : MRISTEP_IMPLICIT;
}
