/* A team is sifted by a cheap run of each set-up, at a loose tolerance. Only the most promising
 * have their tolerance searched. */
#include "benchmark/teams.h"

#include <math.h>
#include <string.h>

#include "benchmark/median.h"

const char by_hand[] = "by hand", by_hand_summed[] = "by hand, summed";
const char cvode_team[] =
    "cvode-band,cvode-multigrid-jacobi,cvode-jacobi,cvode-multigrid,cvode4-multigrid,"
    "cvode-gmres,cvode-hypre-jacobi,cvode-hypre";
const char ark_team[] =
    "ark4-band-fi,ark4-band-fi-predict,ark3-band-fi,ark3-band-fi-predict,ark3-band-fe,"
    "ark3-multigrid-jacobi-fi,ark3-multigrid-fe,ark4-multigrid-fe,ark3-multigrid-fi-predict,"
    "ark4-multigrid-jacobi-fi,ark4-multigrid-fi-predict,ark3-jacobi-fi,ark4-jacobi-fi-predict,"
    "ark3-gmres-fe,ark3-hypre-jacobi-fi";
const char rkc_team[] = "rkc,rkc-estimate";

enum { FINALISTS = 3 };
static const double far_slower = 3, looser = 10, least_limit = 0.02;

/* A machine's pace can halve between two runs as brief as this. So more of their set-ups go on,
 * and meet in interleaved rounds. */
static const double brief = 0.2;
enum { BRIEF_FINALISTS = 12, PLAY_OFF_ROUNDS = 5 };

typedef struct {
  char name[NAME_SIZE];
  double seconds; /* a guess at the time to reach the error */
} Candidate;

typedef struct {
  Session* session;
  Run run;
  double error;
  int count;
  Candidate best[BRIEF_FINALISTS]; /* the fastest first */
} Heat;

static void extend(Search* search, Session* session, const Run* run, double time_limit) {
  search->rtol[search->count] = run->rtol;
  search->runs[search->count++] = sessionMeasure(session, run, (Occasion){0}, time_limit);
}

static Entrant enter(Session* session, Run run, double error, double time_limit) {
  Entrant entrant = {.run = run, .search.first = run.rtol};
  Search* search = &entrant.search;
  while ((run.rtol = nextTolerance(search, error)) > 0) extend(search, session, &run, time_limit);
  entrant.bracket = findBracket(search->runs, search->count, error);
  entrant.seconds[0] = timeAtError(search->runs, entrant.bracket, error);
  return entrant;
}

static double timeAgain(Session* session, Entrant* entrant, double error, int round) {
  const int indices[] = {entrant->bracket.fine, entrant->bracket.coarse};
  for (int i = 0; i < 2 && indices[i] >= 0; ++i) {
    entrant->run.rtol = entrant->search.rtol[indices[i]];
    entrant->search.runs[indices[i]] =
        sessionMeasure(session, &entrant->run, (Occasion){round, NULL}, INFINITY);
  }
  return timeAtError(entrant->search.runs, entrant->bracket, error);
}

void entrantRepeat(Session* session, Entrant* entrant, double error, int round) {
  entrant->seconds[round] = timeAgain(session, entrant, error, round);
}

static bool isBrief(const Heat* heat) { return heat->count > 0 && heat->best[0].seconds < brief; }

static int countFinalists(const Heat* heat) {
  return isBrief(heat) || heat->count < FINALISTS ? heat->count : FINALISTS;
}

static void rank(Heat* heat, const char* name, double seconds) {
  for (int i = 0; i < heat->count; ++i) {
    if (strcmp(heat->best[i].name, name) == 0) return;
  }
  int place = heat->count < BRIEF_FINALISTS ? heat->count++ : BRIEF_FINALISTS;
  for (; place > 0 && seconds < heat->best[place - 1].seconds; --place) {
    if (place < BRIEF_FINALISTS) heat->best[place] = heat->best[place - 1];
  }
  if (place == BRIEF_FINALISTS) return;
  heat->best[place].seconds = seconds;
  snprintf(heat->best[place].name, NAME_SIZE, "%s", name);
}

/* Time is taken to go with error^(-1/3). */
static void probe(Heat* heat, const char* name) {
  Run run = heat->run;
  if (!sessionAllows(heat->session, name, &run.of, false)) return;
  runSetSolver(&run, name);
  const double limit = heat->count ? least_limit + 2 * heat->best[0].seconds : INFINITY;
  Search search = {.first = fmin(looser * run.rtol, 0.01)};
  while ((run.rtol = nextProbe(&search, heat->error)) > 0)
    extend(&search, heat->session, &run, limit);
  const Result* last = &search.runs[search.count - 1];
  if (last->outcome == RUN_FINISHED)
    rank(heat, name, last->seconds * cbrt(last->error / heat->error));
}

static void probeJoined(Heat* heat, const char* prefix, const char* library_name,
                        const char* rest) {
  char word[NAME_SIZE], name[3 * NAME_SIZE];
  wordFor(library_name, word);
  snprintf(name, sizeof name, "%s%s-%s", prefix, word, rest);
  probe(heat, name);
}

/* Second-order STS steps can set the error of every table, and so hide the best one. */
static const char third_order[] = "rkc3-";

static const char* withoutMethod(const char* name) {
  const size_t length = strlen(third_order);
  return strncmp(name, third_order, length) == 0 ? name + length : name;
}

static void probeTables(Heat* heat, const char* tables, const char* placement) {
  Solver solver;
  Case of = heat->run.of;
  const int terms = problemTerms((Problem[]){caseProblem(&of)});
  if (!solverParse(placement, &solver)) return;
  if (solver.advection && !(terms & TERM_ADVECTION)) return;
  if (solver.reaction != PLACE_IN_FE && !(terms & TERM_REACTION)) return;
  const Problem problem = solverProblem(&solver, &of);
  const MRISTEP_METHOD_TYPE type = couplingTypeOf(&problem);
  for (int i = 0; ExtSTSCoupling_Name(i, type); ++i) {
    const char* table = ExtSTSCoupling_Name(i, type);
    if (!nameMatches(table, tables)) continue;
    probeJoined(heat, "", table, placement);
    probeJoined(heat, third_order, table, placement);
  }
}

/* One table goes first, to set a pace at which most of the others are soon cut off. Then come the
 * other tables in every placement, and every STS method with the best of those. The tables are our
 * own and those of ARKODE that have come near them; there are over a hundred names. */
static void probeByHand(Heat* heat, bool summed) {
  const char* const tables[] = {
      "EXTSTS_GIRALDO",
      "EXTSTS_*,*_IMEX_MRI_GARK_ARS222,*_GARK_IRK21a,*_GARK_ESDIRK34a,*_GARK_ERK33a,*_MERK43,"
      "*_BOGACKI_SHAMPINE_4_2_3,*_SOFRONIOU_SPALETTA_5_3_4,*_SSP_LSPUM_*"};
  probe(heat, "giraldo"); /* as given, which works on every problem */
  for (int pass = 0; pass < 2; ++pass) {
    const char* placements = "fe,fi,fd,fd-advection_fd,fi-advection_fd,fe-advection_fd";
    for (char placement[NAME_SIZE]; nextItem(&placements, placement);) {
      if (summed) strncat(placement, "-summed", NAME_SIZE - 1 - strlen(placement));
      probeTables(heat, tables[pass], placement);
    }
  }
  const Heat first = *heat;
  for (int k = 0; k < countFinalists(&first); ++k) {
    for (int i = 0; ExtSTSStepper_MethodName(i); ++i)
      probeJoined(heat, "", ExtSTSStepper_MethodName(i), withoutMethod(first.best[k].name));
  }
}

static void probeList(Heat* heat, const char* solvers) {
  char name[NAME_SIZE];
  int allowed = 0;
  for (const char* rest = solvers; nextItem(&rest, name);)
    allowed += sessionAllows(heat->session, name, &heat->run.of, false);
  while (nextItem(&solvers, name)) {
    if (allowed > 1) probe(heat, name);
    if (allowed == 1 && sessionAllows(heat->session, name, &heat->run.of, false))
      rank(heat, name, 0);
  }
}

/* Its rounds are logged as negative, so that none counts in the result that it has selected. */
static int playOff(const Heat* heat, Entrant* entrants, int count) {
  double seconds[BRIEF_FINALISTS][PLAY_OFF_ROUNDS];
  for (int round = 0; round < PLAY_OFF_ROUNDS; ++round) {
    for (int i = 0; i < count; ++i)
      seconds[i][round] = timeAgain(heat->session, &entrants[i], heat->error, -1 - round);
  }
  int winner = 0;
  for (int i = 1; i < count; ++i) {
    if (medianRatio(seconds[i], seconds[winner], PLAY_OFF_ROUNDS) < 1) winner = i;
  }
  return winner;
}

Entrant fastestOf(Session* session, const char* solvers, Run run, double error) {
  Heat heat = {session, run, error, .count = 0};
  if (solvers == by_hand || solvers == by_hand_summed) {
    probeByHand(&heat, solvers == by_hand_summed);
  } else {
    probeList(&heat, solvers);
  }
  const double in_reach = isBrief(&heat) ? far_slower : 1.5;
  Entrant fastest = {.bracket = {-1, -1}, .seconds = {NAN}}, finishers[BRIEF_FINALISTS];
  int finished = 0;
  for (int i = 0; i < countFinalists(&heat); ++i) {
    const bool open = isnan(fastest.seconds[0]);
    if (!open && heat.best[i].seconds > in_reach * fmax(heat.best[0].seconds, fastest.seconds[0]))
      break;
    runSetSolver(&run, heat.best[i].name);
    const Entrant entrant =
        enter(session, run, error, open ? INFINITY : least_limit + far_slower * fastest.seconds[0]);
    if (open || entrant.seconds[0] < fastest.seconds[0]) fastest = entrant;
    if (!isnan(entrant.seconds[0])) finishers[finished++] = entrant;
  }
  if (finished < 2 || fastest.seconds[0] >= brief) return fastest;
  return finishers[playOff(&heat, finishers, finished)];
}
