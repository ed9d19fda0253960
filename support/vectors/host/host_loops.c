/* Compiled once for each instruction set. */
#include "support/vectors/host/host_loops.h"

#include <stddef.h>
#include <string.h>

#include "support/vectors/host/isa.h"

/* Terms whose coefficients and pointers fit in registers. */
enum { UNROLLED_TERMS = 8 };

/* A strip of each of a pass's vectors fits in the level 1 cache. */
enum { STRIP = 256 };

ALWAYS_INLINE void combineUnrolled(const int count, const ArraySum* sum, sunrealtype* z,
                                   sunindextype begin, sunindextype length) {
  sunrealtype c[UNROLLED_TERMS];
  const sunrealtype* x[UNROLLED_TERMS];
  for (int k = 0; k < count; k++) c[k] = sum->c[k], x[k] = sum->x[k] + begin;
#pragma omp simd
  for (sunindextype i = 0; i < length; i++) {
    sunrealtype total = c[0] * x[0][i];
#pragma GCC unroll 8
    for (int k = 1; k < count; k++) total += c[k] * x[k][i];
    z[i] = total;
  }
}

static void combineFew(const ArraySum* sum, sunrealtype* z, sunindextype begin,
                       sunindextype length) {
  switch (sum->count) {
    case 1: combineUnrolled(1, sum, z, begin, length); break;
    case 2: combineUnrolled(2, sum, z, begin, length); break;
    case 3: combineUnrolled(3, sum, z, begin, length); break;
    case 4: combineUnrolled(4, sum, z, begin, length); break;
    case 5: combineUnrolled(5, sum, z, begin, length); break;
    case 6: combineUnrolled(6, sum, z, begin, length); break;
    case 7: combineUnrolled(7, sum, z, begin, length); break;
    case 8: combineUnrolled(8, sum, z, begin, length); break;
    default: memset(z, 0, (size_t)length * sizeof *z);
  }
}

/* A few terms at a time, each few with the total so far. */
static void combineInStrips(const ArraySum* sum, sunrealtype* z, sunindextype begin,
                            sunindextype length) {
  _Alignas(64) sunrealtype total[STRIP];
  for (sunindextype first = 0; first < length; first += STRIP) {
    ArraySum few;
    few.count = 0;
    for (int k = 0; k < sum->count; k++) {
      few.c[few.count] = sum->c[k];
      few.x[few.count++] = sum->x[k] + begin + first;
      const bool is_last = k + 1 == sum->count;
      if (few.count < UNROLLED_TERMS && !is_last) continue;
      combineFew(&few, is_last ? z + first : total, 0,
                 length - first < STRIP ? length - first : STRIP);
      few.count = 1, few.c[0] = 1, few.x[0] = total;
    }
  }
}

static void combine(const ArraySum* sum, sunrealtype* z, sunindextype begin, sunindextype end) {
  if (sum->count <= UNROLLED_TERMS) {
    combineFew(sum, z, begin, end - begin);
  } else {
    combineInStrips(sum, z, begin, end - begin);
  }
}

/* A sum of one or two terms within a strip, which is worked out in the loop that maps it. */
typedef struct {
  sunrealtype c[2];
  const sunrealtype* x[2];
} Pair;

ALWAYS_INLINE void finishAs(const Map map, const int count, Pair in, sunrealtype constant,
                            const sunrealtype* factor, sunrealtype* out, int length) {
#pragma omp simd
  for (int i = 0; i < length; i++) {
    sunrealtype value = in.c[0] * in.x[0][i];
    if (count > 1) value += in.c[1] * in.x[1][i];
    value = mapped(map, value + constant);
    out[i] = factor ? value * factor[i] : value;
  }
}

ALWAYS_INLINE void finishWith(const ArrayFormula* formula, const int count, Pair in,
                              const sunrealtype* factor, sunrealtype* out, int length) {
  const sunrealtype constant = formula->constant;
  switch (formula->map) {
    case MAP_NONE: finishAs(MAP_NONE, count, in, constant, factor, out, length); break;
    case MAP_ABS: finishAs(MAP_ABS, count, in, constant, factor, out, length); break;
    case MAP_NEGATIVE_PART:
      finishAs(MAP_NEGATIVE_PART, count, in, constant, factor, out, length);
      break;
    default: finishAs(MAP_RECIPROCAL, count, in, constant, factor, out, length);
  }
}

ALWAYS_INLINE void finish(const ArrayFormula* formula, const int count, Pair in, sunindextype begin,
                          sunrealtype* out, int length) {
  if (formula->factor) {
    finishWith(formula, count, in, formula->factor + begin, out, length);
  } else {
    finishWith(formula, count, in, NULL, out, length);
  }
}

static void divideByLarger(Pair in, sunrealtype constant, sunrealtype* out, int length) {
#pragma omp simd
  for (int i = 0; i < length; i++) {
    out[i] = overLarger(in.c[0] * in.x[0][i], in.c[1] * in.x[1][i], constant);
  }
}

/* Returns where the strip's values are. */
static const sunrealtype* valuesOf(const ArrayFormula* formula, sunindextype begin, int length,
                                   sunrealtype* buffer) {
  const ArraySum* sum = &formula->sum;
  sunrealtype* out = formula->out ? formula->out + begin : buffer;
  if (formula->constant == 0 && formula->map == MAP_NONE && !formula->factor) {
    if (sum->count == 1 && sum->c[0] == 1 && !formula->out) return sum->x[0] + begin;
    combine(sum, out, begin, begin + length);
  } else if (sum->count == 2) {
    const Pair in = {{sum->c[0], sum->c[1]}, {sum->x[0] + begin, sum->x[1] + begin}};
    if (formula->map == MAP_OVER_LARGER) {
      divideByLarger(in, formula->constant, out, length);
    } else {
      finish(formula, 2, in, begin, out, length);
    }
  } else {
    Pair in = {{1}, {buffer}};
    if (sum->count == 1) {
      in = (Pair){{sum->c[0]}, {sum->x[0] + begin}};
    } else {
      combine(sum, buffer, begin, begin + length);
    }
    finish(formula, 1, in, begin, out, length);
  }
  return out;
}

/* With several registers of partial results, no addition waits for the one before. */
enum { PARTIALS = 32 };
typedef sunrealtype Partials[PARTIALS];

ALWAYS_INLINE void reduce(const int measure, const sunrealtype* v, const sunrealtype* w, int length,
                          Partials so_far) {
  Partials partial;
  for (int k = 0; k < PARTIALS; k++) partial[k] = so_far[k];
  int i = 0;
  for (; length - i >= PARTIALS; i += PARTIALS) {
#pragma omp simd
    for (int k = 0; k < PARTIALS; k++) {
      partial[k] = fold(measure, partial[k], termOf(measure, w ? w[i + k] * v[i + k] : v[i + k]));
    }
  }
  for (int k = 0; k < PARTIALS; k++) so_far[k] = partial[k];
  for (int k = 0; i < length; i++, k++) {
    so_far[k] = fold(measure, so_far[k], termOf(measure, w ? w[i] * v[i] : v[i]));
  }
}

ALWAYS_INLINE void measureWith(const bool* wants, const sunrealtype* v, const sunrealtype* w,
                               int length, Partials* partials) {
  if (wants[SQUARES]) reduce(SQUARES, v, w, length, partials[SQUARES]);
  if (wants[LARGEST]) reduce(LARGEST, v, w, length, partials[LARGEST]);
  if (wants[PRODUCTS]) reduce(PRODUCTS, v, w, length, partials[PRODUCTS]);
}

static void measureStrip(const ArrayFormula* formula, const sunrealtype* v, sunindextype begin,
                         int length, Partials* partials) {
  if (formula->wants[SIZES]) reduce(SIZES, v, NULL, length, partials[SIZES]);
  if (formula->weights) {
    measureWith(formula->wants, v, formula->weights + begin, length, partials);
  } else {
    measureWith(formula->wants, v, NULL, length, partials);
  }
}

ALWAYS_INLINE sunrealtype foldPartials(const int measure, Partials partial) {
  for (int half = PARTIALS / 2; half > 0; half /= 2) {
    for (int k = 0; k < half; k++) partial[k] = fold(measure, partial[k], partial[k + half]);
  }
  return partial[0];
}

static void evaluate(int count, const ArrayFormula* formulas, sunindextype begin, sunindextype end,
                     Measures* measures) {
  _Alignas(64) sunrealtype buffer[STRIP];
  _Alignas(64) Partials partials[MAX_FORMULAS][MEASURES];
  for (int f = 0; f < count; f++) {
    for (int m = 0; m < MEASURES; m++) {
      for (int k = 0; formulas[f].wants[m] && k < PARTIALS; k++) partials[f][m][k] = 0;
    }
  }
  for (sunindextype first = begin; first < end; first += STRIP) {
    const int length = (int)(end - first < STRIP ? end - first : STRIP);
    for (int f = 0; f < count; f++) {
      const sunrealtype* values = valuesOf(&formulas[f], first, length, buffer);
      measureStrip(&formulas[f], values, first, length, partials[f]);
    }
  }
  for (int f = 0; f < count; f++) {
    for (int m = 0; m < MEASURES; m++) {
      if (!formulas[f].wants[m]) continue;
      measures[f].of[m] = m == LARGEST ? foldPartials(LARGEST, partials[f][m])
                                       : foldPartials(SQUARES, partials[f][m]);
    }
  }
}

const HostLoops ISA_NAME(extstsHostLoops) = {combine, evaluate};
