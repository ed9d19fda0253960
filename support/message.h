/* The wording of a failure, which may or may not be printed later. */
#ifndef EXTSTS_MESSAGE_H
#define EXTSTS_MESSAGE_H

#include <stdarg.h>

#include "support/releases.h"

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

/* Replaces the text. Returns code. */
int extstsExplain(Message* why, int code, const char* format, ...) EXTSTS_PRINTF(3, 4);

/* Adds to the text, cutting what does not fit. */
void extstsAppend(Message* why, const char* format, ...) EXTSTS_PRINTF(2, 3);
void extstsAppendValues(Message* why, const char* format, va_list values);

/* Passes on any code but success. */
#define TRY(call)                                 \
  do {                                            \
    const int try_code = (call);                  \
    if (try_code != ARK_SUCCESS) return try_code; \
  } while (0)

#endif
