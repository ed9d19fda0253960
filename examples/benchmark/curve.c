#include "benchmark/curve.h"

#include <math.h>
#include <stdlib.h>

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
    if (runs[i].outcome != RUN_FINISHED || runs[i].error > error) continue;
    if (fine < 0 || runs[i].seconds < runs[fine].seconds) fine = i;
  }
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

static int ascending(const void* a, const void* b) {
  const double left = *(const double*)a, right = *(const double*)b;
  return (left > right) - (left < right);
}

double median(double* values, int count) {
  for (int i = 0; i < count; ++i) {
    if (isnan(values[i])) return NAN;
  }
  qsort(values, (size_t)count, sizeof *values, ascending);
  return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

double medianRatio(const double* numerators, const double* denominators, int count) {
  double ratios[MAX_REPEATS] = {0};
  for (int i = 0; i < count; ++i) ratios[i] = numerators[i] / (denominators ? denominators[i] : 1);
  return median(ratios, count);
}
