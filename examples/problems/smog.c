/* Photochemical smog: a plume drifts over a periodic square for 30 minutes while the sun rises.
 * Ten species in ppm react by mass action, at rates from 1e-4 to 4e11 a minute. */
#include <math.h>

#include "problems/box.h"
#include "problems/catalogue.h"
#include "problems/simd.h"

/* NONE fills the empty places of a reaction. */
enum { NO2, NO, O, O3, HO2, OH, HCHO, CO, HNO3, O1D, SPECIES, NONE = SPECIES };

typedef struct {
  int from[2], to[3];
  double rate;
  bool needs_light;
} Reaction;

static const Reaction reactions[] = {
    {{NO2, NONE}, {NO, O, NONE}, 0.35, true},       {{HCHO, NONE}, {HO2, HO2, CO}, 8.6e-4, true},
    {{HCHO, NONE}, {CO, NONE, NONE}, 8.2e-4, true}, {{O3, NONE}, {O1D, NONE, NONE}, 3.5e-4, true},
    {{O3, NONE}, {O, NONE, NONE}, 0.0175, true},    {{NO, O3}, {NO2, NONE, NONE}, 26.6, false},
    {{HO2, NO}, {NO2, OH, NONE}, 1.23e4, false},    {{HCHO, OH}, {HO2, CO, NONE}, 1.5e4, false},
    {{NO2, OH}, {HNO3, NONE, NONE}, 1.63e4, false}, {{O, NONE}, {O3, NONE, NONE}, 4.8e6, false},
    {{O1D, NONE}, {OH, OH, NONE}, 1e8, false},      {{O1D, NONE}, {O, NONE, NONE}, 4.44e11, false},
};
enum { REACTIONS = sizeof reactions / sizeof *reactions };

SIMD_INLINE sunrealtype rateOf(const Reaction* reaction, sunrealtype t) {
  const sunrealtype light = SUN_RCONST(0.2) + t * t / (200 + t * t);
  return (sunrealtype)reaction->rate * (reaction->needs_light ? light : 1);
}

/* What the reaction does to the species when it runs at this speed. */
SIMD_INLINE void addChange(const Reaction* reaction, sunrealtype speed, sunrealtype* change) {
  for (int i = 0; i < 2; ++i) change[reaction->from[i]] -= speed;
  for (int i = 0; i < 3; ++i) change[reaction->to[i]] += speed;
}

static void start(const double x[3], double* y) {
  const double pi = acos(-1), plume = pow(sin(pi * x[0]) * sin(pi * x[1]), 12);
  for (int k = 0; k < SPECIES; ++k) y[k] = 0;
  y[NO] = 0.02 + 0.3 * plume;
  y[O3] = 0.04;
  y[HCHO] = 0.05 + 0.2 * pow(sin(pi * (x[0] + 0.2)) * sin(pi * x[1]), 8);
  y[CO] = 0.1 + 0.2 * plume;
}

/* Unrolled, the table becomes straight-line code. */
SIMD_CLONES static void reactSmog(sunrealtype t, sunindextype points, const sunrealtype* restrict y,
                                  sunrealtype* restrict f) {
  for (sunindextype p = 0; p < points; ++p, y += SPECIES, f += SPECIES) {
    sunrealtype change[SPECIES + 1] = {0};
#pragma GCC unroll 16
    for (int r = 0; r < REACTIONS; ++r) {
      const int* from = reactions[r].from;
      const sunrealtype partner = from[1] == NONE ? 1 : y[from[1]];
      addChange(&reactions[r], rateOf(&reactions[r], t) * y[from[0]] * partner, change);
    }
    for (int k = 0; k < SPECIES; ++k) f[k] += change[k];
  }
}

SIMD_INLINE void addColumn(const Reaction* reaction, int column, sunrealtype slope,
                           sunrealtype* block) {
  for (int i = 0; i < 2; ++i) {
    if (reaction->from[i] != NONE) block[reaction->from[i] * SPECIES + column] -= slope;
  }
  for (int i = 0; i < 3; ++i) {
    if (reaction->to[i] != NONE) block[reaction->to[i] * SPECIES + column] += slope;
  }
}

static void differentiate(sunrealtype t, const sunrealtype* y, sunrealtype* block) {
#pragma GCC unroll 16
  for (int r = 0; r < REACTIONS; ++r) {
    const int* from = reactions[r].from;
    const sunrealtype rate = rateOf(&reactions[r], t);
    addColumn(&reactions[r], from[0], from[1] == NONE ? rate : rate * y[from[1]], block);
    if (from[1] != NONE) addColumn(&reactions[r], from[1], rate * y[from[0]], block);
  }
}

Problem smogProblem(int size) {
  static const Box box = {
      .dimensions = 2,
      .species = SPECIES,
      .diffusivity = {1e-3, 1e-3, 1e-3, 1e-3, 1e-3, 1e-3, 1e-3, 1e-3, 1e-3, 1e-3},
      .wind = {0.01, 0.005},
      .periodic = true,
      .end_time = 30,
      .atol_per_rtol = 1e-3,
      .start = start,
      .react = reactSmog,
      .differentiate = differentiate};
  return boxProblem(&box, size);
}
