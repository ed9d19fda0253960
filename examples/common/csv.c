#include "common/csv.h"

#include <errno.h>
#include <stdarg.h>
#include <string.h>

static bool cannotWrite(const Csv* csv) {
  fprintf(stderr, "Cannot write '%s': %s\n", csv->path, strerror(errno));
  return false;
}

bool csvOpen(Csv* csv, const char* path, const char* header) {
  *csv = (Csv){path ? fopen(path, "w") : NULL, path};
  if (path && !csv->file) return cannotWrite(csv);
  if (header) csvRow(csv, "%s", header);
  return true;
}

void csvRow(Csv* csv, const char* format, ...) {
  if (!csv->file) return;
  va_list arguments;
  va_start(arguments, format);
  vfprintf(csv->file, format, arguments);
  va_end(arguments);
  fputc('\n', csv->file);
}

bool csvClose(Csv* csv) {
  if (!csv->file) return true;
  const bool lost_rows = ferror(csv->file);
  const bool closed = fclose(csv->file) == 0;
  csv->file = NULL;
  return (closed && !lost_rows) || cannotWrite(csv);
}
