/* Error messages: kept for the caller and written to the context's log. */
#ifndef EXTSTS_REPORT_H
#define EXTSTS_REPORT_H

#include <arkode_extsts/common.h>

#if defined(__GNUC__)
#define EXTSTS_PRINTF(format_at, values_at) __attribute__((format(printf, format_at, values_at)))
#else
#define EXTSTS_PRINTF(format_at, values_at)
#endif

/* Long enough for the list of all table names. */
enum { MESSAGE_SIZE = 4096 };

typedef struct {
  char text[MESSAGE_SIZE];
} Message;

typedef struct {
  SUNContext ctx; /* NULL: write to stderr */
  Message last;
} Reporter;

/* Words a failure without printing it, since the caller may yet recover. Returns code. */
int extstsExplain(Message* why, int code, const char* format, ...) EXTSTS_PRINTF(3, 4);

/* Adds to a message, cutting what does not fit. */
void extstsAppend(Message* why, const char* format, ...) EXTSTS_PRINTF(2, 3);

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

/* Passes on any code but success. */
#define TRY(call)                                 \
  do {                                            \
    const int try_code = (call);                  \
    if (try_code != ARK_SUCCESS) return try_code; \
  } while (0)

#endif
