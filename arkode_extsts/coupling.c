/* The public functions of coupling.h. */
#include <arkode_extsts/coupling.h>

#include "coupling_tables/check.h"
#include "coupling_tables/convert.h"
#include "coupling_tables/lookup.h"
#include "support/report.h"

/* Turns the outcome of making a table into a coupling, or into a message and NULL. */
static MRIStepCoupling deliver(int code, Table* table, Message* why, const char* function) {
  MRIStepCoupling coupling = code == ARK_SUCCESS ? extstsTableToCoupling(table) : NULL;
  extstsTableFree(table);
  if (code == ARK_SUCCESS && !coupling) code = extstsNoMemoryForTable(why);
  if (code != ARK_SUCCESS) extstsReport(NULL, code, function, "%s", why->text);
  return coupling;
}

MRIStepCoupling ExtSTSCoupling_LoadByName(const char* name, MRISTEP_METHOD_TYPE type) {
  Table* table = NULL;
  Message why;
  const int code = extstsTableLoad(name, type, &table, &why);
  return deliver(code, table, &why, __func__);
}

const char* ExtSTSCoupling_Name(int index, MRISTEP_METHOD_TYPE type) {
  return extstsTableName(index, type);
}

MRIStepCoupling ExtSTSCoupling_FromButcher(ARKodeButcherTable explicit_table,
                                           ARKodeButcherTable implicit_table) {
  Table* table = NULL;
  Message why;
  const int code = extstsTableFromButcher(
      explicit_table, implicit_table, extstsTypeOf(explicit_table, implicit_table), &table, &why);
  return deliver(code, table, &why, __func__);
}
