#include "benchmark/median.h"

#include <math.h>
#include <stdlib.h>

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
