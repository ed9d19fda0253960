/* Which names load. extstsTableLoad is declared in table.h. */
#ifndef EXTSTS_LOOKUP_H
#define EXTSTS_LOOKUP_H

#include "coupling_tables/list.h"

int extstsTableFromData(const TableData* data, MRISTEP_METHOD_TYPE type, Table** table,
                        Message* why);

/* The name of table number index = 0, 1, ... that loads as this type; NULL past the last. */
const char* extstsTableName(int index, MRISTEP_METHOD_TYPE type);

#endif
