#include "support/report.h"

#include "support/log.h"

int extstsReport(Reporter* reporter, int code, const char* function, const char* format, ...) {
  Message message;
  extstsExplain(&message, code, "%s: ", function);
  va_list values;
  va_start(values, format);
  extstsAppendValues(&message, format, values);
  va_end(values);
  extstsLogError(reporter ? reporter->ctx : NULL, function, message.text);
  if (reporter) reporter->last = message;
  return code;
}
