/* Teams against each other at one error. Each team's tolerance is searched for the runs that
 * bracket the error, and only those are repeated, in turn. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "benchmark/suites.h"
#include "benchmark/teams.h"

enum { MAX_TEAMS = 6, MAX_RATIOS = 5 };

typedef struct {
  int over, under; /* teams; a pair of zeros ends a list */
} Ratio;

typedef struct {
  Team teams[MAX_TEAMS]; /* ours first: --solver takes its place */
  Ratio ratios[MAX_RATIOS];
  bool rtol_is_error; /* otherwise the error is that of the first team at rtol */
  bool finds_crossover;
} Contest;

typedef struct {
  CaseCursor at;
  int rtol_index;
  double ratios[MAX_RATIOS];
} Row;

static int teamCount(const Contest* contest) {
  int count = 0;
  while (count < MAX_TEAMS && contest->teams[count].label) ++count;
  return count;
}

static int ratioCount(const Contest* contest) {
  int count = 0;
  while (count < MAX_RATIOS && contest->ratios[count].over != contest->ratios[count].under) ++count;
  return count;
}

static void addRatioHeadings(Session* session, const Contest* contest) {
  for (const Ratio* ratio = contest->ratios; ratio < contest->ratios + ratioCount(contest);
       ++ratio) {
    tableCells(session, "%s / %s", contest->teams[ratio->over].label,
               contest->teams[ratio->under].label);
  }
}

static bool isBracketed(const Entrant* entrant, double error) {
  return entrant->bracket.coarse >= 0 ||
         hitsError(&entrant->search.runs[entrant->bracket.fine], error);
}

static void addTimeCell(Session* session, const Entrant* entrant, double error) {
  if (entrant->bracket.fine < 0) {
    tableCells(session, *entrant->run.solver ? "not reached" : "");
  } else {
    tableCells(session, "%.3g%s", medianRatio(entrant->seconds, NULL, session->repeats),
               isBracketed(entrant, error) ? "" : "*");
  }
}

static void addSetUps(Session* session, const Contest* contest, const Entrant* entrants) {
  char names[MAX_TEAMS * (NAME_SIZE + 1)] = "";
  for (int i = 0; i < teamCount(contest); ++i) {
    const char* name = entrants[i].run.solver;
    if (!*name || strcmp(name, contest->teams[i].solvers) == 0) continue;
    const size_t used = strlen(names);
    snprintf(names + used, sizeof names - used, "%s%s", used ? " " : "", name);
  }
  tableCells(session, "%s", names);
}

/* NaN if the first team's run does not finish. */
static double errorToReach(Session* session, const Contest* contest, Run run) {
  if (contest->rtol_is_error) return run.rtol;
  nextItem(&(const char*){contest->teams[0].solvers}, run.solver);
  if (!sessionAllows(session, run.solver, &run.of, false)) return NAN;
  const Result result = sessionMeasure(session, &run, (Occasion){0}, INFINITY);
  return result.outcome == RUN_FINISHED ? result.error : NAN;
}

static void holdContest(Session* session, const Contest* contest, double reference_error,
                        Row* row) {
  const Run run = {row->at.of, .rtol = session->rtols[row->rtol_index], .atol = session->atol};
  const double error = errorToReach(session, contest, run);
  const int teams = teamCount(contest);
  Entrant entrants[MAX_TEAMS];
  for (int i = 0; i < teams; ++i) {
    const char* solvers = isnan(error) ? "" : contest->teams[i].solvers;
    entrants[i] = fastestOf(session, solvers, run, error);
  }
  for (int round = 1; round < session->repeats; ++round) {
    for (int i = 0; i < teams; ++i) entrantRepeat(session, &entrants[i], error, round);
  }
  tableCells(session, "%s|%d|%g", run.of.name, run.of.size, run.rtol);
  tableCells(session, isnan(error) ? "no result" : "%.1e%s", error,
             error < reference_error ? "?" : "");
  for (int i = 0; i < teams; ++i) addTimeCell(session, &entrants[i], error);
  for (int k = 0; k < ratioCount(contest); ++k) {
    const Ratio ratio = contest->ratios[k];
    row->ratios[k] =
        medianRatio(entrants[ratio.over].seconds, entrants[ratio.under].seconds, session->repeats);
    tableNumber(session, row->ratios[k]);
  }
  addSetUps(session, contest, entrants);
  tableRow(session);
}

/* ---- Summaries ---- */

static bool isLike(const Row* row, const Row* model, const char* group) {
  return row->rtol_index == model->rtol_index && row->at.size_index == model->at.size_index &&
         caseMatches(&row->at.of, group);
}

static void addMeanCell(Session* session, const Row* rows, int count, const Row* model,
                        const char* group, int k) {
  double logs = 0, lowest = INFINITY, highest = 0;
  int found = 0, missing = 0;
  for (const Row* row = rows; row < rows + count; ++row) {
    if (!isLike(row, model, group)) continue;
    if (isnan(row->ratios[k])) {
      ++missing;
      continue;
    }
    logs += log(row->ratios[k]);
    lowest = fmin(lowest, row->ratios[k]);
    highest = fmax(highest, row->ratios[k]);
    ++found;
  }
  const char* format = missing ? "%.3g (%.3g to %.3g; %d left out)" : "%.3g (%.3g to %.3g)";
  tableCells(session, found ? format : "", exp(logs / found), lowest, highest, missing);
}

/* The first case has a row for each size and tolerance. */
static void printMeans(Session* session, const Contest* contest, const Row* rows, int count) {
  static const char* const groups[] = {"*", "reactions", "held-out"};
  tableCells(session, "Geometric mean (and range)|Cases|Size|rtol");
  addRatioHeadings(session, contest);
  tableHeading(session);
  for (const Row* model = rows; model < rows + count && model->at.index == rows->at.index;
       ++model) {
    char size[NAME_SIZE] = "";
    const char* sizes = session->sizes;
    for (int i = 0; i <= model->at.size_index; ++i) nextItem(&sizes, size);
    int members_before = 0;
    for (size_t g = 0; g < sizeof groups / sizeof *groups; ++g) {
      int members = 0;
      for (int i = 0; i < count; ++i) members += isLike(&rows[i], model, groups[g]);
      if (members == 0 || members == members_before) continue;
      members_before = members;
      tableCells(session, "%s|%d|%s|%g", g ? groups[g] : "all", members, session->grid ? "" : size,
                 session->rtols[model->rtol_index]);
      for (int k = 0; k < ratioCount(contest); ++k)
        addMeanCell(session, rows, count, model, groups[g], k);
      tableRow(session);
    }
  }
}

/* Of count rows that lie stride apart, and differ in their size or else in their tolerance. */
static void addCrossoverCell(Session* session, const Row* rows, int count, int stride, bool by_size,
                             int k) {
  double x[MAX_LISTED], ratios[MAX_LISTED];
  for (int i = 0; i < count; ++i, rows += stride) {
    x[i] = by_size ? rows->at.of.size : session->rtols[rows->rtol_index];
    ratios[i] = rows->ratios[k];
    if (isnan(ratios[i])) {
      tableCells(session, "");
      return;
    }
  }
  const double from = fallsBelowOne(x, ratios, count);
  if (isnan(from)) {
    tableCells(session, "not by %.3g", x[count - 1]);
  } else {
    tableCells(session, from == x[0] ? "already at %.3g" : "%.3g", from);
  }
}

static void printCrossovers(Session* session, const Contest* contest, const Row* rows, int count) {
  const int rtols = session->rtol_count;
  tableCells(session, "Case|Where the ratio falls below 1");
  addRatioHeadings(session, contest);
  tableHeading(session);
  for (int first = 0, sizes; first < count; first += sizes * rtols) {
    for (sizes = 1; first + sizes * rtols < count && rows[first + sizes * rtols].at.size_index > 0;)
      ++sizes;
    for (int i = 0; sizes > 1 && i < rtols; ++i) {
      tableCells(session, "%s|Size, at rtol %g", rows[first].at.of.name, session->rtols[i]);
      for (int k = 0; k < ratioCount(contest); ++k)
        addCrossoverCell(session, rows + first + i, sizes, rtols, true, k);
      tableRow(session);
    }
    for (const Row* row = rows + first; rtols > 1 && row < rows + first + sizes * rtols;
         row += rtols) {
      tableCells(session, "%s|rtol, at size %d", row->at.of.name, row->at.of.size);
      for (int k = 0; k < ratioCount(contest); ++k)
        addCrossoverCell(session, row, rtols, 1, false, k);
      tableRow(session);
    }
  }
}

static bool runContests(Session* session, Contest contest) {
  if (session->solvers) contest.teams[0] = (Team){"Chosen", session->solvers};
  int cases = 0, count = 0;
  for (CaseCursor at = {0}; sessionNextCase(session, &at);) ++cases;
  Row* rows = calloc((size_t)cases * session->rtol_count + 1, sizeof *rows);
  if (!rows) return false;
  puts("Seconds to reach the error. * marks a solver that was more accurate at every tolerance,");
  puts("and ? an error so small that the reference's own may matter.");
  tableCells(session, "Case|Size|rtol|Error");
  for (int i = 0; i < teamCount(&contest); ++i) tableCells(session, "%s", contest.teams[i].label);
  addRatioHeadings(session, &contest);
  tableCells(session, "Fastest set-ups");
  tableHeading(session);
  bool ok = true;
  for (CaseCursor at = {0}; ok && sessionNextCase(session, &at);) {
    const double reference_error = sessionReference(session, at.of);
    ok = !isnan(reference_error);
    for (int i = 0; ok && i < session->rtol_count; ++i) {
      rows[count] = (Row){at, .rtol_index = i};
      holdContest(session, &contest, reference_error, &rows[count++]);
    }
  }
  if (ok) (contest.finds_crossover ? printCrossovers : printMeans)(session, &contest, rows, count);
  free(rows);
  return ok;
}

/* ---- The suites ---- */

#define DEFAULTS \
  { "Defaults", "defaults" }
#define CVODE \
  { "CVODE", cvode_team }

bool suiteChoice(Session* session) {
  return runContests(
      session,
      (Contest){{DEFAULTS, {"By hand", by_hand}, {"Summed", by_hand_summed}, {"RKC", rkc_team}},
                .ratios = {{0, 1}, {0, 2}, {0, 3}}});
}

bool suitePlane(Session* session) {
  const char* tuned = "built-in,built-in-rkc2,built-in-ars222,built-in-ars222-rkc2";
  return runContests(session, (Contest){{DEFAULTS,
                                         {"Stage", "stage"},
                                         {"By rows", "stage-rows"},
                                         {"Built-in", "built-in"},
                                         {"Built-in tuned", tuned},
                                         CVODE},
                                        .ratios = {{3, 0}, {4, 0}, {5, 0}, {5, 1}, {5, 2}}});
}

bool suiteDropIn(Session* session) {
  return runContests(session, (Contest){{{"Drop-in", "drop-in"},
                                         {"With its band solver", "drop-in-band"},
                                         {"Built-in", "built-in"}},
                                        .ratios = {{2, 0}, {2, 1}}});
}

bool suiteReactions(Session* session) {
  return runContests(
      session, (Contest){{DEFAULTS, CVODE, {"ARKStep", ark_team}}, .ratios = {{1, 0}, {2, 0}}});
}

bool suiteRelease(Session* session) {
  if (session->paths.other_build) {
    return runContests(session, (Contest){{DEFAULTS, {"Release", "release"}}, .ratios = {{1, 0}}});
  }
  fprintf(stderr, "--suite release needs --release\n");
  return false;
}

bool suiteCrossover(Session* session) {
  return runContests(session, (Contest){{DEFAULTS, {"By rows", "stage-rows"}, CVODE},
                                        .ratios = {{2, 0}, {2, 1}},
                                        .finds_crossover = true});
}

bool suiteBlocks(Session* session) {
  return runContests(session, (Contest){{{"Blocks", "giraldo-rkl2"}, {"Band", "nvector-band"}},
                                        .ratios = {{1, 0}},
                                        .rtol_is_error = true});
}

bool suiteTargets(Session* session) {
  const char* ours = "stage-rows,erk43-rock2-range,ars222-rkl2-range,giraldo-rkl2-range";
  return runContests(
      session,
      (Contest){{{"Ours", ours}, {"Stock", "stock"}}, .ratios = {{1, 0}}, .rtol_is_error = true});
}
