/* Compiled once for each instruction set. */
#include "support/vectors/host_loops.h"

#include <stddef.h>
#include <tgmath.h>

#include "support/vectors/isa.h"

/* Terms whose coefficients and pointers fit in registers. */
enum { UNROLLED_TERMS = 8 };

ALWAYS_INLINE void combineUnrolled(const int count, const ArraySum* sum, sunrealtype* z,
                                   sunindextype begin, sunindextype end) {
  sunrealtype c[UNROLLED_TERMS];
  const sunrealtype* x[UNROLLED_TERMS];
  for (int k = 0; k < count; k++) c[k] = sum->c[k], x[k] = sum->x[k];
#pragma omp simd
  for (sunindextype i = begin; i < end; i++) {
    sunrealtype total = c[0] * x[0][i];
#pragma GCC unroll 8
    for (int k = 1; k < count; k++) total += c[k] * x[k][i];
    z[i] = total;
  }
}

/* Any number of terms, a strip at a time. */
static void combineInStrips(const ArraySum* sum, sunrealtype* z, sunindextype begin,
                            sunindextype end) {
  enum { STRIP = 128 };
  for (sunindextype first = begin; first < end; first += STRIP) {
    const int length = (int)(end - first < STRIP ? end - first : STRIP);
    sunrealtype total[STRIP] = {0};
    for (int k = 0; k < sum->count; k++) {
      for (int i = 0; i < length; i++) total[i] += sum->c[k] * sum->x[k][first + i];
    }
    for (int i = 0; i < length; i++) z[first + i] = total[i];
  }
}

static void combine(const ArraySum* sum, sunrealtype* z, sunindextype begin, sunindextype end) {
  switch (sum->count) {
    case 1: combineUnrolled(1, sum, z, begin, end); break;
    case 2: combineUnrolled(2, sum, z, begin, end); break;
    case 3: combineUnrolled(3, sum, z, begin, end); break;
    case 4: combineUnrolled(4, sum, z, begin, end); break;
    case 5: combineUnrolled(5, sum, z, begin, end); break;
    case 6: combineUnrolled(6, sum, z, begin, end); break;
    case 7: combineUnrolled(7, sum, z, begin, end); break;
    case 8: combineUnrolled(8, sum, z, begin, end); break;
    default: combineInStrips(sum, z, begin, end);
  }
}

typedef enum { SQUARES, LARGEST, SIZES } Reduction;

ALWAYS_INLINE sunrealtype fold(const Reduction kind, sunrealtype so_far, sunrealtype value) {
  if (kind == LARGEST) return value > so_far ? value : so_far;
  return so_far + value;
}

ALWAYS_INLINE sunrealtype valueAt(const Reduction kind, const ArraySum* sum, const sunrealtype* w,
                                  sunindextype i) {
  if (kind == SIZES) return fabs(w[i]);
  const sunrealtype entry = w[i] * (sum->c[0] * sum->x[0][i] + sum->c[1] * sum->x[1][i]);
  return kind == SQUARES ? entry * entry : fabs(entry);
}

/* With several registers of partial results, no addition waits for the one before. */
ALWAYS_INLINE sunrealtype reduce(const Reduction kind, const ArraySum* sum, const sunrealtype* w,
                                 sunindextype begin, sunindextype end) {
  enum { PARTIALS = 16 };
  sunrealtype partial[PARTIALS] = {0};
  sunindextype i = begin;
  for (; end - i >= PARTIALS; i += PARTIALS) {
#pragma omp simd
    for (int k = 0; k < PARTIALS; k++)
      partial[k] = fold(kind, partial[k], valueAt(kind, sum, w, i + k));
  }
  sunrealtype total = 0;
  for (; i < end; i++) total = fold(kind, total, valueAt(kind, sum, w, i));
  for (int k = 0; k < PARTIALS; k++) total = fold(kind, total, partial[k]);
  return total;
}

static sunrealtype squares(const ArraySum* sum, const sunrealtype* w, sunindextype begin,
                           sunindextype end) {
  return reduce(SQUARES, sum, w, begin, end);
}

static sunrealtype largest(const ArraySum* sum, const sunrealtype* w, sunindextype begin,
                           sunindextype end) {
  return reduce(LARGEST, sum, w, begin, end);
}

static sunrealtype sizes(const sunrealtype* x, sunindextype begin, sunindextype end) {
  return reduce(SIZES, NULL, x, begin, end);
}

static void weights(sunrealtype rtol, sunrealtype atol, const sunrealtype* y, sunrealtype* w,
                    sunindextype begin, sunindextype end) {
#pragma omp simd
  for (sunindextype i = begin; i < end; i++) w[i] = 1 / (rtol * fabs(y[i]) + atol);
}

const HostLoops ISA_NAME(extstsHostLoops) = {combine, squares, largest, sizes, weights};
