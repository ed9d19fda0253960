#include "support/report.h"

#include <stdarg.h>
#include <string.h>

#include "support/compat.h"

static void appendValues(Message* message, const char* format, va_list values) {
  const size_t used = strlen(message->text);
  (void)vsnprintf(message->text + used, MESSAGE_SIZE - used, format, values);
}

int extstsExplain(Message* why, int code, const char* format, ...) {
  va_list values;
  va_start(values, format);
  why->text[0] = '\0';
  appendValues(why, format, values);
  va_end(values);
  return code;
}

void extstsAppend(Message* why, const char* format, ...) {
  va_list values;
  va_start(values, format);
  appendValues(why, format, values);
  va_end(values);
}

int extstsReport(Reporter* reporter, int code, const char* function, const char* format, ...) {
  Message message;
  extstsExplain(&message, code, "%s: ", function);
  va_list values;
  va_start(values, format);
  appendValues(&message, format, values);
  va_end(values);
  extstsLogError(reporter ? reporter->ctx : NULL, message.text);
  if (reporter) reporter->last = message;
  return code;
}
