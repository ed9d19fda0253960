/* CSV files. Open one before the work, so that a bad path costs no time. */
#ifndef EXAMPLES_CSV_H
#define EXAMPLES_CSV_H

#include <stdbool.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  FILE* file;
  const char* path;
} Csv;

/* With path NULL, nothing is written and all succeeds. header may be NULL too. Failures are
 * explained on stderr. */
bool csvOpen(Csv* csv, const char* path, const char* header);
void csvRow(Csv* csv, const char* format, ...);

/* Whether every row reached the file. */
bool csvClose(Csv* csv);

#ifdef __cplusplus
}
#endif

#endif
