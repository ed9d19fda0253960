/* One way to take a step: where each term goes, the table's stages, and the STS method. */
#ifndef EXTSTS_SCHEME_H
#define EXTSTS_SCHEME_H

#include "coupling_tables/stage_list.h"
#include "sts_steppers/method.h"
#include "support/terms.h"

typedef struct {
  TermSet inside;         /* the fast steps; fD always is */
  TermSet explicit_terms; /* in the table's explicit part */
  bool implicit;          /* fI is in its implicit part */
  const StsMethod* method;
  TermSet solved;  /* see FastAttempt; the caller sets it if there is no table */
  bool averages;   /* the same */
  bool is_unsplit; /* there is no table, and the step is one fast step */
  StageList* list;

  /* These turn the two estimates into what the tolerance is compared with. */
  sunrealtype fast_scale, slow_scale;

  /* What the table says of itself; see table.h */
  sunrealtype jump_ratio; /* over slow_scale */
  bool overlooks_a_stage;
  bool ends_with_solve; /* after its last fast step */

  /* Of the fast steps, as fractions of the time step: the longest, the sum of their roots, and how
   * many there are. */
  sunrealtype longest_interval, stage_factor;
  int fast_steps;
} Scheme;

/* The caller has set inside, implicit and method. The rest of the terms are explicit. table is NULL
 * if all are inside. False if memory runs out. */
bool extstsCompleteScheme(Scheme* scheme, const Table* table, TermSet terms, bool with_embedding);
void extstsFreeScheme(Scheme* scheme);

#endif
