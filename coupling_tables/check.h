/* What makes a table sound. Each check returns ARK_SUCCESS, or an error with its reason in why. */
#ifndef EXTSTS_CHECK_H
#define EXTSTS_CHECK_H

#include "coupling_tables/rows.h"

#define REFUSE_TABLE_UNLESS(condition, ...) \
  do {                                      \
    if (!(condition)) {                     \
      extstsExplain(why, 0, __VA_ARGS__);   \
      return ARK_INVALID_TABLE;             \
    }                                       \
  } while (0)

/* A sum with the size of its terms, by which its rounding error is judged. */
typedef struct {
  long double value, size;
} Sum;

void extstsAddTerm(Sum* sum, long double term);

/* Allows for coefficients that were published to about twelve digits. */
bool extstsSumIs(Sum sum, long double expected);

/* "explicit" or "implicit". */
const char* extstsPartName(Part part);

/* Says that memory ran out, and returns ARK_MEM_FAIL. */
int extstsNoMemoryForTable(Message* why);

/* That type is one of the three types of callbacks. */
int extstsCheckType(MRISTEP_METHOD_TYPE type, Message* why);

/* That a table with these parts has those that the callbacks need. */
int extstsCheckFit(bool has_explicit, bool has_implicit, MRISTEP_METHOD_TYPE type, Message* why);

/* Checks a filled table, tidies it and hands it over in *table; frees it if it is unsound. */
int extstsFinishTable(Table* draft, Table** table, Message* why);

#endif
