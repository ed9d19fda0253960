/* What the suites share: the settings, the choice of cases and solvers, the log and the tables. */
#ifndef BENCHMARK_SESSION_H
#define BENCHMARK_SESSION_H

#include "benchmark/curve.h"
#include "benchmark/log.h"
#include "common/csv.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { STEPS_BOTH, STEPS_ADAPTIVE, STEPS_FIXED };
enum { MAX_LISTED = 16, ROW_SIZE = 1024 };

typedef struct {
  Paths paths;
  /* Comma-separated lists. main puts the suite's in place of those not given, but for solvers. */
  const char *cases, *sizes, *solvers, *skipped;
  double rtols[MAX_LISTED];
  int rtol_count;
  int grid; /* the size of the 2D Brusselator in place of sizes, or 0 */
  int repeats;
  int steps; /* a STEPS_ value */
  double step, time_limit, atol;
  bool print_stats;
  FILE* log;
  Csv table;
  char row[ROW_SIZE];
  long runs;
} Session;

/* Gives the case the first of these sizes; "usual" leaves it. */
void sessionResize(Case* of, const char* sizes);

/* Goes through the cases, and each through the sizes. */
typedef struct {
  Case of;
  int index, size_index;
  const char* sizes_left;
} CaseCursor;

/* Start with a cursor of zeros. False at the end. */
bool sessionNextCase(const Session* session, CaseCursor* cursor);

/* Whether the solver fits the case, is not skipped, and has the program that it needs. */
bool sessionAllows(const Session* session, const char* solver, const Case* of, bool fixed_steps);

/* Provides the case's reference, and gives its error; NaN on failure, which is explained. */
double sessionReference(Session* session, Case of);

/* The result from the log, or else a new one, which is logged. */
Result sessionMeasure(Session* session, const Run* run, Occasion occasion, double time_limit);

/* Adds one cell to the row, or several with | between them. tableRow then prints the row as
 * Markdown and writes it as CSV. */
void tableCells(Session* session, const char* format, ...);
void tableRow(Session* session);
void tableHeading(Session* session);

/* A cell with three digits, which is empty for NaN. */
void tableNumber(Session* session, double number);

#ifdef __cplusplus
}
#endif

#endif
