/* Set-ups that take the very same fixed steps, so that their times compare directly. */
#include <math.h>

#include "benchmark/machine.h"
#include "benchmark/suites.h"

static const char plane[] = "2d-periodic-d0.1-B3";
static const double plane_step = 0.01; /* about what adaptive runs take for an error of 1e-4 */

enum { CALLBACKS = 4, CACHED_ROWS = 4 };
static const char* const callbacks[CALLBACKS] = {"", "-range", "-stage", "-stage-rows"};

typedef struct {
  Run run;
  Result result;
  double seconds[MAX_REPEATS];
} Timing;

static Timing timing(Case of, const char* solver, const char* more, int steps, double step) {
  of.end_time = steps * step;
  Timing made = {.run = {of, .step = step, .purpose = MEASURE_STEPS}};
  snprintf(made.run.solver, NAME_SIZE, "%s%s", solver, more);
  return made;
}

/* Giraldo's table and RKL2, in its lean form if the library has one. */
static Timing planeTiming(int grid, int callback, int steps, int threads) {
  Case of = caseNamed(plane);
  of.size = grid;
  of.threads = threads;
  const char* solver = solverFits("rkl2_lean", of, true) ? "giraldo-rkl2_lean" : "giraldo-rkl2";
  /* On finer grids than the paper's, advection would blow up after some steps of that size. */
  const double step = steps == 1 ? plane_step : plane_step * fmin(1, 400.0 / grid);
  return timing(of, solver, callbacks[callback], steps, step);
}

static void timeRound(Session* session, Timing* timings, int count, int round) {
  for (Timing* next = timings; next < timings + count; ++next) {
    next->result = (Result){RUN_FAILED, .seconds = NAN};
    if (sessionAllows(session, next->run.solver, &next->run.of, true)) {
      next->result = sessionMeasure(session, &next->run, (Occasion){round, NULL}, INFINITY);
    }
    next->seconds[round] = next->result.outcome == RUN_FINISHED ? next->result.seconds : NAN;
  }
}

static double nanosecondsEach(const Session* session, Timing* of, long passes) {
  const Problem problem = caseProblem(&of->run.of);
  return 1e9 * medianRatio(of->seconds, NULL, session->repeats) / (double)problemLength(&problem) /
         (double)passes;
}

/* A ratio means nothing if the answers differ by more than the lean form explains. */
static bool addSpeedUp(Session* session, const Timing* slow, const Timing* fast) {
  const double ratio = medianRatio(slow->seconds, fast->seconds, session->repeats);
  const double apart = fabs(fast->result.size / slow->result.size - 1);
  tableNumber(session, ratio);
  if (isnan(ratio) || apart < 1e-5 + sqrt(SUN_UNIT_ROUNDOFF)) return true;
  fprintf(stderr, "The answers of %s and %s differ by %.1e\n", slow->run.solver, fast->run.solver,
          apart);
  return false;
}

/* No solver can take the stages of this run faster than the callback alone. */
static void addLimit(Session* session, const char* name, const Timing* slow, const double* each) {
  Case of = slow->run.of;
  const Problem problem = caseProblem(&of);
  const double entries = (double)problemLength(&problem) * (double)slow->result.counts.fd;
  tableCells(session, "%d|%s|", of.size, name);
  tableNumber(session, 1e9 * medianRatio(each, NULL, session->repeats));
  tableNumber(session, NAN);
  tableNumber(session, medianRatio(slow->seconds, each, session->repeats) / entries);
  tableRow(session);
}

static bool compareStages(Session* session, int grid, int steps) {
  Timing t[1 + CALLBACKS];
  for (int i = 0; i < CALLBACKS; ++i) t[1 + i] = planeTiming(grid, i, steps, 1);
  t[0] = t[1];
  runSetSolver(&t[0].run, session->paths.other_build ? "release-giraldo-rkl2" : "stock");
  double whole[MAX_REPEATS], cached[MAX_REPEATS];
  for (int round = 0; round < session->repeats; ++round) {
    timeRound(session, t, 1 + CALLBACKS, round);
    whole[round] = timeBareStage(t->run.of, grid - 2, 1);
    cached[round] = timeBareStage(t->run.of, CACHED_ROWS, 1);
  }
  bool ok = true;
  for (Timing* next = t; next <= t + CALLBACKS; ++next) {
    if (next->result.outcome != RUN_FINISHED) continue;
    tableCells(session, "%d|%s", grid, next->run.solver);
    tableNumber(session, medianRatio(next->seconds, NULL, session->repeats));
    tableNumber(session, nanosecondsEach(session, next, next->result.counts.fd));
    tableNumber(session, next->result.megabytes);
    ok &= addSpeedUp(session, t, next);
    tableRow(session);
  }
  addLimit(session, "The stage callback alone", t, whole);
  addLimit(session, "The same on a few rows, in the cache", t, cached);
  return ok;
}

bool suiteStages(Session* session) {
  tableCells(session, "Size|Solver|Seconds|ns an unknown and stage|Peak MB|Speed-up");
  tableHeading(session);
  return compareStages(session, session->grid, 40) && compareStages(session, 4 * session->grid, 1);
}

bool suiteScaling(Session* session) {
#ifndef EXAMPLES_HAVE_OPENMP
  (void)session;
  fprintf(stderr, "--suite scaling needs OpenMP, and a SUNDIALS with NVector_OpenMP\n");
  return false;
#else
  enum { STEPS = 80 };
  tableCells(session,
             "Size|Solver|Seconds on one thread|On two|Speed-up|Of the stage callback alone, in "
             "two processes");
  tableHeading(session);
  bool ok = true;
  for (int i = 0; i <= CALLBACKS; ++i) {
    Timing t[] = {planeTiming(session->grid, i % CALLBACKS, STEPS, 1),
                  planeTiming(session->grid, i % CALLBACKS, STEPS, 2)};
    for (int k = 0; i == CALLBACKS && k < 2; ++k) runSetSolver(&t[k].run, "erk43-grid");
    double alone[MAX_REPEATS], twice[MAX_REPEATS];
    for (int round = 0; round < session->repeats; ++round) {
      timeRound(session, t, 2, round);
      alone[round] = timeBareStage(t->run.of, session->grid - 2, 1);
      twice[round] = timeBareStage(t->run.of, session->grid / 2, 2);
    }
    tableCells(session, "%d|%s", session->grid, t->run.solver);
    for (int k = 0; k < 2; ++k)
      tableNumber(session, medianRatio(t[k].seconds, NULL, session->repeats));
    ok &= addSpeedUp(session, &t[0], &t[1]);
    tableNumber(session, medianRatio(alone, twice, session->repeats));
    tableRow(session);
  }
  return ok;
#endif
}

bool suitePointwise(Session* session) {
  enum { STEPS = 200 };
  /* Steps like those of adaptive runs at rtol 1e-4. */
  static const struct {
    const char* name;
    double step;
  } problems[] = {{"allen-cahn", 2e-5}, {"spiral", 2e-3}, {"oregonator", 1e-4}, {"smog", 1e-3}};
  tableCells(session, "Case|Size|Species|Iterations|ns an unknown and iteration");
  tableCells(session, "Release: iterations|Release: ns|Speed-up of an iteration|Of the solves");
  tableHeading(session);
  bool ok = true;
  for (size_t i = 0; i < sizeof problems / sizeof *problems; ++i) {
    Case of = caseNamed(problems[i].name);
    if (!caseMatches(&of, session->cases)) continue;
    if (caseProblem(&of).dimensions == 1) of.size = of.stiff_size; /* or the clock would show */
    sessionResize(&of, session->sizes);
    const Problem problem = caseProblem(&of);
    Timing t[] = {timing(of, "pointwise", "", STEPS, problems[i].step),
                  timing(of, "pointwise", "-release", STEPS, problems[i].step)};
    t[0].run.rtol = t[1].run.rtol = session->rtols[0];
    for (int round = 0; round < session->repeats; ++round) timeRound(session, t, 2, round);
    const double iterations[] = {(double)t[0].result.counts.iterations,
                                 (double)t[1].result.counts.iterations};
    tableCells(session, "%s|%d|%d", of.name, of.size, problem.species);
    for (int k = 0; k < 2; ++k) {
      tableNumber(session, iterations[k] > 0 ? iterations[k] : NAN);
      tableNumber(session, nanosecondsEach(session, &t[k], t[k].result.counts.iterations));
    }
    tableNumber(session, medianRatio(t[1].seconds, t[0].seconds, session->repeats) * iterations[0] /
                             iterations[1]);
    ok &= addSpeedUp(session, &t[1], &t[0]) && t[0].result.outcome == RUN_FINISHED;
    tableRow(session);
  }
  return ok;
}
