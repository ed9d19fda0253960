/* Values holds one real for each of LANES points, and takes C's arithmetic and comparisons. It is a
 * SIMD register, or a plain real if LANES is 1. The includer defines LANES and POINT_FN, the
 * functions' qualifiers, and has fabs for sunrealtype. */
#ifndef EXTSTS_POINT_VALUES_H
#define EXTSTS_POINT_VALUES_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <sundials/sundials_types.h>

/* The lanes in which a comparison holds. Combine masks with & and |. */
#define WHERE(comparison) ((Mask)(comparison))

#if LANES == 1

#if defined(__CUDACC__) || defined(__HIP__)
#define UNROLLED _Pragma("unroll 4")
#else
#define UNROLLED
#endif
#define NOT_UNROLLED

typedef sunrealtype Values;
typedef int Mask;

POINT_FN Values everywhere(sunrealtype x) { return x; }
POINT_FN Values choose(Mask where, Values yes, Values no) { return where ? yes : no; }
POINT_FN Values magnitude(Values x) { return fabs(x); }
POINT_FN Mask nowhere(void) { return 0; }
POINT_FN Mask except(Mask where) { return !where; }
POINT_FN bool anyLane(Mask mask) { return mask; }
POINT_FN sunrealtype inLane(Values x, int l) { return (void)l, x; }

POINT_FN Values loadStrided(const sunrealtype* from, sunindextype stride, int count) {
  return (void)stride, (void)count, *from;
}

POINT_FN void storeStrided(sunrealtype* to, sunindextype stride, int count, Values x) {
  (void)stride, (void)count, *to = x;
}

#else

#ifdef __SSE2__
#include <immintrin.h>
#endif

typedef sunrealtype Values __attribute__((vector_size(LANES * sizeof(sunrealtype))));
#ifdef SUNDIALS_SINGLE_PRECISION
typedef int32_t LaneBits;
#else
typedef int64_t LaneBits;
#endif
typedef LaneBits Integers __attribute__((vector_size(sizeof(Values))));

/* All of a lane's bits are set for true. SSE2 cannot compare 64-bit integers, which GCC would turn
 * the logic of masks into; version 12 crashes on the attempt. */
#if LANES == 2
typedef int32_t Mask __attribute__((vector_size(sizeof(Values))));
#else
typedef Integers Mask;
#endif

/* Before a loop over species, so that the rows of a few stay in registers. */
#define UNROLLED _Pragma("GCC unroll 4")
#define NOT_UNROLLED _Pragma("GCC unroll 1")
#define EACH_LANE(l) _Pragma("GCC unroll 16") for (int l = 0; (l) < LANES; (l)++)  // NOLINT

POINT_FN Values everywhere(sunrealtype x) { return x - (Values){0}; }

POINT_FN Mask nowhere(void) { return (Mask){0}; }
POINT_FN Mask except(Mask where) { return ~where; }

POINT_FN Values choose(Mask where, Values yes, Values no) {
  return (Values)((where & (Mask)yes) | (~where & (Mask)no));
}

POINT_FN Values magnitude(Values x) { return (Values)((Mask)x & ~(Mask)(-(Values){0})); }

POINT_FN sunrealtype inLane(Values x, int l) { return x[l]; }

POINT_FN bool anyLane(Mask mask) {
#if defined(__AVX512F__)
  return _mm512_test_epi32_mask((__m512i)mask, (__m512i)mask) != 0;
#elif defined(__AVX2__)
  return _mm256_movemask_ps((__m256)mask) != 0;
#elif defined(__SSE2__)
  return _mm_movemask_ps((__m128)mask) != 0;
#else
  LaneBits any = 0;
  EACH_LANE (l) any |= ((Integers)mask)[l];
  return any != 0;
#endif
}

/* Lanes from count on repeat the last one, so that they need no arithmetic of their own. */
POINT_FN Values loadStrided(const sunrealtype* from, sunindextype stride, int count) {
  Values x = {0};
  if (stride == 1 && count == LANES) {
    memcpy(&x, from, sizeof x);
  } else {
    EACH_LANE (l) x[l] = from[(l < count ? l : count - 1) * stride];
  }
  return x;
}

POINT_FN void storeStrided(sunrealtype* to, sunindextype stride, int count, Values x) {
  if (stride == 1 && count == LANES) {
    memcpy(to, &x, sizeof x);
  } else {
    EACH_LANE (l) {
      if (l < count) to[l * stride] = x[l];
    }
  }
}

#endif

#endif
