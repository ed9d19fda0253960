/* One way to take a step: where each term goes, the table, and the STS method. */
#ifndef EXTSTS_SCHEME_H
#define EXTSTS_SCHEME_H

#include "coupling_tables/table.h"
#include "sts_steppers/method.h"
#include "support/terms.h"

typedef struct {
  const Table* table;     /* NULL if every term is inside: the step is then one STS step */
  TermSet inside;         /* the STS steps; fD always is */
  TermSet explicit_terms; /* in the table's explicit part */
  bool implicit;          /* fI is in its implicit part */
  const StsMethod* method;
  bool chained; /* the STS steps are the links of the chain */

  /* These turn the two estimates into what the tolerance is compared with. */
  sunrealtype sts_scale, table_scale;

  /* What the table says of itself */
  sunrealtype jump_ratio; /* over table_scale */
  bool overlooks_a_stage;
  sunrealtype longest_interval, stage_factor;
  int sts_steps;
} Scheme;

/* Of these terms, those that are neither inside nor implicit are explicit. table is borrowed. */
Scheme extstsMakeScheme(const Table* table, TermSet terms, TermSet inside, bool implicit,
                        const StsMethod* method);

/* With fD inside and the rest explicit. table is the chain's, and is borrowed. */
Scheme extstsMakeChain(const Table* table, TermSet terms);

#endif
