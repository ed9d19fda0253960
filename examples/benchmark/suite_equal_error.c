/* Speed against a baseline at one error. Each solver's tolerance is searched for the two runs that
 * bracket the error; only those are repeated, and only for the baseline and the fastest other. */
#include <math.h>
#include <string.h>

#include "benchmark/references.h"
#include "benchmark/search.h"
#include "benchmark/session.h"

typedef struct {
  const char* baseline;
  int group; /* of the challengers */
  double error, target;
} Contest;

typedef struct {
  Run run;
  Search search;
  Bracket bracket;
  double seconds[MAX_REPEATS]; /* to reach the error, in each round */
} Entrant;

static Entrant enter(Session* session, Run run, double error, double time_limit) {
  Entrant entrant = {.run = run};
  Search* search = &entrant.search;
  while ((run.rtol = nextTolerance(search, error)) > 0) {
    search->rtol[search->count] = run.rtol;
    search->runs[search->count++] = sessionMeasure(session, &run, time_limit);
  }
  entrant.bracket = findBracket(search->runs, search->count, error);
  entrant.seconds[0] = timeAtError(search->runs, entrant.bracket, error);
  return entrant;
}

static void repeatRun(Session* session, Entrant* entrant, int index) {
  if (index < 0) return;
  entrant->run.rtol = entrant->search.rtol[index];
  entrant->search.runs[index] = sessionMeasure(session, &entrant->run, session->time_limit);
}

static void repeatInTurn(Session* session, Entrant* first, Entrant* second, double error) {
  for (int round = 1; round < session->repeats; ++round) {
    repeatRun(session, first, first->bracket.fine);
    repeatRun(session, second, second->bracket.fine);
    repeatRun(session, first, first->bracket.coarse);
    repeatRun(session, second, second->bracket.coarse);
    first->seconds[round] = timeAtError(first->search.runs, first->bracket, error);
    second->seconds[round] = timeAtError(second->search.runs, second->bracket, error);
  }
}

static void describe(const Entrant* entrant, int rounds, char* text, size_t size) {
  const Search* search = &entrant->search;
  const char* name = entrant->run.solver->name;
  const double seconds = medianRatio(entrant->seconds, NULL, rounds);
  if (isnan(seconds)) {
    bool cut_off = false;
    for (int i = 0; i < search->count; ++i) cut_off |= search->runs[i].outcome == RUN_CUT_OFF;
    snprintf(text, size, "%s %s", name, cut_off ? "cut off" : "did not reach it");
  } else if (entrant->bracket.coarse < 0) {
    snprintf(text, size, "%s %.3g s (not bracketed: error %.1e)", name, seconds,
             search->runs[entrant->bracket.fine].error);
  } else {
    snprintf(text, size, "%s %.3g s", name, seconds);
  }
}

enum { DESCRIPTION_SIZE = 96, OTHERS_SIZE = MAX_SOLVERS * (DESCRIPTION_SIZE + 2) };

static void addToOthers(const Entrant* entrant, char* others) {
  char text[DESCRIPTION_SIZE];
  describe(entrant, 1, text, sizeof text);
  const size_t used = strlen(others);
  snprintf(others + used, OTHERS_SIZE - used, "%s%s", used ? "; " : "", text);
}

/* One that is far behind the leader is cut off early. The result has no solver if none took part.
 */
static Entrant fastestChallenger(Session* session, const Contest* contest, Run run, char* others) {
  const Solver* baseline = run.solver;
  Entrant best = {.seconds = {NAN}};
  for (int index = 0; (run.solver = solverAt(index)); ++index) {
    if (run.solver == baseline) continue;
    if (!sessionWants(session, run.solver, contest->group, &run.of, false)) continue;
    const double time_limit = fmin(session->time_limit, 3 * best.seconds[0] + 0.5);
    const Entrant entrant = enter(session, run, contest->error, time_limit);
    const bool leads = isnan(best.seconds[0]) || entrant.seconds[0] < best.seconds[0];
    if (best.run.solver) addToOthers(leads ? &best : &entrant, others);
    if (leads) best = entrant;
  }
  return best;
}

static void printHeading(void) {
  puts("| Case | Error | Baseline | Fastest | Ratio | Target | Others, timed once |");
  puts("|---|---|---|---|---|---|---|");
}

/* Prints a row and gives its ratio, which is NaN if there is none. */
static bool holdContest(Session* session, const Contest* contest, Case of, double* ratio) {
  const Run run = {of, solverNamed(contest->baseline), .atol = session->atol,
                   .reference = cachedReference(&of, session->folder, session->ctx)};
  if (!run.reference) return false;
  char others[OTHERS_SIZE] = "", slow[DESCRIPTION_SIZE], fast[DESCRIPTION_SIZE];
  Entrant best = fastestChallenger(session, contest, run, others);
  *ratio = NAN;
  if (best.run.solver) {
    Entrant baseline = enter(session, run, contest->error, session->time_limit);
    repeatInTurn(session, &baseline, &best, contest->error);
    *ratio = medianRatio(baseline.seconds, best.seconds, session->repeats);
    describe(&baseline, session->repeats, slow, sizeof slow);
    describe(&best, session->repeats, fast, sizeof fast);
    printf("| %s | %.0e | %s | %s | %.2f | ", of.name, contest->error, slow, fast, *ratio);
    if (contest->target > 0) printf("%g: %s ", contest->target, verdict(*ratio, contest->target));
    printf("| %s |\n", others);
  }
  N_VDestroy(run.reference);
  return true;
}

bool suiteBlocks(Session* session) {
  const Contest contest = {"nvector-band", IN_BLOCKS, .error = 1e-6};
  const double target = 4;
  double product = 1;
  int cases = 0;
  printHeading();
  for (int index = 0; index < BRUSSELATOR_1D_ADR_SETUPS; ++index) {
    const Case of = case1d(index);
    if (!passesFilter(session->case_filter, of.name, true)) continue;
    double ratio;
    if (!holdContest(session, &contest, of, &ratio)) return false;
    product *= ratio;
    ++cases;
  }
  if (cases > 0) {
    const double mean = pow(product, 1.0 / cases);
    printf("| Geometric mean | | | | %.2f | %g: %s | |\n", mean, target, verdict(mean, target));
  }
  return true;
}

bool suiteTargets(Session* session) {
  /* For the 2D set-ups with B = 3, in their order. */
  static const Contest contests[] = {{"stock", IN_TARGETS, 1e-4, 6},
                                     {"stock", IN_TARGETS, 1e-5, 12},
                                     {"stock", IN_TARGETS, 1e-4, 3},
                                     {"stock", IN_TARGETS, 1e-4, 3}};
  printf("%d x %d nodes; the targets are for 400 x 400.\n\n", session->grid, session->grid);
  printHeading();
  for (int index = 0; index < (int)(sizeof contests / sizeof *contests); ++index) {
    const Case of = case2d(index, session->grid);
    if (!passesFilter(session->case_filter, of.name, true)) continue;
    double ratio;
    if (!holdContest(session, &contests[index], of, &ratio)) return false;
  }
  return true;
}
