/* Sorts a full register of interleaved points into species, and back. Two neighbouring species move
 * together in 16 bytes, which spares the slow shuffles across a wide register. */
#ifndef EXTSTS_POINT_PAIRS_H
#define EXTSTS_POINT_PAIRS_H

#include "arkode_extsts/solve/blocks/point_values.h"

#if LANES > 1 && defined(__AVX2__) && defined(SUNDIALS_DOUBLE_PRECISION)

POINT_FN __m256d loadTwoPairs(const double* from, int stride) {
  return _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(from)),
                              _mm_loadu_pd(from + stride), 1);
}

POINT_FN void storeTwoPairs(double* to, int stride, __m256d x) {
  _mm_storeu_pd(to, _mm256_castpd256_pd128(x));
  _mm_storeu_pd(to + stride, _mm256_extractf128_pd(x, 1));
}

#ifdef __AVX512F__
#define FIRST_OF_PAIRS _mm512_unpacklo_pd
#define SECOND_OF_PAIRS _mm512_unpackhi_pd

POINT_FN Values loadPairs(const double* from, int stride) {
  return _mm512_insertf64x4(_mm512_castpd256_pd512(loadTwoPairs(from, stride)),
                            loadTwoPairs(from + 2 * stride, stride), 1);
}

POINT_FN void storePairs(double* to, int stride, Values x) {
  storeTwoPairs(to, stride, _mm512_castpd512_pd256(x));
  storeTwoPairs(to + 2 * stride, stride, _mm512_extractf64x4_pd(x, 1));
}
#else
#define FIRST_OF_PAIRS _mm256_unpacklo_pd
#define SECOND_OF_PAIRS _mm256_unpackhi_pd
#define loadPairs loadTwoPairs
#define storePairs storeTwoPairs
#endif

/* from[l * m + k] in lane l, for m > 1. The compiler shares the loads of species k and k ^ 1. */
POINT_FN Values loadSpecies(const double* from, int m, int k) {
  const int first = (k | 1) < m ? k & ~1 : k - 1;
  const Values even_points = loadPairs(from + first, 2 * m);
  const Values odd_points = loadPairs(from + first + m, 2 * m);
  return k == first ? FIRST_OF_PAIRS(even_points, odd_points)
                    : SECOND_OF_PAIRS(even_points, odd_points);
}

/* Lane l of a and b to to[l * m] and to[l * m + 1]. */
POINT_FN void storeTwoSpecies(double* to, int m, Values a, Values b) {
  storePairs(to, 2 * m, FIRST_OF_PAIRS(a, b));
  storePairs(to + m, 2 * m, SECOND_OF_PAIRS(a, b));
}

#else

POINT_FN Values loadSpecies(const sunrealtype* from, int m, int k) {
  return loadStrided(from + k, m, LANES);
}

POINT_FN void storeTwoSpecies(sunrealtype* to, int m, Values a, Values b) {
  storeStrided(to, m, LANES, a);
  storeStrided(to + 1, m, LANES, b);
}

#endif

#endif
