/* Whole work-precision curves, and the times read off them at a few errors. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "benchmark/suites.h"
#include "benchmark/teams.h"

enum { MAX_CURVES = 48, MAX_POINTS = 6, ERRORS = 3 };

/* Point k has rtol 1e-2 / 10^k, or step 1/40 / 4^k. A curve ends once it is past the last error. */
typedef struct {
  const char* solvers; /* a curve for each; speeds are against the first */
  const Team* teams;   /* may be NULL; a curve for each up to one without a label */
  int step_sizes;
  double errors[ERRORS];
} Sweep;

typedef struct {
  Run run;
  char label[NAME_SIZE];
  int points;
  bool ended, cut_off;
  Result results[MAX_REPEATS][MAX_POINTS];
} Curve;

/* Even the longest fixed step is more accurate than the loose tolerances. */
static double errorAt(const Sweep* sweep, int k, bool fixed) {
  return sweep->errors[k] / (fixed ? 10 : 1);
}

static void measurePoint(Session* session, const Sweep* sweep, Curve* curve, bool fixed, int round,
                         int point) {
  if (round == 0 ? curve->ended : point >= curve->points) return;
  Result* result = &curve->results[round][point];
  if (round > 0 && curve->results[0][point].outcome != RUN_FINISHED) {
    *result = curve->results[0][point];
    return;
  }
  curve->run.rtol = fixed ? 0 : 1e-2 / pow(10, point);
  curve->run.step = fixed ? 1.0 / 40 / pow(4, point) : 0;
  *result = sessionMeasure(session, &curve->run, (Occasion){round, curve->label}, INFINITY);
  if (round > 0) return;
  curve->points = point + 1;
  curve->cut_off = result->outcome == RUN_CUT_OFF;
  curve->ended =
      curve->cut_off || (point > 0 && result->error <= errorAt(sweep, ERRORS - 1, fixed));
}

/* The time to reach the error in each round. Returns whether it was bracketed. */
static bool readOff(const Curve* curve, double error, int rounds, double* seconds) {
  const Bracket bracket = findBracket(curve->results[0], curve->points, error);
  for (int round = 0; round < rounds; ++round) {
    seconds[round] = timeAtError(curve->results[round], bracket, error);
  }
  return bracket.coarse >= 0 ||
         (bracket.fine >= 0 && hitsError(&curve->results[0][bracket.fine], error));
}

static void addCell(Session* session, const Curve* curve, const Curve* first, double error) {
  const int rounds = session->repeats;
  double seconds[MAX_REPEATS], first_seconds[MAX_REPEATS];
  const char* mark = readOff(curve, error, rounds, seconds) ? "" : "*";
  readOff(first, error, rounds, first_seconds);
  const double typical = medianRatio(seconds, NULL, rounds);
  const double ratio = medianRatio(seconds, first_seconds, rounds);
  if (isnan(typical)) {
    tableCells(session, curve->cut_off ? "cut off" : "not reached");
  } else {
    tableCells(session, curve == first || isnan(ratio) ? "%.3g s%s" : "%.3g s%s (%.3gx)", typical,
               mark, ratio);
  }
}

static void printTable(Session* session, const Sweep* sweep, const Curve* curves, int count,
                       bool fixed) {
  const Case* of = &curves->run.of;
  tableCells(session, "%s, size %d, %s steps", of->name, of->size, fixed ? "fixed" : "adaptive");
  for (int k = 0; k < ERRORS; ++k) tableCells(session, "Error %.0e", errorAt(sweep, k, fixed));
  tableHeading(session);
  for (const Curve* curve = curves; curve < curves + count; ++curve) {
    tableCells(session, "%s", curve->run.solver);
    for (int k = 0; k < ERRORS; ++k) addCell(session, curve, curves, errorAt(sweep, k, fixed));
    tableRow(session);
  }
}

/* A team is represented by its fastest set-up at the middle error. */
static int chooseCurves(Session* session, const Sweep* sweep, Run run, bool fixed, Curve* curves) {
  int count = 0;
  const char* rest = session->solvers ? session->solvers : sweep->solvers;
  while (count < MAX_CURVES && nextItem(&rest, run.solver)) {
    if (!sessionAllows(session, run.solver, &run.of, fixed)) continue;
    curves[count].run = run;
    memcpy(curves[count++].label, run.solver, NAME_SIZE);
  }
  run.rtol = sweep->errors[1];
  for (const Team* team = sweep->teams; team && team->label && !session->solvers && !fixed;
       ++team) {
    curves[count].run = fastestOf(session, team->solvers, run, run.rtol).run;
    if (*curves[count].run.solver) snprintf(curves[count++].label, NAME_SIZE, "%s", team->label);
  }
  return count;
}

static bool traceCurves(Session* session, const Sweep* sweep, Case of, bool fixed) {
  Curve* curves = calloc(MAX_CURVES, sizeof *curves);
  if (!curves) return false;
  const int count = chooseCurves(session, sweep, (Run){of, .atol = session->atol}, fixed, curves);
  for (int round = 0; round < session->repeats; ++round) {
    for (int point = 0; point < (fixed ? sweep->step_sizes : MAX_POINTS); ++point) {
      for (int i = 0; i < count; ++i) measurePoint(session, sweep, &curves[i], fixed, round, point);
    }
  }
  if (count > 0) printTable(session, sweep, curves, count, fixed);
  free(curves);
  return true;
}

/* The step sizes suit only the Brusselator. */
static bool sweepCases(Session* session, const Sweep* sweep) {
  puts(
      "Time to reach a relative RMS error, and as a multiple of the first row's. * marks an error "
      "that");
  puts(
      "no two runs bracket: the time is that of the fastest run, which is more accurate than "
      "asked.");
  bool ok = true;
  for (CaseCursor at = {0}; ok && sessionNextCase(session, &at);) {
    const bool fixed =
        session->steps != STEPS_ADAPTIVE && at.of.kind != CASE_CATALOGUE && sweep->step_sizes > 0;
    ok = !isnan(sessionReference(session, at.of)) &&
         (session->steps == STEPS_FIXED || traceCurves(session, sweep, at.of, false)) &&
         (!fixed || traceCurves(session, sweep, at.of, true));
  }
  return ok;
}

bool suiteQuick(Session* session) {
  const char* solvers =
      "defaults,stage-rows,stock,built-in,rkc,strang,cvode-band,cvode-multigrid-jacobi";
  return sweepCases(session, &(Sweep){solvers, NULL, 3, {1e-3, 1e-4, 1e-5}});
}

bool suite1d(Session* session) {
  const char* solvers =
      "defaults,stock,giraldo-rkl2,erk43-rock2,built-in,rkc,strang,ark-band,ark4-band,cvode-band";
  return sweepCases(session, &(Sweep){solvers, NULL, 4, {1e-4, 1e-5, 1e-6}});
}

bool suite2d(Session* session) {
  const char* solvers =
      "defaults,stage-rows,stock,giraldo-rkl2,built-in,rkc,strang,ark4-multigrid,cvode-multigrid";
  return sweepCases(session, &(Sweep){solvers, NULL, 4, {1e-3, 1e-4, 1e-5}});
}

bool suiteRivals(Session* session) {
  static const Team teams[] = {
      {"LSRKStep's RKC", rkc_team}, {"ImEx ARKStep", ark_team}, {"CVODE", cvode_team}, {0}};
  return sweepCases(session,
                    &(Sweep){"defaults,stage-rows,grid,built-in", teams, 0, {1e-3, 1e-4, 1e-5}});
}
