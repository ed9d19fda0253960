/* Medians of repeated timings. */
#ifndef BENCHMARK_MEDIAN_H
#define BENCHMARK_MEDIAN_H

#ifdef __cplusplus
extern "C" {
#endif

/* Sorts the values. NaN if any of them is. */
double median(double* values, int count);

/* The median of numerators[i] / denominators[i], for count <= MAX_REPEATS; denominators may be
 * NULL, for ones. */
enum { MAX_REPEATS = 25 };
double medianRatio(const double* numerators, const double* denominators, int count);

#ifdef __cplusplus
}
#endif

#endif
