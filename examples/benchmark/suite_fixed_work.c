/* Set-ups that take the very same fixed steps on the periodic 2D problem with d = 0.1, so that
 * their times compare directly. */
#include <math.h>

#include "benchmark/machine.h"
#include "benchmark/session.h"

static const double step = 0.01; /* about what adaptive runs take for an error of 1e-4 */
static const char plain[] = "giraldo-rkl2", ranged[] = "giraldo-rkl2-range";

typedef struct {
  Run run;
  Result result;
  double per_stage[MAX_REPEATS]; /* seconds for each evaluation of fD */
  double seconds[MAX_REPEATS];
} Timing;

static Timing timing(const char* solver, int grid, int steps, int threads) {
  Case of = case2d(0, grid);
  of.end_time = steps * step;
  of.plane.threads = threads;
  return (Timing){.run = {of, solverNamed(solver), .step = step, .warm_up = true}};
}

static void timeRound(Session* session, Timing* timings, int count, int round) {
  for (Timing* next = timings; next < timings + count; ++next) {
    next->result = sessionMeasure(session, &next->run, session->time_limit);
    next->seconds[round] = next->result.outcome == RUN_FINISHED ? next->result.seconds : NAN;
    next->per_stage[round] = next->seconds[round] / (double)next->result.diffusion_calls;
  }
}

/* Returns false if the two answers differ, which would make the ratio meaningless. */
static bool printSpeedUp(const char* label, const Timing* slow, const Timing* fast, int rounds,
                         double target) {
  const double ratio = medianRatio(slow->seconds, fast->seconds, rounds);
  const int grid = slow->run.of.plane.n;
  printf("| %s, %d x %d | %.3g s | %.3g s | %.2f |", label, grid, grid,
         medianRatio(slow->seconds, NULL, rounds), medianRatio(fast->seconds, NULL, rounds), ratio);
  if (target > 0) printf(" %g: %s", target, verdict(ratio, target));
  printf(" |\n");
  const double apart = fabs(fast->result.size / slow->result.size - 1);
  if (isnan(ratio) || apart < sqrt(SUN_UNIT_ROUNDOFF)) return true;
  fprintf(stderr, "%s: the answers differ by %.1e\n", label, apart);
  return false;
}

static void printGrowth(const char* label, const Timing* small, const Timing* large, int rounds) {
  const double time_target = 13, memory_target = 10.5;
  const double time = medianRatio(large->per_stage, small->per_stage, rounds);
  const double memory = isnan(time) ? NAN : large->result.megabytes / small->result.megabytes;
  printf("| Time a stage, %s | %.3g ms | %.3g ms | %.2f | at most %g: %s |\n", label,
         1e3 * medianRatio(small->per_stage, NULL, rounds),
         1e3 * medianRatio(large->per_stage, NULL, rounds), time, time_target,
         verdict(-time, -time_target));
  printf("| Memory, %s | %.3g MB | %.3g MB | %.2f | at most %g: %s |\n", label,
         small->result.megabytes, large->result.megabytes, memory, memory_target,
         verdict(-memory, -memory_target));
}

static void printBandwidth(const Timing* plain_run, const Passes* passes, int rounds) {
  /* RKL2 reads z_{j-1}, z_{j-2}, z_0, f_{j-1}, f_0 and the forcing, and writes z_j. */
  const double update_streams = 7, triad_streams = 4;
  const Problem problem = caseProblem(&plain_run->run.of);
  const double gigabytes = 1e-9 * (double)problemLength(&problem) * sizeof(sunrealtype);
  double update[MAX_REPEATS], peak[MAX_REPEATS];
  for (int round = 0; round < rounds; ++round) {
    const double seconds = plain_run->per_stage[round] - passes[round].diffusion;
    update[round] = update_streams * gigabytes / seconds;
    peak[round] = triad_streams * gigabytes / passes[round].triad;
  }
  const int grid = plain_run->run.of.plane.n;
  printf(
      "\nAt %d x %d the plain stage update moves %.3g GB/s, which is %.0f%% of a triad's %.3g.\n",
      grid, grid, medianRatio(update, NULL, rounds), 100 * medianRatio(update, peak, rounds),
      medianRatio(peak, NULL, rounds));
}

bool suiteStages(Session* session) {
  enum { STOCK, PLAIN, RANGE, BIG_STOCK, BIG_PLAIN, BIG_RANGE, TEN_PLAIN, TEN_RANGE, TIMINGS };
  const int n = session->grid, big = 4 * n, ten = (int)lround(n * sqrt(10));
  const int rounds = session->repeats;
  Timing t[TIMINGS] = {timing("stock", n, 40, 1), timing(plain, n, 40, 1),
                       timing(ranged, n, 40, 1),  timing("stock", big, 1, 1),
                       timing(plain, big, 1, 1),  timing(ranged, big, 1, 1),
                       timing(plain, ten, 2, 1),  timing(ranged, ten, 2, 1)};
  Passes passes[MAX_REPEATS];
  for (int round = 0; round < rounds; ++round) {
    timeRound(session, t, TIMINGS, round);
    passes[round] = timePasses(&t[BIG_PLAIN].run.of, session->ctx);
  }
  puts("| The same steps | Stock | Ours | Ratio | Target |\n|---|---|---|---|---|");
  bool ok = printSpeedUp("Plain callback", &t[STOCK], &t[PLAIN], rounds, 1.7);
  ok &= printSpeedUp("Range callback", &t[STOCK], &t[RANGE], rounds, 3.5);
  ok &= printSpeedUp("Plain callback", &t[BIG_STOCK], &t[BIG_PLAIN], rounds, 0);
  ok &= printSpeedUp("Range callback", &t[BIG_STOCK], &t[BIG_RANGE], rounds, 4);
  printf("\n| Ten times the unknowns | %d x %d | %d x %d | Ratio | Target |\n", n, n, ten, ten);
  puts("|---|---|---|---|---|");
  printGrowth("plain callback", &t[PLAIN], &t[TEN_PLAIN], rounds);
  printGrowth("range callback", &t[RANGE], &t[TEN_RANGE], rounds);
  printBandwidth(&t[BIG_PLAIN], passes, rounds);
  return ok;
}

bool suiteScaling(Session* session) {
#ifndef EXAMPLES_HAVE_OPENMP
  (void)session;
  fprintf(stderr, "--suite scaling needs OpenMP, and a SUNDIALS with NVector_OpenMP\n");
  return false;
#else
  enum { TIMINGS = 4, STEPS = 80 };
  const int n = session->grid, rounds = session->repeats;
  const double target = 1.7;
  Timing t[TIMINGS] = {timing(plain, n, STEPS, 1), timing(plain, n, STEPS, 2),
                       timing(ranged, n, STEPS, 1), timing(ranged, n, STEPS, 2)};
  for (int round = 0; round < rounds; ++round) timeRound(session, t, TIMINGS, round);
  puts("| The same steps | One thread | Two | Ratio | Target |\n|---|---|---|---|---|");
  const bool ok = printSpeedUp("Plain callback", &t[0], &t[1], rounds, target);
  return printSpeedUp("Range callback", &t[2], &t[3], rounds, target) && ok;
#endif
}
