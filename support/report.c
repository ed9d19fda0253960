#include "support/report.h"

#include "support/alert.h"
#include "support/log.h"

int extstsReport(Reporter* reporter, int code, const char* function, const char* format, ...) {
  Message message;
  extstsExplain(&message, code, "%s: ", function);
  va_list values;
  va_start(values, format);
  extstsAppendValues(&message, format, values);
  va_end(values);
  extstsLogError(reporter ? reporter->ctx : NULL, message.text);
  if (!reporter) return code;
  reporter->last = message;
  if (!reporter->under_arkode) extstsAlertHandlers(reporter->ctx);
  return code;
}
