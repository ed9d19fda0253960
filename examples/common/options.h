/* Command-line options from a table: --name value, --name=value and --help. */
#ifndef EXAMPLES_OPTIONS_H
#define EXAMPLES_OPTIONS_H

#include <stdbool.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

/* One of flag, integer, real, text and choice points to the variable, which holds the default.
 * A number that starts outside [min, max] means "not given", and --help shows no default. */
typedef struct {
  const char* name; /* without the dashes; NULL ends a table */
  const char* help;
  bool* flag;
  int* integer;
  double* real;
  double min, max;
  const char** text;
  int* choice;         /* the position of the value in choices */
  const char* choices; /* such as "periodic|stationary" */
} Option;

enum { OPTIONS_ACCEPTED = -1, EXIT_BAD_OPTION = 2 };

/* tables ends with NULL. Returns OPTIONS_ACCEPTED, or the status to exit with after help has gone
 * to out or a complaint to err. Both streams may be NULL, for silence. */
int parseOptions(const char* summary, const Option* const* tables, int argc, char** argv, FILE* out,
                 FILE* err);

#ifdef __cplusplus
}
#endif

#endif
