#include "coupling_tables/lookup.h"

#include <string.h>
#include <strings.h>

#include "coupling_tables/arkode_names.h"
#include "coupling_tables/butcher.h"
#include "coupling_tables/check.h"

static const TableData* findOurs(const char* name) {
  const TableData* data = NULL;
  for (int i = 0; (data = extstsTableDataAt(i)); i++) {
    for (int n = 0; n < MAX_TABLE_NAMES && data->names[n]; n++) {
      if (strcasecmp(data->names[n], name) == 0) return data;
    }
  }
  return NULL;
}

static void fillPart(const long double* rows, Part part, Table* table) {
  table->has[part] = true;
  for (int k = 0; k < table->nmat; k++) {
    for (int i = 0; i < table->stages + (table->p > 0); i++, rows += table->stages) {
      memcpy(extstsRow(table, part, k, i), rows, (size_t)table->stages * sizeof *rows);
    }
  }
}

int extstsTableFromData(const TableData* data, MRISTEP_METHOD_TYPE type, Table** table,
                        Message* why) {
  TRY(extstsCheckFit(data->rows[PART_E], data->rows[PART_I], type, why));
  if (data->nmat == 0) return extstsTableFromButcherData(data, type, table, why);
  Table* draft = extstsTableAlloc(data->nmat, data->stages);
  if (!draft) return extstsNoMemoryForTable(why);
  draft->q = data->q;
  draft->p = data->p;
  memcpy(draft->c, data->c, (size_t)data->stages * sizeof *data->c);
  for (Part part = 0; part < PARTS; part++) {
    if (extstsTypeHas(type, part)) fillPart(data->rows[part], part, draft);
  }
  return extstsFinishTable(draft, table, why);
}

static int loadMri(int index, MRISTEP_METHOD_TYPE type, Table** table, Message* why) {
  MRIStepCoupling coupling = MRIStepCoupling_LoadTable(ARKODE_MIN_MRI_NUM + index);
  if (!coupling) return extstsNoMemoryForTable(why);
  const int code = extstsTableFromCoupling(coupling, type, table, why);
  MRIStepCoupling_Free(coupling);
  return code;
}

/* An index of -1 stands for no table. */
static int loadButcher(int erk, int dirk, MRISTEP_METHOD_TYPE type, Table** table, Message* why) {
  ARKodeButcherTable e = erk < 0 ? NULL : ARKodeButcherTable_LoadERK(ARKODE_MIN_ERK_NUM + erk);
  ARKodeButcherTable i = dirk < 0 ? NULL : ARKodeButcherTable_LoadDIRK(ARKODE_MIN_DIRK_NUM + dirk);
  const int code = (erk >= 0 && !e) || (dirk >= 0 && !i)
                       ? extstsNoMemoryForTable(why)
                       : extstsTableFromButcher(e, i, type, table, why);
  ARKodeButcherTable_Free(e);
  ARKodeButcherTable_Free(i);
  return code;
}

/* ARK_ILL_INPUT, without a reason, if the name is unknown. */
static int load(const char* name, MRISTEP_METHOD_TYPE type, Table** table, Message* why) {
  const TableData* ours = findOurs(name);
  if (ours) return extstsTableFromData(ours, type, table, why);
  const int mri = extstsArkodeIndex(FAMILY_MRI, name, strlen(name));
  if (mri >= 0) return loadMri(mri, type, table, why);

  const char* plus = strchr(name, '+');
  const char* second = plus ? plus + 1 : name;
  int erk = extstsArkodeIndex(FAMILY_ERK, name, strcspn(name, "+"));
  int dirk = extstsArkodeIndex(FAMILY_DIRK, second, strlen(second));
  if (plus ? erk < 0 || dirk < 0 : erk < 0 && dirk < 0) return ARK_ILL_INPUT;
  if (type == MRISTEP_IMEX && dirk < 0) dirk = extstsArkodePartner(FAMILY_ERK, erk);
  if (type == MRISTEP_IMEX && erk < 0) erk = extstsArkodePartner(FAMILY_DIRK, dirk);
  return loadButcher(erk, dirk, type, table, why);
}

/* Every known name once, ours first, whether it loads or not; NULL past the last. */
static const char* knownName(int index) {
  const TableData* data = NULL;
  for (int i = 0; (data = extstsTableDataAt(i)); i++) {
    for (int n = 0; n < MAX_TABLE_NAMES && data->names[n]; n++) {
      if (index-- == 0) return data->names[n];
    }
  }
  for (Family family = 0; family < FAMILIES; family++) {
    const char* name = NULL;
    for (int i = 0; (name = extstsArkodeName(family, i)); i++) {
      if (!findOurs(name) && index-- == 0) return name;
    }
  }
  return NULL;
}

/* The first name from known name number *next on that loads as this type; *next moves past it. */
static const char* nextValidName(int* next, MRISTEP_METHOD_TYPE type) {
  const char* name = NULL;
  while ((name = knownName((*next)++))) {
    Table* table = NULL;
    Message ignored;
    const int code = load(name, type, &table, &ignored);
    extstsTableFree(table);
    if (code == ARK_SUCCESS) break;
  }
  return name;
}

const char* extstsTableName(int index, MRISTEP_METHOD_TYPE type) {
  const char* name = NULL;
  int next = 0;
  while (index-- >= 0 && (name = nextValidName(&next, type))) continue;
  return name;
}

static int explainUnknown(const char* name, MRISTEP_METHOD_TYPE type, Message* why) {
  const char* callbacks = extstsPartName(type == MRISTEP_EXPLICIT ? PART_E : PART_I);
  extstsExplain(why, ARK_ILL_INPUT, "unknown table \"%.100s\"; the %s tables are:", name,
                type == MRISTEP_IMEX ? "ImEx" : callbacks);
  int next = 0;
  for (const char* valid = NULL; (valid = nextValidName(&next, type));) {
    extstsAppend(why, " %s", valid);
  }
  return ARK_ILL_INPUT;
}

int extstsTableLoad(const char* name, MRISTEP_METHOD_TYPE type, Table** table, Message* why) {
  TRY(extstsCheckType(type, why));
  if (!name) return extstsExplain(why, ARK_ILL_INPUT, "the table's name is NULL");
  Message reason;
  const int code = load(name, type, table, &reason);
  if (code == ARK_SUCCESS) return code;
  if (code == ARK_ILL_INPUT) return explainUnknown(name, type, why);
  return extstsExplain(why, code, "%s: %s", name, reason.text);
}
