#include "benchmark/richardson.h"

#include <math.h>

#include "common/integration.h"

/* Column k of the table is free of the error terms in h^2, ..., h^(k + 1). */
enum { COLUMNS = 3, MOST_RUNS = 9 };
static const double first_step = 0.01;

double richardsonTolerance(void) { return fmax(1.4e-6, 200 * SUN_UNIT_ROUNDOFF); }

static bool solveWithStep(Problem* problem, double step, N_Vector y, SUNContext ctx) {
  const Choices choices = {.table = "EXTSTS_GIRALDO",
                           .method = "RKL2",
                           .step = step,
                           .give_radius = true,
                           .use_range = true};
  char label[64];
  snprintf(label, sizeof label, "Reference solution, step %g", step);
  problemInitialise(problem, y);
  Integration run;
  const bool ok = integrationCreate(&run, problem, &choices, y, ctx) &&
                  integrationRun(&run, problem->end_time, y, label);
  integrationFree(&run);
  if (!ok) fprintf(stderr, "%s: too large, so it is halved\n", label);
  return ok;
}

/* Fills row from row[0] and the row before. Returns the first entry good enough, or NULL. */
static N_Vector extrapolate(N_Vector* row, N_Vector* before, int columns_before) {
  for (int k = 1; k <= columns_before && k < COLUMNS; ++k) {
    const sunrealtype weight = 1 / (sunrealtype)((2 << k) - 1);
    N_VLinearSum(1 + weight, row[k - 1], -weight, before[k - 1], row[k]);
    if (relativeRmsError(row[k - 1], row[k]) < richardsonTolerance()) return row[k];
  }
  return NULL;
}

N_Vector richardsonReference(Problem* problem, SUNContext ctx) {
  N_Vector y = problemNewState(problem, ctx);
  N_Vector* table = y ? N_VCloneVectorArray(2 * COLUMNS, y) : NULL;
  N_Vector found = NULL;
  int columns_before = 0;
  for (int run = 0; table && !found && run < MOST_RUNS; ++run) {
    N_Vector* row = run % 2 ? table : table + COLUMNS;
    N_Vector* before = run % 2 ? table + COLUMNS : table;
    const bool ok = solveWithStep(problem, ldexp(first_step, -run), row[0], ctx);
    if (ok) found = extrapolate(row, before, columns_before);
    columns_before = ok ? columns_before + 1 : 0;
  }
  if (found) N_VScale(1, found, y);
  if (table) N_VDestroyVectorArray(table, 2 * COLUMNS);
  if (found) return y;
  N_VDestroy(y);
  return NULL;
}
