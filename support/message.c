#include "support/message.h"

#include <stdio.h>
#include <string.h>

void extstsAppendValues(Message* why, const char* format, va_list values) {
  const size_t used = strlen(why->text);
  (void)vsnprintf(why->text + used, MESSAGE_SIZE - used, format, values);
}

int extstsExplain(Message* why, int code, const char* format, ...) {
  va_list values;
  va_start(values, format);
  why->text[0] = '\0';
  extstsAppendValues(why, format, values);
  va_end(values);
  return code;
}

void extstsAppend(Message* why, const char* format, ...) {
  va_list values;
  va_start(values, format);
  extstsAppendValues(why, format, values);
  va_end(values);
}
