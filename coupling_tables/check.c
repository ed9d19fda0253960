#include "coupling_tables/check.h"

#include <math.h>

#include "coupling_tables/embedding.h"
#include "support/compat.h"

void extstsAddTerm(Sum* sum, long double term) {
  sum->value += term;
  sum->size += fabsl(term);
}

bool extstsSumIs(Sum sum, long double expected) {
  return fabsl(sum.value - expected) <= fmaxl(1e-10L, 20 * SUN_UNIT_ROUNDOFF) * (1 + sum.size);
}

const char* extstsPartName(Part part) { return part == PART_E ? "explicit" : "implicit"; }

int extstsNoMemoryForTable(Message* why) {
  return extstsExplain(why, ARK_MEM_FAIL, "there is no memory for the table");
}

int extstsCheckType(MRISTEP_METHOD_TYPE type, Message* why) {
  if (extstsTypeHas(type, PART_E) || extstsTypeHas(type, PART_I)) return ARK_SUCCESS;
  return extstsExplain(why, ARK_ILL_INPUT,
                       "type %d is not MRISTEP_EXPLICIT, MRISTEP_IMPLICIT or MRISTEP_IMEX",
                       (int)type);
}

int extstsCheckFit(bool has_explicit, bool has_implicit, MRISTEP_METHOD_TYPE type, Message* why) {
  TRY(extstsCheckType(type, why));
  REFUSE_TABLE_UNLESS(has_explicit || !extstsTypeHas(type, PART_E),
                      "the table does not fit the callbacks: it has no explicit part for fE");
  REFUSE_TABLE_UNLESS(has_implicit || !extstsTypeHas(type, PART_I),
                      "the table does not fit the callbacks: it has no implicit part for fI");
  return ARK_SUCCESS;
}

static bool isMerk(const Table* table) {
  return table->restarting && extstsCouplingIsMerk(table->restarting);
}

static int checkAbscissae(const Table* table, Message* why) {
  const long double* c = table->c;
  const int last = table->stages - 1;
  for (int i = 0; i <= last; i++) {
    REFUSE_TABLE_UNLESS(isfinite(c[i]), "abscissa %d is not finite", i);
  }
  REFUSE_TABLE_UNLESS(extstsNegligible(c[0]) && extstsNegligible(c[last] - 1),
                      "the abscissae must run from 0 to 1, not from %Lg to %.17Lg", c[0], c[last]);
  for (int i = 1; i <= last; i++) {
    if (table->restarting) {
      REFUSE_TABLE_UNLESS(c[i] > 0, "abscissa %d is %Lg, but must be positive", i, c[i]);
    } else {
      REFUSE_TABLE_UNLESS(c[i] > c[i - 1] || !extstsIsStsStage(table, i),
                          "the abscissae are not sorted: %Lg follows %Lg", c[i], c[i - 1]);
    }
  }
  return ARK_SUCCESS;
}

/* The stage that row i computes: the embedding stands in for the last. */
static int stageOf(const Table* table, int i) { return i < table->stages ? i : i - 1; }

static long double expectedRowSum(const Table* table, Part part, int k, int i) {
  const int stage = stageOf(table, i);
  if (k > 0 || i == 0) return 0;
  if (!table->restarting) return table->c[stage] - table->c[stage - 1];
  if (isMerk(table)) return 1;
  return part == PART_E ? table->c[stage] : 0;
}

static int checkRowSum(const Table* table, Part part, int k, int i, Message* why) {
  const long double* row = extstsRow(table, part, k, i);
  const char* note = i == table->stages ? " (the embedding)" : "";
  Sum sum = {0, 0};
  for (int j = 0; j < table->stages; j++) extstsAddTerm(&sum, row[j]);
  REFUSE_TABLE_UNLESS(isfinite(sum.size), "row %d%s of %s matrix %d is not finite", i, note,
                      extstsPartName(part), k);
  const long double expected = expectedRowSum(table, part, k, i);
  REFUSE_TABLE_UNLESS(extstsSumIs(sum, expected),
                      "the row sum of row %d%s of %s matrix %d is %.12Lg, not %.12Lg", i, note,
                      extstsPartName(part), k, sum.value, expected);
  return ARK_SUCCESS;
}

static int checkStructure(const Table* table, Part part, int i, Message* why) {
  const int stage = stageOf(table, i);
  const bool may_solve = part == PART_I && i > 0 && !(table->restarting && i == table->stages);
  for (int j = may_solve ? stage + 1 : stage; j < table->stages; j++) {
    REFUSE_TABLE_UNLESS(!extstsUses(table, part, i, j),
                        "the %s part is not %s: row %d uses stage %d", extstsPartName(part),
                        may_solve ? "diagonally implicit" : "explicit", i, j);
  }
  if (table->restarting || !extstsUses(table, part, i, stage)) return ARK_SUCCESS;
  REFUSE_TABLE_UNLESS(!extstsIsStsStage(table, stage),
                      "row %d is not solve-decoupled: it is implicit and advances the time", i);
  REFUSE_TABLE_UNLESS(!extstsNegligible(extstsWeight(table, part, i, stage)),
                      "the diagonal entries of row %d cancel", i);
  return ARK_SUCCESS;
}

/* b . c = 1/2, which with the row sums makes the coupling second order. */
static int checkSecondOrder(const Table* table, Part part, Message* why) {
  const int last = table->stages - 1;
  const long double expected = table->restarting && part == PART_I ? 0 : 0.5L;
  Sum sum = {0, 0};
  for (int i = table->restarting ? last : 1; i <= last; i++) {
    for (int j = 0; j <= i; j++) extstsAddTerm(&sum, extstsWeight(table, part, i, j) * table->c[j]);
  }
  REFUSE_TABLE_UNLESS(extstsSumIs(sum, expected),
                      "the %s part is not of second order: b . c is %.12Lg, not %Lg",
                      extstsPartName(part), sum.value, expected);
  return ARK_SUCCESS;
}

static int checkPart(const Table* table, Part part, Message* why) {
  for (int i = 0; i < table->stages + (table->p > 0); i++) {
    for (int k = 0; k < table->nmat; k++) TRY(checkRowSum(table, part, k, i, why));
    TRY(checkStructure(table, part, i, why));
  }
  return table->q >= 2 ? checkSecondOrder(table, part, why) : ARK_SUCCESS;
}

/* A group is one pass forward in time, forced by the stages of the groups before it. */
static int checkMerkGroup(const Table* table, const int* group, int* times_listed, Message* why) {
  long double c = 0;
  int count = 0;
  for (; count < table->stages && group[count] >= 0; count++) {
    const int i = group[count];
    REFUSE_TABLE_UNLESS(i >= 1 && i <= table->stages, "a MERK group lists stage %d", i);
    REFUSE_TABLE_UNLESS(table->c[stageOf(table, i)] > c,
                        "the abscissae of a MERK group do not increase at stage %d", i);
    c = table->c[stageOf(table, i)];
    for (int j = 1; j < table->stages; j++) {
      REFUSE_TABLE_UNLESS(times_listed[j] || !extstsUses(table, PART_E, i, j),
                          "row %d uses stage %d, which is in no earlier MERK group", i, j);
    }
  }
  while (count-- > 0) times_listed[group[count]]++;
  return ARK_SUCCESS;
}

static int lastOfGroup(const Table* table, const int* group) {
  int last = -1;
  for (int m = 0; m < table->stages && group[m] >= 0; m++) last = group[m];
  return last;
}

static int checkMerkGroups(const Table* table, Message* why) {
  const MerkGroups groups = extstsMerkGroups(table->restarting);
  int times_listed[MAX_TABLE_STAGES + 1] = {0};
  for (int g = 0; g < groups.count; g++) {
    REFUSE_TABLE_UNLESS(groups.stages[g][0] >= 0, "MERK group %d is empty", g);
    TRY(checkMerkGroup(table, groups.stages[g], times_listed, why));
  }
  for (int i = 1; i <= table->stages; i++) {
    REFUSE_TABLE_UNLESS(times_listed[i] == 1, "the MERK groups list stage %d %d times", i,
                        times_listed[i]);
  }
  REFUSE_TABLE_UNLESS(lastOfGroup(table, groups.stages[groups.count - 2]) == table->stages &&
                          lastOfGroup(table, groups.stages[groups.count - 1]) == table->stages - 1,
                      "the last two MERK groups must end with the embedding and the solution");
  return ARK_SUCCESS;
}

static int checkTable(const Table* table, Message* why) {
  REFUSE_TABLE_UNLESS(table->q >= 1 && table->p >= 0,
                      "the order q = %d must be positive, and p = %d not negative", table->q,
                      table->p);
  TRY(checkAbscissae(table, why));
  for (Part part = 0; part < PARTS; part++) {
    if (table->has[part]) TRY(checkPart(table, part, why));
  }
  return isMerk(table) ? checkMerkGroups(table, why) : ARK_SUCCESS;
}

int extstsFinishTable(Table* draft, Table** table, Message* why) {
  const int code = checkTable(draft, why);
  if (code != ARK_SUCCESS) {
    extstsTableFree(draft);
    return code;
  }
  extstsSettleEmbedding(draft);
  if (!draft->restarting) extstsDropIdleStages(draft);
  *table = draft;
  return ARK_SUCCESS;
}
