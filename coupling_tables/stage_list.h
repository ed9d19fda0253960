/* A table as the list of its stages, in the order of their computation. MRI-GARK, MRI-SR and MERK
 * tables and the chain all come down to stages of one form, with h for the time step:
 *
 *   v' = fD(v) + sum over k of tau^k (forcing terms of power k), from an earlier stage
 *   z  = v + h (update terms) + h diagonal fI(z)
 *
 * where v comes from one fast step, or is that earlier stage itself. */
#ifndef EXTSTS_STAGE_LIST_H
#define EXTSTS_STAGE_LIST_H

#include "coupling_tables/rows.h"

/* What a term takes from a stage: fE, fI, or the stage itself over h. */
enum { OF_STATE = PARTS, SOURCES };

typedef struct {
  int stage, source;
  int power; /* UPDATE for a term of the update */
  sunrealtype weight;
} StageTerm;

enum { UPDATE = -1 };

/* Stages are numbered by their place in the list, and 0 is y_n. Times are fractions of the step. */
typedef struct {
  int start;
  sunrealtype c;
  sunrealtype length;       /* of the fast step, or 0. Only in the chain is it not the gain in c */
  sunrealtype shift, scale; /* tau = (t / h - shift) / scale */
  int powers;
  bool is_estimated; /* the fast step's error counts */
  bool has_update;
  bool consumes_start; /* nothing else needs it from here on */
  sunrealtype diagonal;
  int term_count;
  StageTerm* terms;
  int last_use[SOURCES]; /* the last stage that needs each; 0 if none does */
} TableStage;

typedef struct {
  int count;
  int solution, embedded; /* the latter is 0 if there is none */
  TableStage stages[];
} StageList;

/* With the terms of the parts in wanted, and with the embedding if asked and if there is one. NULL
 * if memory runs out. Release it with free. */
StageList* extstsListStages(const Table* table, const bool wanted[PARTS], bool with_embedding);

#endif
