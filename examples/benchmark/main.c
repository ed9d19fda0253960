/* The benchmark's command line. */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "benchmark/machine.h"
#include "benchmark/session.h"
#include "common/progress.h"
#include "problems/releases.h"

typedef struct {
  const char* name;
  bool (*run)(Session* session);
  int grid, repeats; /* the defaults */
  double time_limit;
} Suite;

static const char suite_names[] = "quick|1d|2d|blocks|targets|stages|scaling";
static const Suite suites[] = {{"quick", suiteQuick, 48, 1, 1},
                               {"1d", suite1d, 400, 3, 5},
                               {"2d", suite2d, 400, 3, 60},
                               {"blocks", suiteBlocks, 400, 3, 10},
                               {"targets", suiteTargets, 400, 3, 120},
                               {"stages", suiteStages, 400, 3, 120},
                               {"scaling", suiteScaling, 400, 3, 120}};

static void listNames(void) {
  puts("Cases:");
  for (int i = 0; i < BRUSSELATOR_1D_SETUPS; ++i) printf("  %s\n", brusselator_1d_setups[i].name);
  for (int i = 0; i < BRUSSELATOR_2D_SETUPS; ++i) {
    const Case of = case2d(i, 3);
    printf("  %s\n", of.name);
  }
  puts("Solvers:");
  for (int i = 0; solverAt(i); ++i) printf("  %s\n", solverAt(i)->name);
}

/* Debian 12's SUNDIALS is compiled without optimisation, which slows every baseline but not us. */
static void warnOfSlowSundials(SUNContext ctx) {
  const double slowdown = vectorSlowdown(ctx), most_if_optimised = 6;
  if (slowdown <= most_if_optimised) return;
  printf(
      "\nThis SUNDIALS seems to be built without optimisation: N_VLinearSum takes %.0f times as\n"
      "long as a plain loop. That flatters ExtSTS; quote figures from a Release build only.\n",
      slowdown);
}

static int runSuite(const Suite* suite, Session* session) {
  if (mkdir(session->folder, 0777) != 0 && errno != EEXIST) {
    fprintf(stderr, "--output: cannot make '%s': %s\n", session->folder, strerror(errno));
    return EXIT_BAD_OPTION;
  }
  char path[4096];
  snprintf(path, sizeof path, "%s/%s.csv", session->folder, suite->name);
  if (!csvOpen(&session->log, path, session_log_header)) return 1;
  const double start = wallSeconds();
  bool ok = SUNContext_Create(NO_COMMUNICATOR, &session->ctx) == 0 && suite->run(session);
  if (ok && session->runs > 0) warnOfSlowSundials(session->ctx);
  ok = csvClose(&session->log) && ok;
  SUNContext_Free(&session->ctx);
  if (ok && session->runs == 0) {
    fprintf(stderr,
            "--case, --solver and --steps leave nothing to run in this suite; try --list\n");
    return EXIT_BAD_OPTION;
  }
  printf("\nSUNDIALS %s, medians of %d; %ld runs in %.0f s, logged in %s\n", SUNDIALS_VERSION,
         session->repeats, session->runs, wallSeconds() - start, path);
  return !ok;
}

int main(int argc, char** argv) {
  Session session = {.folder = "benchmark-results", .atol = 1e-11};
  int suite = 0;
  bool list = false;
  const Option options[] = {
      {"suite", "What to measure", .choice = &suite, .choices = suite_names},
      {"output", "Folder for the CSV log and the reference solutions", .text = &session.folder},
      {"case", "Only these cases: patterns such as 'adr-*,*-B3'", .text = &session.case_filter},
      {"solver", "These solvers in place of the suite's: patterns such as 'stock,cvode-*'",
       .text = &session.solver_filter},
      {"steps", "Kinds of steps for quick, 1d and 2d", .choice = &session.steps,
       .choices = "both|adaptive|fixed"},
      {"grid", "Nodes on a side in 2D (default: 48 for quick, otherwise 400)",
       .integer = &session.grid, .min = 3, .max = 4000},
      {"repeats", "Interleaved rounds (default: 1 for quick, otherwise 3)",
       .integer = &session.repeats, .min = 1, .max = MAX_REPEATS},
      {"time-limit", "Seconds after which a run is cut off (default: 1 to 120, by suite)",
       .real = &session.time_limit, .min = 1e-3, .max = 1e6},
      {"atol", "Absolute tolerance", .real = &session.atol, .min = 1e-30, .max = 1},
      {"list", "List the cases and solvers", .flag = &list},
      {0}};
  const int status = parseOptions("Compares ExtSTS with other solvers at equal error.",
                                  (const Option*[]){options, NULL}, argc, argv, stdout, stderr);
  if (status != OPTIONS_ACCEPTED) return status;
  if (list) {
    listNames();
    return 0;
  }
  if (session.grid == 0) session.grid = suites[suite].grid;
  if (session.repeats == 0) session.repeats = suites[suite].repeats;
  if (session.time_limit == 0) session.time_limit = suites[suite].time_limit;
  return runSuite(&suites[suite], &session);
}
