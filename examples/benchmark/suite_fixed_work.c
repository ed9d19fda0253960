/* Set-ups that take the very same fixed steps, so that their times compare directly. */
#include <math.h>

#include "benchmark/machine.h"
#include "benchmark/suites.h"

static const char plane[] = "2d-periodic-d0.1-B3";
static const double plane_step = 0.01; /* about what adaptive runs take for an error of 1e-4 */

enum { CALLBACKS = 4 };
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
  return timing(of, solver, callbacks[callback], steps, plane_step);
}

static void timeInTurn(Session* session, Timing* timings, int count) {
  for (int round = 0; round < session->repeats; ++round) {
    for (Timing* next = timings; next < timings + count; ++next) {
      next->result = (Result){RUN_FAILED, .seconds = NAN};
      if (sessionAllows(session, next->run.solver, &next->run.of, true)) {
        next->result = sessionMeasure(session, &next->run, (Occasion){round, NULL}, INFINITY);
      }
      next->seconds[round] = next->result.outcome == RUN_FINISHED ? next->result.seconds : NAN;
    }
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

static bool compareStages(Session* session, int grid, int steps) {
  Timing t[1 + CALLBACKS];
  for (int i = 0; i < CALLBACKS; ++i) t[1 + i] = planeTiming(grid, i, steps, 1);
  t[0] = t[1];
  runSetSolver(&t[0].run, session->paths.other_build ? "release-giraldo-rkl2" : "stock");
  timeInTurn(session, t, 1 + CALLBACKS);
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
  return ok;
}

bool suiteStages(Session* session) {
  const int grids[] = {session->grid, 4 * session->grid};
  tableCells(session, "Size|Solver|Seconds|ns an unknown and stage|Peak MB|Speed-up");
  tableHeading(session);
  const bool ok = compareStages(session, grids[0], 40) && compareStages(session, grids[1], 1);
  tableCells(session, "Size|ns an unknown for a += b c|For fD");
  tableHeading(session);
  for (int i = 0; i < 2; ++i) {
    const Passes passes = timePasses(planeTiming(grids[i], 0, 1, 1).run.of);
    tableCells(session, "%d|%.3g|%.3g", grids[i], 1e9 * passes.triad, 1e9 * passes.diffusion);
    tableRow(session);
  }
  return ok;
}

bool suiteScaling(Session* session) {
#ifndef EXAMPLES_HAVE_OPENMP
  (void)session;
  fprintf(stderr, "--suite scaling needs OpenMP, and a SUNDIALS with NVector_OpenMP\n");
  return false;
#else
  enum { STEPS = 80 };
  tableCells(session, "Size|Solver|Seconds on one thread|On two|Speed-up");
  tableHeading(session);
  bool ok = true;
  for (int i = 0; i < CALLBACKS; ++i) {
    Timing t[] = {planeTiming(session->grid, i, STEPS, 1), planeTiming(session->grid, i, STEPS, 2)};
    timeInTurn(session, t, 2);
    tableCells(session, "%d|%s", session->grid, t->run.solver);
    for (int k = 0; k < 2; ++k)
      tableNumber(session, medianRatio(t[k].seconds, NULL, session->repeats));
    ok &= addSpeedUp(session, &t[0], &t[1]);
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
    timeInTurn(session, t, 2);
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
