/* The suites whose rows each come from single runs. */
#include <math.h>

#include "benchmark/machine.h"
#include "benchmark/references.h"
#include "benchmark/suites.h"

bool suiteReferences(Session* session) {
  tableCells(session, "Case|Size|Solver|Distance to a run at 10 rtol");
  tableHeading(session);
  for (CaseCursor at = {0}; sessionNextCase(session, &at); ++session->runs) {
    const double error = sessionReference(session, at.of);
    if (isnan(error)) return false;
    tableCells(session, "%s|%d|%s|%.1e", at.of.name, at.of.size, referenceSolver(at.of), error);
    tableRow(session);
  }
  return true;
}

static void printRun(Session* session, const Run* run, double reference_error) {
  const Result result = sessionMeasure(session, run, (Occasion){0}, INFINITY);
  const Counts* counts = &result.counts;
  double seconds[MAX_REPEATS] = {result.seconds};
  Run again = *run;
  again.speaks = again.print_stats = false;
  for (int round = 1; round < session->repeats; ++round)
    seconds[round] = sessionMeasure(session, &again, (Occasion){round, NULL}, INFINITY).seconds;
  tableCells(session, "%s|%d|%s|%g", run->of.name, run->of.size, run->solver, run->rtol);
  if (result.outcome == RUN_FINISHED) {
    tableCells(session, "%.2e%s", result.error, result.error < reference_error ? "?" : "");
  } else {
    tableCells(session, "%s", outcomeName(result.outcome));
  }
  tableNumber(session, result.error / run->rtol);
  tableNumber(session, result.tolerances);
  tableNumber(session, median(seconds, session->repeats));
  tableCells(session, "%ld|%ld|%ld|%ld|%ld|%ld|%ld", counts->steps, counts->rejections,
             counts->solve_failures, counts->fd, counts->fe, counts->fi, counts->iterations);
  tableRow(session);
}

bool suiteRun(Session* session) {
  tableCells(session, "Case|Size|Solver|rtol|Error|Error / rtol|In tolerances|Seconds");
  tableCells(session, "Steps|Rejections|Solve failures|fD|fE|fI|Iterations");
  tableHeading(session);
  for (CaseCursor at = {0}; sessionNextCase(session, &at);) {
    const double reference_error = sessionReference(session, at.of);
    if (isnan(reference_error)) return false;
    Run run = {at.of, .atol = session->atol, .step = session->step, .speaks = true,
               .print_stats = session->print_stats};
    for (const char* rest = session->solvers ? session->solvers : "defaults";
         nextItem(&rest, run.solver);) {
      if (!sessionAllows(session, run.solver, &at.of, run.step > 0)) continue;
      for (int i = 0; i < session->rtol_count; ++i) {
        run.rtol = session->rtols[i];
        printRun(session, &run, reference_error);
      }
    }
  }
  return true;
}

/* Infinite if the run does not finish. */
static double errorOverRtol(Session* session, Run run, const char* solver) {
  runSetSolver(&run, solver);
  const Result result = sessionMeasure(session, &run, (Occasion){0}, INFINITY);
  return result.outcome == RUN_FINISHED ? result.error / run.rtol : INFINITY;
}

bool suiteAccuracy(Session* session) {
  const double bound = 10;
  char ours[NAME_SIZE] = "defaults";
  nextItem(&(const char*){session->solvers}, ours);
  printf("The final error in units of rtol: %s / CVODE. ! marks where only CVODE is within %g.\n",
         ours, bound);
  tableCells(session, "Case|Size");
  for (int i = 0; i < session->rtol_count; ++i) tableCells(session, "rtol %g", session->rtols[i]);
  tableHeading(session);
  for (CaseCursor at = {0}; sessionNextCase(session, &at);) {
    if (!sessionAllows(session, ours, &at.of, false)) continue;
    if (isnan(sessionReference(session, at.of))) return false;
    tableCells(session, "%s|%d", at.of.name, at.of.size);
    for (int i = 0; i < session->rtol_count; ++i) {
      const Run run = {at.of, .rtol = session->rtols[i], .atol = session->atol};
      const double own = errorOverRtol(session, run, ours);
      const double peer = errorOverRtol(session, run, referenceSolver(at.of));
      tableCells(session, "%.3g / %.3g%s", own, peer, own > bound && peer <= bound ? " !" : "");
    }
    tableRow(session);
  }
  return true;
}

/* A stream is one vector read or written by a simple loop, among as many as a step works on. */
bool suiteShare(Session* session) {
  enum { VECTORS_OF_A_STEP = 16 };
  tableCells(session, "Case|Size|Solver|Seconds|Percent in the problem's functions");
  tableCells(session, "The rest, in bare streams a step");
  tableHeading(session);
  for (CaseCursor at = {0}; sessionNextCase(session, &at);) {
    Run run = {at.of, .rtol = session->rtols[0], .atol = session->atol, .purpose = MEASURE_SHARE};
    for (const char* rest = session->solvers ? session->solvers : "stage";
         nextItem(&rest, run.solver);) {
      /* Calls by rows are too short to be timed. */
      if (!sessionAllows(session, run.solver, &at.of, false) ||
          nameMatches(run.solver, "*range*,*rows*"))
        continue;
      double seconds[MAX_REPEATS], shares[MAX_REPEATS], streams[MAX_REPEATS];
      for (int round = 0; round < session->repeats; ++round) {
        const Result result = sessionMeasure(session, &run, (Occasion){round, NULL}, INFINITY);
        seconds[round] = result.seconds;
        shares[round] = result.outcome == RUN_FINISHED ? result.user_share : NAN;
        streams[round] = (1 - shares[round]) * result.seconds / (double)result.counts.steps /
                         timeStream(at.of, VECTORS_OF_A_STEP);
      }
      tableCells(session, "%s|%d|%s", at.of.name, at.of.size, run.solver);
      tableNumber(session, median(seconds, session->repeats));
      tableNumber(session, 100 * median(shares, session->repeats));
      tableNumber(session, median(streams, session->repeats));
      tableRow(session);
    }
  }
  return true;
}
