/* Solvers against ours at one error, each read off its trend over a ladder of tolerances.
 */
#include <math.h>

#include "benchmark/suites.h"
#include "benchmark/trend.h"

enum { FIRST_RUNGS = 5 }; /* half a decade apart, around the given tolerance */

typedef struct {
  Run run;
  Ladder ladder;
} Climber;

static void climb(Session* session, Climber* climber, double rtol) {
  Ladder* ladder = &climber->ladder;
  climber->run.rtol = rtol * pow(10, (FIRST_RUNGS - 1 - 2 * ladder->count) / 4.0);
  ladder->rtol[ladder->count] = climber->run.rtol;
  ladder->runs[ladder->count++] = sessionMeasure(session, &climber->run, (Occasion){0}, INFINITY);
}

static bool hasReached(const Ladder* ladder, double error) {
  return trendError(ladder, ladder->rtol[ladder->count - 1]) <= error;
}

static void compareTrends(Session* session, Case of, double rtol, const char* ours,
                          const char* others) {
  if (session->solvers) others = session->solvers;
  Run run = {of, .atol = session->atol};
  runSetSolver(&run, ours);
  Climber climbers[MAX_LISTED] = {{.run = run}};
  int count = 1;
  for (char name[NAME_SIZE]; count < MAX_LISTED && nextItem(&others, name);) {
    if (!sessionAllows(session, name, &of, false)) continue;
    climbers[count].run = run;
    runSetSolver(&climbers[count++].run, name);
  }
  for (int rung = 0; rung < FIRST_RUNGS; ++rung) {
    for (int i = 0; i < count; ++i) climb(session, &climbers[i], rtol);
  }
  const double error = trendError(&climbers->ladder, rtol);
  for (Climber* climber = climbers; climber < climbers + count; ++climber) {
    const Ladder* ladder = &climber->ladder;
    while (!isnan(error) && ladder->count < MAX_RUNGS && !hasReached(ladder, error))
      climb(session, climber, rtol);
    const double seconds = trendSeconds(ladder, error);
    tableCells(session, "%s|%d|%g|%.1e|%s|%d", of.name, of.size, rtol, error, climber->run.solver,
               ladder->count);
    tableNumber(session, seconds);
    tableNumber(session, seconds / trendSeconds(&climbers->ladder, error));
    tableRow(session);
  }
}

static bool runTrends(Session* session, const char* ours, const char* others) {
  puts("Seconds to reach the error. They are empty if a solver's trend does not pass it.");
  tableCells(session, "Case|Size|rtol|Error|Solver|Tolerances|Seconds|Over the first's");
  tableHeading(session);
  for (CaseCursor at = {0}; sessionNextCase(session, &at);) {
    if (!solverFits(ours, at.of, false)) continue;
    if (isnan(sessionReference(session, at.of))) return false;
    for (int i = 0; i < session->rtol_count; ++i)
      compareTrends(session, at.of, session->rtols[i], ours, others);
  }
  return true;
}

bool suiteTrend(Session* session) {
  return runTrends(session, "defaults", "stage,stage-rows,cvode-multigrid,cvode4-multigrid");
}

bool suiteGrid(Session* session) { return runTrends(session, "grid", "defaults,cvode-multigrid"); }
