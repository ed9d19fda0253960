#include "coupling_tables/convert.h"

#include "coupling_tables/check.h"
#include "support/compat.h"

static sunrealtype*** matricesOf(MRIStepCoupling coupling, Part part) {
  return part == PART_E ? coupling->W : coupling->G;
}

/* What must hold before the coupling can be read or copied. */
static int checkShape(MRIStepCoupling coupling, Message* why) {
  REFUSE_TABLE_UNLESS(coupling && coupling->c, "the coupling or its abscissae are NULL");
  REFUSE_TABLE_UNLESS(coupling->nmat >= 1 && coupling->nmat <= MAX_MATRICES,
                      "nmat is %d, but must be 1 to %d", coupling->nmat, MAX_MATRICES);
  REFUSE_TABLE_UNLESS(coupling->stages >= 2 && coupling->stages <= MAX_TABLE_STAGES,
                      "the coupling has %d stages, but must have 2 to %d", coupling->stages,
                      MAX_TABLE_STAGES);
  if (extstsCouplingIsMerk(coupling)) {
    const MerkGroups groups = extstsMerkGroups(coupling);
    REFUSE_TABLE_UNLESS(
        !coupling->G && groups.stages && groups.count >= 2 && groups.count <= coupling->stages,
        "a MERK table needs 2 to %d groups and no G", coupling->stages);
  } else if (extstsCouplingRestarts(coupling)) {
    REFUSE_TABLE_UNLESS(coupling->W && coupling->G, "an MRI-SR table needs both W and G");
  }
  return ARK_SUCCESS;
}

static void readPart(MRIStepCoupling coupling, Part part, Table* table) {
  sunrealtype*** matrices = matricesOf(coupling, part);
  /* MRIStep reads only the first G of an MRI-SR table. */
  const int nmat = table->restarting && part == PART_I ? 1 : table->nmat;
  table->has[part] = true;
  for (int k = 0; k < nmat; k++) {
    for (int i = 0; i < table->stages + (table->p > 0); i++) {
      for (int j = 0; j < table->stages; j++) extstsRow(table, part, k, i)[j] = matrices[k][i][j];
    }
  }
}

static Table* readCoupling(MRIStepCoupling coupling, MRISTEP_METHOD_TYPE type) {
  const bool restarts = extstsCouplingRestarts(coupling);
  Table* table = extstsTableAlloc(coupling->nmat, coupling->stages);
  if (table && restarts) table->restarting = MRIStepCoupling_Copy(coupling);
  if (!table || (restarts && !table->restarting)) {
    extstsTableFree(table);
    return NULL;
  }
  table->q = coupling->q;
  table->p = MRISTEP_IS_ADAPTIVE ? coupling->p : 0;
  for (int i = 0; i < table->stages; i++) table->c[i] = coupling->c[i];
  /* In an MRI-SR table W multiplies fE + fI. */
  if (restarts || extstsTypeHas(type, PART_E)) readPart(coupling, PART_E, table);
  if (extstsTypeHas(type, PART_I)) readPart(coupling, PART_I, table);
  return table;
}

int extstsTableFromCoupling(MRIStepCoupling coupling, MRISTEP_METHOD_TYPE type, Table** table,
                            Message* why) {
  TRY(checkShape(coupling, why));
  TRY(extstsCheckFit(coupling->W, coupling->G, type, why));
  Table* draft = readCoupling(coupling, type);
  if (!draft) return extstsNoMemoryForTable(why);
  /* MRIStep would leave out fE of the last stage, and with it the embedding's consistency. */
  if (!draft->restarting && extstsUses(draft, PART_E, draft->stages, draft->stages - 1) &&
      extstsNegligible(draft->c[draft->stages - 1] - 1)) {
    extstsEmbedAfterSolution(draft);
  }
  return extstsFinishTable(draft, table, why);
}

static void writePart(const Table* table, Part part, MRIStepCoupling coupling) {
  sunrealtype*** matrices = matricesOf(coupling, part);
  for (int k = 0; k < table->nmat; k++) {
    for (int i = 0; i < coupling->stages + (coupling->p > 0); i++) {
      const long double* row = extstsRow(table, part, k, i);
      for (int j = 0; j < coupling->stages; j++) matrices[k][i][j] = (sunrealtype)row[j];
    }
  }
}

MRIStepCoupling extstsTableToCoupling(const Table* table) {
  if (table->restarting) return MRIStepCoupling_Copy(table->restarting);
  /* An idle last stage is there for the embedding alone. */
  const int stages =
      table->stages - (!MRISTEP_IS_ADAPTIVE && extstsIsIdle(table, table->stages - 1));
  MRIStepCoupling coupling = MRIStepCoupling_Alloc(
      table->nmat, stages, extstsTypeOf(table->has[PART_E], table->has[PART_I]));
  if (!coupling) return NULL;
  coupling->q = table->q;
  coupling->p = MRISTEP_IS_ADAPTIVE ? table->p : 0;
  for (int i = 0; i < stages; i++) coupling->c[i] = (sunrealtype)table->c[i];
  for (Part part = 0; part < PARTS; part++) {
    if (table->has[part]) writePart(table, part, coupling);
  }
  return coupling;
}
