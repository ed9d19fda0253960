/* Between a Table and ARKODE's MRIStepCoupling. */
#ifndef EXTSTS_CONVERT_H
#define EXTSTS_CONVERT_H

#include "coupling_tables/rows.h"

/* With its embedding, where the release has room for one. NULL if memory runs out. */
MRIStepCoupling extstsTableToCoupling(const Table* table);

/* The stages of each group of a MERK table; a group ends at the first -1. */
typedef struct {
  int count;
  int** stages;
} MerkGroups;

MerkGroups extstsMerkGroups(MRIStepCoupling coupling);

#endif
