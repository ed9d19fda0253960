/* The benchmark's command line. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "benchmark/machine.h"
#include "benchmark/suites.h"
#include "common/numbers.h"
#include "common/progress.h"
#include "problems/catalogue.h"

typedef struct {
  const char* name;
  bool (*run)(Session* session);
  const char *cases, *sizes, *rtols; /* from here on, the defaults */
  int grid, repeats;
} Suite;

#define PLANES "2d-*-B3"
#define EVERY_KIND "reactions,adr-*," PLANES

static const Suite suites[] = {
    {"quick", suiteQuick, "adr-*-d0.1,2d-*-d0.1-B3,hot-spot-steady,akzo", "usual", "1e-4", 48, 1},
    {"run", suiteRun, "tuning", "usual", "1e-4", 0, 1},
    {"rivals", suiteRivals, PLANES ",allen-cahn,hot-spot,combustion-3d,smog", "usual", "1e-4", 0,
     1},
    {"choice", suiteChoice, EVERY_KIND, "usual", "1e-4", 0, 3},
    {"plane", suitePlane, PLANES, "200,400", "1e-4", 0, 3},
    {"drop-in", suiteDropIn, "adr-*," PLANES, "usual", "1e-4", 100, 3},
    {"trend", suiteTrend, PLANES, "200,400", "1e-4", 0, 1},
    {"grid", suiteGrid, "2d-periodic-*-B3,allen-cahn,calcium", "128,256", "1e-4", 0, 1},
    {"reactions", suiteReactions, "reactions", "usual,stiff", "1e-4", 0, 3},
    {"release", suiteRelease, EVERY_KIND, "usual", "1e-4,1e-6", 0, 3},
    {"accuracy", suiteAccuracy, EVERY_KIND, "usual", "1e-2,1e-3,1e-4,1e-5,1e-6", 0, 1},
    {"crossover", suiteCrossover, "2d-*-d0.1-B3,allen-cahn", "50,100,200,400",
     "1e-3,1e-4,1e-5,1e-6", 0, 1},
    {"stages", suiteStages, "*", "usual", "1e-4", 400, 3},
    {"share", suiteShare, PLANES, "usual", "1e-4", 400, 1},
    {"pointwise", suitePointwise, "*", "usual", "1e-4", 0, 5},
    {"scaling", suiteScaling, "*", "usual", "1e-4", 400, 3},
    {"1d", suite1d, "ad*,rd-*", "usual", "1e-4", 0, 3},
    {"2d", suite2d, PLANES, "usual", "1e-4", 400, 3},
    {"blocks", suiteBlocks, "adr-*", "usual", "1e-6", 0, 3},
    {"targets", suiteTargets, PLANES, "usual", "1e-4", 400, 3},
    {"references", suiteReferences, EVERY_KIND, "usual,stiff", "1e-4", 0, 1}};
enum { SUITES = sizeof suites / sizeof *suites, LIST_SIZE = 4096 };

static void append(char list[LIST_SIZE], const char* separator, const char* item) {
  const size_t used = strlen(list);
  snprintf(list + used, LIST_SIZE - used, "%s%s", used ? separator : "", item);
}

static void listNames(void) {
  puts("Cases, with their usual and stiff sizes:");
  Case of;
  for (int i = 0; caseAt(i, &of); ++i) {
    printf("  %-26s %4d %5d%s\n", of.name, of.size, of.stiff_size, of.held_out ? "  held-out" : "");
  }
  puts("Solvers:");
  const char* rest = listed_solvers;
  for (char name[NAME_SIZE]; nextItem(&rest, name);) printf("  %s\n", name);
  puts("Other solvers are named by joining these words with dashes:");
  solverPrintWords(stdout);
}

/* ---- Lists. Each function complains of a bad one. ---- */

static bool refuse(const char* option, const char* item, const char* fault) {
  fprintf(stderr, "--%s: '%s' %s\n", option, item, fault);
  return false;
}

static bool readRtols(const char* list, Session* session) {
  for (char item[NAME_SIZE]; nextItem(&list, item);) {
    if (session->rtol_count == MAX_LISTED) return refuse("rtol", item, "is one too many");
    double* rtol = &session->rtols[session->rtol_count++];
    const char* fault = parseNumber(item, false, rtol);
    if (!fault && (*rtol < 1e-15 || *rtol > 0.5)) fault = "is not between 1e-15 and 0.5";
    if (fault) return refuse("rtol", item, fault);
  }
  return true;
}

static bool checkSizes(const char* list) {
  int count = 0;
  for (char item[NAME_SIZE], *end; nextItem(&list, item);) {
    if (++count > MAX_LISTED) return refuse("size", item, "is one too many");
    if (nameMatches(item, "usual,stiff")) continue;
    const long size = strtol(item, &end, 10);
    if (*end || size < MIN_PROBLEM_SIZE || size > 4000) {
      return refuse("size", item, "is not usual, stiff or a whole number from 3 to 4000");
    }
  }
  return true;
}

/* An item is a name, or a pattern for the listed ones. */
static bool expandSolvers(const char* list, char expanded[LIST_SIZE]) {
  for (char item[NAME_SIZE]; nextItem(&list, item);) {
    const size_t before = strlen(expanded);
    const char* rest = listed_solvers;
    for (char name[NAME_SIZE]; nextItem(&rest, name);) {
      if (nameMatches(name, item)) append(expanded, ",", name);
    }
    if (strlen(expanded) > before) continue;
    if (!solverParse(item, &(Solver){0})) return refuse("solver", item, "is not known; try --list");
    append(expanded, ",", item);
  }
  return true;
}

static bool makeFolder(const char* option, const char* folder) {
  return mkdir(folder, 0777) == 0 || errno == EEXIST || refuse(option, folder, "cannot be made");
}

/* ---- Running ---- */

/* Debian 12's SUNDIALS is compiled without optimisation, which slows every baseline but not us. */
static void warnOfSlowSundials(void) {
  const double slowdown = vectorSlowdown(), most_if_optimised = 6;
  if (slowdown <= most_if_optimised) return;
  printf(
      "\nThis SUNDIALS seems to be built without optimisation: N_VLinearSum takes %.0f times as\n"
      "long as a plain loop. That flatters ExtSTS; quote figures from a Release build only.\n",
      slowdown);
}

static int runSuite(const Suite* suite, Session* session, const char* folder, bool resume) {
  char log_path[4096], table_path[4096];
  snprintf(log_path, sizeof log_path, "%s/%s.csv", folder, suite->name);
  snprintf(table_path, sizeof table_path, "%s/%s-tables.csv", folder, suite->name);
  session->log = logOpen(log_path, resume);
  if (!session->log) return 1;
  const double start = wallSeconds();
  bool ok = csvOpen(&session->table, table_path, NULL) && suite->run(session);
  ok = csvClose(&session->table) && ok;
  ok = csvClose(&(Csv){session->log, log_path}) && ok;
  if (!ok) return 1;
  if (session->runs == 0) {
    fprintf(stderr,
            "--case, --solver and --steps leave nothing to run in this suite; try --list\n");
    return EXIT_BAD_OPTION;
  }
  warnOfSlowSundials();
  printf("\nSUNDIALS %s, medians of %d; %ld runs in %.0f s, logged in %s\n", SUNDIALS_VERSION,
         session->repeats, session->runs, wallSeconds() - start, log_path);
  return 0;
}

static void takeDefaults(const Suite* suite, const char* folder, Session* session) {
  if (session->grid == 0 &&
      (!session->sizes || suite->run == suiteStages || suite->run == suiteScaling)) {
    session->grid = suite->grid;
  }
  if (session->repeats == 0) session->repeats = suite->repeats;
  if (session->time_limit == 0) session->time_limit = 1e6;
  if (!session->cases) session->cases = suite->cases;
  if (!session->sizes) session->sizes = suite->sizes;
  if (!session->paths.references) session->paths.references = folder;
}

int main(int argc, char** argv) {
  if (argc == 2 && strcmp(argv[1], child_flag) == 0) _exit(measureForParent());
  Session session = {0};
  char suite_names[LIST_SIZE] = "", solvers[LIST_SIZE] = "";
  for (int i = 0; i < SUITES; ++i) append(suite_names, "|", suites[i].name);
  const char *folder = "benchmark-results", *rtols = NULL;
  int suite = 0;
  bool list = false, resume = false;
  const Option options[] = {
      {"suite", "What to measure; run makes single runs", .choice = &suite, .choices = suite_names},
      {"case", "Patterns such as 'adr-*,*-B3', or reactions, tuning, held-out",
       .text = &session.cases},
      {"size", "Points along an axis: a list such as 'usual,stiff' or '50,100'",
       .text = &session.sizes},
      {"grid", "The one size of the 2D Brusselator", .integer = &session.grid, .min = 3,
       .max = 4000},
      {"solver", "Names such as 'erk43-rock2-fe', or patterns such as 'stock,cvode-*'",
       .text = &session.solvers},
      {"skip", "Leave out the solvers that match these patterns", .text = &session.skipped},
      {"rtol", "Relative tolerances: a list such as '1e-4,1e-6'", .text = &rtols},
      {"atol", "Absolute tolerance (default: the problem's)", .real = &session.atol, .min = 1e-30,
       .max = 1},
      {"step", "Fixed step size, for run", .real = &session.step, .min = 1e-9, .max = 1e3},
      {"stats", "Print ExtSTS's statistics, for run", .flag = &session.print_stats},
      {"steps", "Kinds of steps for quick, 1d and 2d", .choice = &session.steps,
       .choices = "both|adaptive|fixed"},
      {"repeats", "Interleaved rounds (default: 1 to 5, by suite)", .integer = &session.repeats,
       .min = 1, .max = MAX_REPEATS},
      {"time-limit", "Seconds after which a run is cut off (default: none)",
       .real = &session.time_limit, .min = 1e-3, .max = 1e6},
      {"output", "Folder for the CSV files", .text = &folder},
      {"references", "Folder for the reference solutions (default: the output folder)",
       .text = &session.paths.references},
      {"release", "This benchmark built against another release of the library",
       .text = &session.paths.other_build},
      {"resume", "Keep the suite's log, and take the runs that it holds from there",
       .flag = &resume},
      {"list", "List the cases and solvers", .flag = &list},
      {0}};
  const int status = parseOptions("Compares ExtSTS with other solvers at equal error.",
                                  (const Option*[]){options, NULL}, argc, argv, stdout, stderr);
  if (status != OPTIONS_ACCEPTED) return status;
  if (list) {
    listNames();
    return 0;
  }
  takeDefaults(&suites[suite], folder, &session);
  const char* other = session.paths.other_build;
  const bool accepted =
      readRtols(rtols ? rtols : suites[suite].rtols, &session) && checkSizes(session.sizes) &&
      expandSolvers(session.solvers, solvers) &&
      (!other || access(other, X_OK) == 0 || refuse("release", other, "is not a program")) &&
      makeFolder("output", folder) && makeFolder("references", session.paths.references);
  if (session.solvers) session.solvers = solvers;
  return accepted ? runSuite(&suites[suite], &session, folder, resume) : EXIT_BAD_OPTION;
}
