/* Whole work-precision curves, and the times read off them at a few errors. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "benchmark/references.h"
#include "benchmark/session.h"

enum { MAX_POINTS = 9, ERRORS = 3 };

/* Point k has rtol 1e-2 / sqrt(10)^(stride k), or step 1/40 / 2^(stride k). */
typedef struct {
  int groups;
  int stride, tolerances, step_sizes;
  double errors[ERRORS];
} Sweep;

typedef struct {
  Run run;
  int points; /* shrinks when a run is cut off, since later ones would take longer still */
  bool cut_off;
  Result results[MAX_REPEATS][MAX_POINTS];
} Curve;

static void measurePoint(Session* session, const Sweep* sweep, Curve* curve, bool fixed, int round,
                         int point) {
  Result* result = &curve->results[round][point];
  if (round > 0 && curve->results[0][point].outcome != RUN_FINISHED) {
    *result = curve->results[0][point];
    return;
  }
  const int level = sweep->stride * point;
  curve->run.rtol = fixed ? 0 : 1e-2 / pow(10, level / 2.0);
  curve->run.step = fixed ? 1.0 / 40 / pow(2, level) : 0;
  *result = sessionMeasure(session, &curve->run, session->time_limit);
  if (round == 0 && result->outcome == RUN_CUT_OFF) {
    curve->points = point;
    curve->cut_off = true;
  }
}

/* The time to reach the error in each round. Returns whether it was bracketed. */
static bool readOff(const Curve* curve, double error, int rounds, double* seconds) {
  const Bracket bracket = findBracket(curve->results[0], curve->points, error);
  for (int round = 0; round < rounds; ++round) {
    seconds[round] = timeAtError(curve->results[round], bracket, error);
  }
  return bracket.coarse >= 0;
}

static void printCell(const Curve* curve, const Curve* stock, double error, int rounds) {
  double seconds[MAX_REPEATS], stock_seconds[MAX_REPEATS];
  const bool bracketed = readOff(curve, error, rounds, seconds);
  const double typical = medianRatio(seconds, NULL, rounds);
  if (isnan(typical)) {
    printf(" %s |", curve->cut_off ? "cut off" : "not reached");
    return;
  }
  printf(" %.3g s%s", typical, bracketed ? "" : "*");
  if (stock && stock != curve) {
    const bool both = readOff(stock, error, rounds, stock_seconds) && bracketed;
    const double ratio = medianRatio(stock_seconds, seconds, rounds);
    if (!isnan(ratio)) printf(" (%.3gx%s)", ratio, both ? "" : "*");
  }
  printf(" |");
}

static void printTable(const Sweep* sweep, const Curve* curves, int count, bool fixed, int rounds) {
  const Problem problem = caseProblem(&curves->run.of);
  printf("\n| %s, %ld unknowns, %s steps |", curves->run.of.name, (long)problemLength(&problem),
         fixed ? "fixed" : "adaptive");
  for (int k = 0; k < ERRORS; ++k) printf(" Error %.0e |", sweep->errors[k]);
  printf("\n|---|---|---|---|\n");
  const Curve* stock = strcmp(curves->run.solver->name, "stock") == 0 ? curves : NULL;
  for (const Curve* curve = curves; curve < curves + count; ++curve) {
    printf("| %s |", curve->run.solver->name);
    for (int k = 0; k < ERRORS; ++k) printCell(curve, stock, sweep->errors[k], rounds);
    putchar('\n');
  }
}

static bool traceCurves(Session* session, const Sweep* sweep, Run run, bool fixed) {
  Curve* curves = calloc(MAX_SOLVERS, sizeof *curves);
  if (!curves) return false;
  const int points = fixed ? sweep->step_sizes : sweep->tolerances;
  int count = 0;
  for (int index = 0; (run.solver = solverAt(index)); ++index) {
    if (!sessionWants(session, run.solver, sweep->groups, &run.of, fixed)) continue;
    curves[count++] = (Curve){.run = run, .points = points};
  }
  for (int round = 0; round < session->repeats; ++round) {
    for (int point = 0; point < points; ++point) {
      for (Curve* curve = curves; curve < curves + count; ++curve) {
        if (point < curve->points) measurePoint(session, sweep, curve, fixed, round, point);
      }
    }
  }
  if (count > 0) printTable(sweep, curves, count, fixed, session->repeats);
  free(curves);
  return true;
}

static bool sweepCase(Session* session, const Sweep* sweep, Case of, bool by_default) {
  if (!passesFilter(session->case_filter, of.name, by_default)) return true;
  const Run run = {of, .atol = session->atol,
                   .reference = cachedReference(&of, session->folder, session->ctx)};
  if (!run.reference) return false;
  const bool ok = (session->steps == STEPS_FIXED || traceCurves(session, sweep, run, false)) &&
                  (session->steps == STEPS_ADAPTIVE || traceCurves(session, sweep, run, true));
  N_VDestroy(run.reference);
  return ok;
}

static void printLegend(void) {
  puts("Time to reach a relative RMS error, and speed against stock. * marks an error that no two");
  puts("runs bracket: the time is that of the fastest run, which is more accurate than asked.");
}

bool suite1d(Session* session) {
  static const Sweep sweep = {IN_1D, 2, 7, 4, {1e-4, 1e-5, 1e-6}};
  printLegend();
  bool ok = true;
  for (int index = 0; ok && index < BRUSSELATOR_1D_SETUPS; ++index) {
    ok = sweepCase(session, &sweep, case1d(index), true);
  }
  return ok;
}

bool suite2d(Session* session) {
  static const Sweep sweep = {IN_2D, 2, 5, 4, {1e-3, 1e-4, 1e-5}};
  printLegend();
  bool ok = true;
  for (int index = 0; ok && index < BRUSSELATOR_2D_SETUPS; ++index) {
    const Case of = case2d(index, session->grid);
    ok = sweepCase(session, &sweep, of, of.plane.b == 3);
  }
  return ok;
}

bool suiteQuick(Session* session) {
  static const Sweep line = {IN_1D | IN_QUICK, 2, 6, 3, {1e-4, 1e-5, 1e-6}};
  static const Sweep plane = {IN_2D | IN_QUICK, 2, 5, 3, {1e-3, 1e-4, 1e-5}};
  enum { PERIODIC_ADR = 2, STATIONARY_ADR = 3, PERIODIC_2D = 0, STATIONARY_2D = 1 }; /* d = 0.1 */
  printLegend();
  return sweepCase(session, &line, case1d(PERIODIC_ADR), true) &&
         sweepCase(session, &line, case1d(STATIONARY_ADR), true) &&
         sweepCase(session, &plane, case2d(PERIODIC_2D, session->grid), true) &&
         sweepCase(session, &plane, case2d(STATIONARY_2D, session->grid), true);
}
