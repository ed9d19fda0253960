#include "benchmark/session.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "common/progress.h"

void sessionResize(Case* of, const char* sizes) {
  char size[NAME_SIZE];
  if (!nextItem(&sizes, size) || strcmp(size, "usual") == 0) return;
  of->size = strcmp(size, "stiff") == 0 ? of->stiff_size : (int)strtol(size, NULL, 10);
}

bool sessionNextCase(const Session* session, CaseCursor* cursor) {
  for (; caseAt(cursor->index, &cursor->of); ++cursor->index, cursor->sizes_left = NULL) {
    Case* of = &cursor->of;
    if (!caseMatches(of, session->cases)) continue;
    const bool first = !cursor->sizes_left, on_grid = of->kind == CASE_PLANE && session->grid > 0;
    if (first) cursor->sizes_left = session->sizes;
    cursor->size_index = first ? 0 : cursor->size_index + 1;
    char size[NAME_SIZE];
    if (!nextItem(&cursor->sizes_left, size) || (on_grid && !first)) continue;
    sessionResize(of, size);
    if (on_grid) of->size = session->grid;
    return true;
  }
  return false;
}

bool sessionAllows(const Session* session, const char* solver, const Case* of, bool fixed_steps) {
  Solver parsed;
  return !nameMatches(solver, session->skipped) && solverParse(solver, &parsed) &&
         (!parsed.other_build || session->paths.other_build) &&
         solverFits(solver, *of, fixed_steps);
}

double sessionReference(Session* session, Case of) {
  progressShow("Reference solution of %s, size %d", of.name, of.size);
  const Run run = {of, .purpose = MEASURE_REFERENCE, .speaks = true};
  const double error = measure(&run, 0, session->paths).error;
  progressClear();
  if (isnan(error))
    fprintf(stderr, "There is no reference solution of %s, size %d\n", of.name, of.size);
  return error;
}

Result sessionMeasure(Session* session, const Run* run, Occasion occasion, double time_limit) {
  time_limit = fmin(time_limit, session->time_limit);
  ++session->runs;
  Result result;
  if (logFind(session->log, run, occasion, time_limit, &result)) return result;
  progressShow("Run %ld: %s, %s, %s %.2g", session->runs, run->of.name, run->solver,
               run->step > 0 ? "step" : "rtol", run->step > 0 ? run->step : run->rtol);
  if (run->speaks) progressClear();
  result = measure(run, time_limit, session->paths);
  progressClear();
  logAdd(session->log, run, occasion, &result);
  /* As it was logged, so that a resumed suite makes the same choices. */
  Result logged;
  return logFind(session->log, run, occasion, time_limit, &logged) ? logged : result;
}

void tableCells(Session* session, const char* format, ...) {
  char cells[ROW_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(cells, sizeof cells, format, arguments);
  va_end(arguments);
  const size_t used = strlen(session->row);
  if (snprintf(session->row + used, ROW_SIZE - used, "%s|", cells) < 0) session->row[used] = 0;
}

void tableNumber(Session* session, double number) {
  tableCells(session, isnan(number) ? "" : number < 999.5 ? "%.3g" : "%.0f", number);
}

void tableRow(Session* session) {
  char csv[3 * ROW_SIZE] = "";
  size_t used = 0;
  putchar('|');
  for (const char* cell = session->row; *cell;) {
    const int length = (int)strcspn(cell, "|");
    const char* quote = memchr(cell, ',', (size_t)length) ? "\"" : "";
    printf(" %.*s |", length, cell);
    used += (size_t)snprintf(csv + used, sizeof csv - used, "%s%s%.*s%s",
                             cell == session->row ? "" : ",", quote, length, cell, quote);
    cell += length + (cell[length] == '|');
  }
  putchar('\n');
  fflush(stdout);
  csvRow(&session->table, "%s", csv);
  session->row[0] = 0;
}

void tableHeading(Session* session) {
  int columns = 0;
  for (const char* c = session->row; *c; ++c) columns += *c == '|';
  putchar('\n');
  tableRow(session);
  while (columns-- > 0) printf("|---");
  puts("|");
}
