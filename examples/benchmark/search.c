#include "benchmark/search.h"

#include <math.h>

static const double loosest = 0.3, tightest = 1e-11;
static const double widest_bracket = 12; /* in error; the curves are nearly straight over this */

/* Errors follow tolerances roughly in proportion; aim a little beyond the target. */
static double aimPast(double rtol, const Result* run, double error) {
  const double beyond = run->error > error ? 0.5 : 2;
  return rtol * fmin(fmax(beyond * error / run->error, 1.0 / 30), 30);
}

/* Between two runs that are far apart, aim just past the target as seen from the nearer one. */
static double narrow(const Search* search, Bracket bracket, double error) {
  const double fine = search->runs[bracket.fine].error, coarse = search->runs[bracket.coarse].error;
  const double from = search->rtol[bracket.fine], to = search->rtol[bracket.coarse];
  if (coarse / fine <= widest_bracket || error / fine < 1.5 || to / from < 1.5) return 0;
  const double share = log(error / fine) / log(coarse / fine);
  return from * pow(to / from, fmin(fmax(share + (share < 0.5 ? 0.1 : -0.1), 0.25), 0.75));
}

static int countOf(const Search* search, Outcome outcome) {
  int count = 0;
  for (int i = 0; i < search->count; ++i) count += search->runs[i].outcome == outcome;
  return count;
}

/* Where stability sets the steps, a much looser tolerance saves next to no work. */
static bool hasLevelledOff(const Search* search) {
  if (search->count < 2) return false;
  const Result *last = &search->runs[search->count - 1], *before = last - 1;
  return before->outcome == RUN_FINISHED &&
         search->rtol[search->count - 1] >= 8 * search->rtol[search->count - 2] &&
         (double)last->counts.fd > 0.97 * (double)before->counts.fd;
}

static double proposal(const Search* search, double error) {
  const Bracket bracket = findBracket(search->runs, search->count, error);
  if (bracket.fine >= 0 && hitsError(&search->runs[bracket.fine], error)) return 0;
  if (bracket.fine >= 0 && bracket.coarse >= 0) return narrow(search, bracket, error);
  const Result* last = &search->runs[search->count - 1];
  const double rtol = search->rtol[search->count - 1];
  if (last->outcome == RUN_CUT_OFF) {
    return search->count == 1 ? 10 * rtol : 0; /* it may only have been too accurate */
  }
  if (last->outcome == RUN_FAILED) {
    if (countOf(search, RUN_FAILED) > 1) return 0;
    return search->count == 1 ? rtol / 10 : sqrt(rtol * search->rtol[search->count - 2]);
  }
  if (bracket.fine >= 0 && hasLevelledOff(search)) return 0;
  return aimPast(rtol, last, error);
}

double nextTolerance(const Search* search, double error) {
  if (search->count == 0) return search->first;
  const double wanted = search->count < MAX_SEARCH_RUNS ? proposal(search, error) : 0;
  if (wanted == 0) return 0;
  const double rtol = fmin(fmax(wanted, tightest), loosest);
  for (int i = 0; i < search->count; ++i) {
    if (fabs(log(rtol / search->rtol[i])) < 0.05) return 0;
  }
  return rtol;
}

/* A run that misses an ignition is quick, and its error has levelled off far below what its
 * tolerance would foretell. It would look the most promising of its team. */
double nextProbe(const Search* search, double error) {
  enum { MOST_PROBES = 4 };
  const double telling = fmax(0.03, error);
  if (search->count == 0) return search->first;
  const Result* last = &search->runs[search->count - 1];
  const bool again = last->outcome == RUN_FINISHED
                         ? last->error > telling
                         : last->outcome == RUN_FAILED && countOf(search, RUN_FAILED) == 1;
  return again && search->count < MOST_PROBES ? search->rtol[search->count - 1] / 10 : 0;
}
