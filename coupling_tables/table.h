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

typedef struct {
  sunrealtype sts, table; /* multiply the two estimates, so that a tolerance means the same */
} Calibration;

/* NULL stands for one STS step with no table. */
Calibration extstsTableCalibration(const Table* table);

/* Whether fE at some stage inside the step enters the solution, but not the estimate. */
bool extstsTableOverlooksAStage(const Table* table);

/* The most by which the error from a jump in fI, anywhere in the step, exceeds the embedding's
 * estimate of it; infinite if the embedding can miss it. */
sunrealtype extstsTableJumpRatio(const Table* table);

#endif
