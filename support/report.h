/* Errors of public functions: kept for the caller, and written to the context's log. */
#ifndef EXTSTS_REPORT_H
#define EXTSTS_REPORT_H

#include "support/message.h"

typedef struct {
  SUNContext ctx; /* NULL: write to stderr */
  Message last;
} Reporter;

/* Prints "function: text" and keeps it. reporter may be NULL. Returns code. */
int extstsReport(Reporter* reporter, int code, const char* function, const char* format, ...)
    EXTSTS_PRINTF(4, 5);

/* Argument checks for public functions: each reports and returns. */
#define REQUIRE_OBJECT(object)                                           \
  do {                                                                   \
    if (!(object)) {                                                     \
      extstsReport(NULL, ARK_MEM_NULL, __func__, "%s is NULL", #object); \
      return ARK_MEM_NULL;                                               \
    }                                                                    \
  } while (0)

#define REQUIRE(reporter, condition, ...)                           \
  do {                                                              \
    if (!(condition)) {                                             \
      extstsReport(reporter, ARK_ILL_INPUT, __func__, __VA_ARGS__); \
      return ARK_ILL_INPUT;                                         \
    }                                                               \
  } while (0)

#define REQUIRE_POINTER(reporter, pointer) REQUIRE(reporter, pointer, "%s is NULL", #pointer)

#endif
