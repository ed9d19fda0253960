#include "coupling_tables/butcher.h"

#include <math.h>
#include <stdlib.h>

#include "coupling_tables/check.h"

/* Padding at most doubles the stages and adds y_n and the solution. */
enum { MAX_BUTCHER_STAGES = MAX_TABLE_STAGES / 2 - 1 };

/* Row i of A; b for i = stages, and d after it. */
static const long double* rowOf(const TableData* data, Part part, int i) {
  return data->rows[part] + (size_t)i * (size_t)data->stages;
}

static int checkRow(const TableData* data, Part part, int i, Message* why) {
  const int s = data->stages;
  const long double* row = rowOf(data, part, i);
  const char* name = extstsPartName(part);
  Sum sum = {0, 0};
  for (int j = 0; j < s; j++) extstsAddTerm(&sum, row[j]);
  REFUSE_TABLE_UNLESS(isfinite(sum.size) && (i >= s || isfinite(data->c[i])),
                      "the %s table has an entry that is not finite", name);
  if (i >= s) {
    REFUSE_TABLE_UNLESS(extstsSumIs(sum, 1), "the %s %s is not of first order: %s sums to %.12Lg",
                        name, i == s ? "table" : "embedding", i == s ? "b" : "d", sum.value);
    return ARK_SUCCESS;
  }
  for (int j = part == PART_I ? i + 1 : i; j < s; j++) {
    REFUSE_TABLE_UNLESS(extstsNegligible(row[j]), "the %s table is not %s: A[%d][%d] is %Lg", name,
                        part == PART_I ? "diagonally implicit" : "explicit", i, j, row[j]);
  }
  REFUSE_TABLE_UNLESS(extstsSumIs(sum, data->c[i]),
                      "the row sum of the %s A[%d] is %.12Lg, but c[%d] is %.12Lg", name, i,
                      sum.value, i, data->c[i]);
  return ARK_SUCCESS;
}

/* The order is left to the check of the finished coupling. */
static int checkButcher(const TableData* data, Message* why) {
  for (Part part = 0; part < PARTS; part++) {
    for (int i = 0; data->rows[part] && i <= data->stages + (data->p > 0); i++) {
      TRY(checkRow(data, part, i, why));
    }
  }
  for (int i = 0; i < data->stages; i++) {
    const long double c = data->c[i];
    REFUSE_TABLE_UNLESS(extstsNegligible(c - fminl(fmaxl(c, 0), 1)),
                        "abscissa c[%d] = %Lg is outside [0, 1]", i, c);
  }
  return ARK_SUCCESS;
}

/* The padded tableau as it grows: its rows are those of A until they are differenced. */
typedef struct {
  const TableData* data;
  Table* table;
  int column[MAX_BUTCHER_STAGES]; /* where each Butcher stage went */
} Padding;

static void copyRow(const Padding* padding, Part part, int from, int columns, int to) {
  if (!padding->data->rows[part]) return;
  for (int j = 0; j < columns; j++) {
    extstsRow(padding->table, part, 0, to)[padding->column[j]] =
        rowOf(padding->data, part, from)[j];
  }
}

static void addStage(Padding* padding, int i) {
  const TableData* data = padding->data;
  Table* table = padding->table;
  const int before = table->stages - 1;
  const bool solves = data->rows[PART_I] && !extstsNegligible(rowOf(data, PART_I, i)[i]);
  if (solves && !extstsNegligible(data->c[i] - table->c[before])) {
    /* Solve-decoupled: an STS stage goes first. Its implicit row is free but for its sum; as in
     * the paper, all of it goes on the latest stage. */
    table->c[table->stages] = data->c[i];
    copyRow(padding, PART_E, i, i, table->stages);
    extstsRow(table, PART_I, 0, table->stages++)[before] = data->c[i];
  }
  padding->column[i] = table->stages;
  table->c[table->stages] = data->c[i];
  for (Part part = 0; part < PARTS; part++) copyRow(padding, part, i, i + 1, table->stages);
  table->stages++;
}

/* Whether the last stage is the solution already, and the embedding can do without it. */
static bool endsOnSolution(const TableData* data) {
  const int s = data->stages;
  bool ends = extstsNegligible(data->c[s - 1] - 1);
  for (Part part = 0; part < PARTS; part++) {
    if (!data->rows[part]) continue;
    for (int j = 0; j < s; j++) {
      ends = ends && extstsNegligible(rowOf(data, part, s)[j] - rowOf(data, part, s - 1)[j]);
    }
    ends = ends && (data->p == 0 || extstsNegligible(rowOf(data, part, s + 1)[s - 1]));
  }
  return ends;
}

/* omega_ij = a_ij - a_(i-1)j, and likewise gamma; the embedding starts where the last row does. */
static void differenceRows(Table* table) {
  const int s = table->stages;
  for (Part part = 0; part < PARTS; part++) {
    for (int i = table->p > 0 ? s : s - 1; i > 0; i--) {
      const long double* start = extstsRow(table, part, 0, i == s ? s - 2 : i - 1);
      for (int j = 0; j < s; j++) extstsRow(table, part, 0, i)[j] -= start[j];
    }
  }
}

static Table* construct(const TableData* data) {
  const int s = data->stages;
  Padding padding = {data, extstsTableAlloc(1, 2 * s + 2), {0}};
  Table* table = padding.table;
  if (!table) return NULL;
  /* Constant forcing couples to second order, whatever the order of the Butcher tables, and
   * extstsSettleEmbedding sees to it that the embedding is of first order. */
  table->q = 2;
  table->p = data->p > 0;
  table->stages = 1; /* y_n; an explicit first stage repeats it and is dropped later */
  for (int i = 0; i < s; i++) addStage(&padding, i);
  const bool adds_solution = !endsOnSolution(data);
  if (adds_solution) table->c[table->stages++] = 1;
  for (Part part = 0; part < PARTS; part++) {
    table->has[part] = data->rows[part] != NULL;
    if (adds_solution) copyRow(&padding, part, s, s, table->stages - 1);
    if (data->p > 0) copyRow(&padding, part, s + 1, s, table->stages);
  }
  differenceRows(table);
  return table;
}

int extstsTableFromButcherData(const TableData* data, MRISTEP_METHOD_TYPE type, Table** table,
                               Message* why) {
  TableData cut = *data;
  for (Part part = 0; part < PARTS; part++) {
    if (!extstsTypeHas(type, part)) cut.rows[part] = NULL;
  }
  TRY(checkButcher(&cut, why));
  Table* draft = construct(&cut);
  return draft ? extstsFinishTable(draft, table, why) : extstsNoMemoryForTable(why);
}

static int checkShape(ARKodeButcherTable given, ARKodeButcherTable first, Message* why) {
  REFUSE_TABLE_UNLESS(given->stages >= 1 && given->stages <= MAX_BUTCHER_STAGES,
                      "a Butcher table has %d stages, but must have 1 to %d", given->stages,
                      MAX_BUTCHER_STAGES);
  REFUSE_TABLE_UNLESS(given->A && given->b && given->c, "a Butcher table lacks A, b or c");
  REFUSE_TABLE_UNLESS(given->stages == first->stages,
                      "the abscissae are unequal: the tables have %d and %d stages", first->stages,
                      given->stages);
  for (int i = 0; given != first && i < given->stages; i++) {
    REFUSE_TABLE_UNLESS(extstsSumIs((Sum){given->c[i], 1}, first->c[i]),
                        "the abscissae are unequal: c[%d] is %g and %g", i, (double)first->c[i],
                        (double)given->c[i]);
  }
  return ARK_SUCCESS;
}

static void readRows(ARKodeButcherTable given, bool embedded, long double* rows) {
  const int s = given->stages;
  for (int j = 0; j < s; j++) {
    for (int i = 0; i < s; i++) rows[i * s + j] = given->A[i][j];
    rows[s * s + j] = given->b[j];
    if (embedded) rows[(s + 1) * s + j] = given->d[j];
  }
}

int extstsTableFromButcher(ARKodeButcherTable explicit_table, ARKodeButcherTable implicit_table,
                           MRISTEP_METHOD_TYPE type, Table** table, Message* why) {
  REFUSE_TABLE_UNLESS(explicit_table || implicit_table, "both Butcher tables are NULL");
  TRY(extstsCheckFit(explicit_table, implicit_table, type, why));
  /* A single table plays both roles until the cut drops one. */
  ARKodeButcherTable e = extstsTypeHas(type, PART_E) ? explicit_table : implicit_table;
  ARKodeButcherTable i = extstsTypeHas(type, PART_I) ? implicit_table : explicit_table;
  REFUSE_TABLE_UNLESS(e && i, "a Butcher table that the callbacks need is NULL");
  TRY(checkShape(e, e, why));
  TRY(checkShape(i, e, why));

  const size_t s = (size_t)e->stages;
  const size_t size = (s + 2) * s;
  long double* values = malloc((s + 2 * size) * sizeof *values);
  if (!values) return extstsNoMemoryForTable(why);
  const TableData data = {.stages = e->stages,
                          .p = e->d && i->d && e->p > 0 && i->p > 0,
                          .c = values,
                          .rows = {values + s, values + s + size}};
  for (size_t j = 0; j < s; j++) values[j] = e->c[j];
  readRows(e, data.p > 0, values + s);
  readRows(i, data.p > 0, values + s + size);
  const int code = extstsTableFromButcherData(&data, type, table, why);
  free(values);
  return code;
}
