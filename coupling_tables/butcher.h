/* The paper's construction: a coupling from an ERK table, a DIRK table or an ARK pair. */
#ifndef EXTSTS_BUTCHER_H
#define EXTSTS_BUTCHER_H

#include "coupling_tables/list.h"

/* data holds Butcher tables, among them those that type needs. */
int extstsTableFromButcherData(const TableData* data, MRISTEP_METHOD_TYPE type, Table** table,
                               Message* why);

#endif
