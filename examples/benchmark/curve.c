#include "benchmark/curve.h"

#include <math.h>

static const double near_enough = 1.05; /* in error, which is about 2% in time */

bool hitsError(const Result* run, double error) {
  return run->error <= near_enough * error && error <= near_enough * run->error;
}

static int mostAccurateMiss(const Result* runs, int count, double error, double under_seconds) {
  int best = -1;
  for (int i = 0; i < count; ++i) {
    const Result* run = &runs[i];
    if (run->outcome != RUN_FINISHED || run->error <= error) continue;
    if (run->seconds < under_seconds && (best < 0 || run->error < runs[best].error)) best = i;
  }
  return best;
}

Bracket findBracket(const Result* runs, int count, double error) {
  int fine = -1;
  for (int i = 0; i < count; ++i) {
    if (runs[i].outcome != RUN_FINISHED || runs[i].error > near_enough * error) continue;
    if (fine < 0 || runs[i].seconds < runs[fine].seconds) fine = i;
  }
  if (fine >= 0 && hitsError(&runs[fine], error)) return (Bracket){fine, -1};
  const int faster = fine < 0 ? -1 : mostAccurateMiss(runs, count, error, runs[fine].seconds);
  return (Bracket){fine, faster >= 0 ? faster : mostAccurateMiss(runs, count, error, INFINITY)};
}

double timeAtError(const Result* runs, Bracket bracket, double error) {
  if (bracket.fine < 0 || runs[bracket.fine].outcome != RUN_FINISHED) return NAN;
  const Result* fine = &runs[bracket.fine];
  if (bracket.coarse < 0) return fine->seconds;
  const Result* coarse = &runs[bracket.coarse];
  if (coarse->outcome != RUN_FINISHED || coarse->seconds >= fine->seconds) return fine->seconds;
  const double share = log(coarse->error / error) / log(coarse->error / fine->error);
  return coarse->seconds * pow(fine->seconds / coarse->seconds, share);
}

double fallsBelowOne(const double* x, const double* ratios, int count) {
  int first = count;
  while (first > 0 && ratios[first - 1] < 1) --first;
  if (first == count) return NAN;
  if (first == 0) return x[0];
  const double share = log(ratios[first - 1]) / log(ratios[first - 1] / ratios[first]);
  return x[first - 1] * pow(x[first] / x[first - 1], share);
}
