/* A coupling table with its embedding, on any release of SUNDIALS, cut to fit the callbacks.
 *
 * type is MRISTEP_EXPLICIT, MRISTEP_IMPLICIT or MRISTEP_IMEX. A function that fails returns
 * ARK_ILL_INPUT (an unknown name), ARK_INVALID_TABLE or ARK_MEM_FAIL, words the cause in why and
 * prints nothing. */
#ifndef EXTSTS_TABLE_H
#define EXTSTS_TABLE_H

#include "support/message.h"

typedef struct Table Table;

int extstsTableLoad(const char* name, MRISTEP_METHOD_TYPE type, Table** table, Message* why);
int extstsTableFromCoupling(MRIStepCoupling coupling, MRISTEP_METHOD_TYPE type, Table** table,
                            Message* why);
int extstsTableFromButcher(ARKodeButcherTable explicit_table, ARKodeButcherTable implicit_table,
                           MRISTEP_METHOD_TYPE type, Table** table, Message* why);
void extstsTableFree(Table* table);

/* 0 if it has no embedding. */
int extstsTableEmbeddingOrder(const Table* table);

/* The longest STS step, as a fraction of the time step. */
sunrealtype extstsTableLongestInterval(const Table* table);

/* The sum over the STS steps of the square root of their fractions, and how many there are. */
sunrealtype extstsTableStageFactor(const Table* table, int* sts_steps);

typedef struct {
  sunrealtype sts, table; /* multiply the two estimates, so that a tolerance means the same */
  /* Where the last STS step begins, and its share of the STS estimate for a smooth solution */
  sunrealtype last_from, last_share;
} Calibration;

/* NULL stands for one STS step with no table. */
Calibration extstsTableCalibration(const Table* table);

/* The vectors of fE and fI, and of the forcing, that MRIStep holds at once. */
int extstsTableVectors(const Table* table);

/* Whether fE at some stage inside the step enters the solution, but not the estimate. */
bool extstsTableOverlooksAStage(const Table* table);

/* The most by which the error from a jump in fI, anywhere in the step, exceeds the embedding's
 * estimate of it; infinite if the embedding can miss it. */
sunrealtype extstsTableJumpRatio(const Table* table);

/* A table as MRIStep runs it one fixed step at a time. */
typedef struct {
  MRIStepCoupling coupling; /* the caller frees it */
  /* Stage number embedded_stage (the first after y_n is 1, the last is never it) is the embedded
   * solution. No row is all zero, so MRIStep's stage hook sees every stage up to it. 0 if no
   * embedding was asked for, or for a MERK table, where MRIStep must compute it. */
  int embedded_stage;
  int inner_stages; /* those before the solution and the embedding */
} SteppingForm;

/* Returns ARK_SUCCESS or ARK_MEM_FAIL. */
int extstsTableSteppingForm(const Table* table, bool with_embedding, SteppingForm* form);

#endif
