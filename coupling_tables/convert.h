/* Between a Table and ARKODE's MRIStepCoupling. */
#ifndef EXTSTS_CONVERT_H
#define EXTSTS_CONVERT_H

#include "coupling_tables/rows.h"

/* With its embedding, where the release has room for one. NULL if memory runs out. */
MRIStepCoupling extstsTableToCoupling(const Table* table);

#endif
