/* Arrhenius reactions that smoulder, ignite and then run through the domain as a front. */
#include "problems/box.h"
#include "problems/catalogue.h"
#include "problems/exponential.h"

SIMD_INLINE sunrealtype arrhenius(sunrealtype temperature) {
  return (sunrealtype)exponential((double)(20 - 20 / temperature)) / 4;
}

static void startAtOne(const double x[3], double* y) {
  (void)x;
  y[0] = y[1] = 1;
}

/* ---- Hot spot: u_t = lap u + (2 - u) exp(20 (1 - 1 / u)) / 4, from u = 1. There is no flux where
 * a coordinate is 0, and u = 1 where one is 1. ---- */

SIMD_AVX2_CLONES static void reactHotSpot(sunrealtype t, sunindextype points,
                                          const sunrealtype* restrict y, sunrealtype* restrict f) {
  (void)t;
  for (sunindextype i = 0; i < points; ++i) f[i] += (2 - y[i]) * arrhenius(y[i]);
}

static void differentiateHotSpot(sunrealtype t, const sunrealtype* y, sunrealtype* block) {
  (void)t;
  block[0] += arrhenius(y[0]) * (20 * (2 - y[0]) / (y[0] * y[0]) - 1);
}

Problem hotSpotProblem(int size) {
  static const Box box = {.dimensions = 2,
                          .species = 1,
                          .diffusivity = {1},
                          .upper = WALL_HELD,
                          .held = {1},
                          .end_time = 0.32,
                          .atol_per_rtol = 1e-2,
                          .start = startAtOne,
                          .react = reactHotSpot,
                          .differentiate = differentiateHotSpot};
  return boxProblem(&box, size);
}

Problem steadyHotSpotProblem(int size) {
  Problem problem = hotSpotProblem(size);
  problem.end_time = SUN_RCONST(0.5);
  return problem;
}

/* ---- The same in a cube, with the fuel c as a species of its own:
 * c_t = lap c - w, 0.9 T_t = lap T + w, w = c exp(20 (1 - 1 / T)) / 4. ---- */

static const sunrealtype heating = 1 / SUN_RCONST(0.9);

SIMD_AVX2_CLONES static void reactCombustion(sunrealtype t, sunindextype points,
                                             const sunrealtype* restrict y,
                                             sunrealtype* restrict f) {
  (void)t;
  for (sunindextype i = 0; i < points; ++i) {
    const sunrealtype w = y[2 * i] * arrhenius(y[2 * i + 1]);
    f[2 * i] -= w;
    f[2 * i + 1] += heating * w;
  }
}

static void differentiateCombustion(sunrealtype t, const sunrealtype* y, sunrealtype* block) {
  (void)t;
  const sunrealtype by_fuel = arrhenius(y[1]), by_heat = 20 * y[0] * by_fuel / (y[1] * y[1]);
  block[0] -= by_fuel;
  block[1] -= by_heat;
  block[2] += heating * by_fuel;
  block[3] += heating * by_heat;
}

Problem combustionProblem(int size) {
  static const Box box = {.dimensions = 3,
                          .species = 2,
                          .diffusivity = {1, 1 / 0.9},
                          .upper = WALL_HELD,
                          .held = {1, 1},
                          .end_time = 0.3,
                          .atol_per_rtol = 1e-2,
                          .start = startAtOne,
                          .react = reactCombustion,
                          .differentiate = differentiateCombustion};
  return boxProblem(&box, size);
}

/* ---- A flame that a hot wall at x = 0, with c = 0 and T = 1.2, lights in cold fuel:
 * c_t = c_xx / 1280 - w, T_t = T_xx / 1600 + w, w = 60 c exp(10 (T - 1) / (0.2 + 0.8 T)). ---- */

SIMD_INLINE sunrealtype expansion(sunrealtype temperature) { return (1 + 4 * temperature) / 5; }

SIMD_INLINE sunrealtype burningRate(sunrealtype temperature) {
  return 60 * (sunrealtype)exponential((double)(50 * (temperature - 1) / (1 + 4 * temperature)));
}

static void startFlame(const double x[3], double* y) {
  (void)x;
  y[0] = 1;
  y[1] = 0;
}

SIMD_AVX2_CLONES static void reactFlame(sunrealtype t, sunindextype points,
                                        const sunrealtype* restrict y, sunrealtype* restrict f) {
  (void)t;
  for (sunindextype i = 0; i < points; ++i) {
    const sunrealtype w = y[2 * i] * burningRate(y[2 * i + 1]);
    f[2 * i] -= w;
    f[2 * i + 1] += w;
  }
}

static void differentiateFlame(sunrealtype t, const sunrealtype* y, sunrealtype* block) {
  (void)t;
  const sunrealtype by_fuel = burningRate(y[1]);
  const sunrealtype by_heat = 10 * y[0] * by_fuel / (expansion(y[1]) * expansion(y[1]));
  block[0] -= by_fuel;
  block[1] -= by_heat;
  block[2] += by_fuel;
  block[3] += by_heat;
}

Problem flameProblem(int size) {
  static const Box box = {.dimensions = 1,
                          .species = 2,
                          .diffusivity = {1.0 / 1280, 1.0 / 1600},
                          .lower = WALL_HELD,
                          .held = {0, 1.2},
                          .end_time = 25,
                          .atol_per_rtol = 1e-2,
                          .start = startFlame,
                          .react = reactFlame,
                          .differentiate = differentiateFlame};
  return boxProblem(&box, size);
}
