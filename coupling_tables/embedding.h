/* Makes sure that an embedding can be trusted with the error control. */
#ifndef EXTSTS_EMBEDDING_H
#define EXTSTS_EMBEDDING_H

#include "coupling_tables/rows.h"

/* For a table that has passed its checks. Discards an embedding that sees no error in some part,
 * and lowers to first order one that is nearly as accurate as its second-order table. */
void extstsSettleEmbedding(Table* table);

#endif
