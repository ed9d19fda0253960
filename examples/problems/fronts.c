/* Thin moving fronts in the unit square, with no flux through its walls. */
#include <math.h>

#include "problems/box.h"
#include "problems/catalogue.h"
#include "problems/simd.h"

/* ---- Allen-Cahn: u_t = lap u + 2500 (u - u^3). A star rounds off and shrinks. ---- */

static void startAllenCahn(const double x[3], double* y) {
  const double r = hypot(x[0] - 0.5, x[1] - 0.5), theta = atan2(x[1] - 0.5, x[0] - 0.5);
  y[0] = tanh((0.3 + 0.06 * cos(5 * theta) - r) / (0.02 * sqrt(2)));
}

SIMD_CLONES static void reactAllenCahn(sunrealtype t, sunindextype points,
                                       const sunrealtype* restrict y, sunrealtype* restrict f) {
  (void)t;
  for (sunindextype i = 0; i < points; ++i) f[i] += 2500 * y[i] * (1 - y[i] * y[i]);
}

static void differentiateAllenCahn(sunrealtype t, const sunrealtype* y, sunrealtype* block) {
  (void)t;
  block[0] += 2500 * (1 - 3 * y[0] * y[0]);
}

Problem allenCahnProblem(int size) {
  static const Box box = {.dimensions = 2,
                          .species = 1,
                          .diffusivity = {1},
                          .end_time = 0.02,
                          .atol_per_rtol = 1e-2,
                          .start = startAllenCahn,
                          .react = reactAllenCahn,
                          .differentiate = differentiateAllenCahn};
  return boxProblem(&box, size);
}

/* ---- u_t = 0.01 lap u + 100 u^2 (1 - u). The state 1 spreads from a corner. ---- */

static void startCubic(const double x[3], double* y) {
  y[0] = 1 / (1 + exp((hypot(x[0], 1.5 * x[1]) - 0.25) / 0.02));
}

SIMD_CLONES static void reactCubic(sunrealtype t, sunindextype points,
                                   const sunrealtype* restrict y, sunrealtype* restrict f) {
  (void)t;
  for (sunindextype i = 0; i < points; ++i) f[i] += 100 * y[i] * y[i] * (1 - y[i]);
}

static void differentiateCubic(sunrealtype t, const sunrealtype* y, sunrealtype* block) {
  (void)t;
  block[0] += 100 * y[0] * (2 - 3 * y[0]);
}

Problem cubicFrontProblem(int size) {
  static const Box box = {.dimensions = 2,
                          .species = 1,
                          .diffusivity = {0.01},
                          .end_time = 0.8,
                          .atol_per_rtol = 1e-2,
                          .start = startCubic,
                          .react = reactCubic,
                          .differentiate = differentiateCubic};
  return boxProblem(&box, size);
}

/* ---- An excitable medium, in which a broken wave curls into a spiral:
 * u_t = lap u / 400 + 50 u (1 - u) (u - (v + 0.05) / 0.75), v_t = u - v. ---- */

static inline sunrealtype threshold(sunrealtype v) {
  return (v + SUN_RCONST(0.05)) * (SUN_RCONST(4.0) / 3);
}

static void startSpiral(const double x[3], double* y) {
  y[0] = 0.5 + 0.5 * tanh((x[1] - 0.5) / 0.02);
  y[1] = 0.25 + 0.25 * tanh((0.5 - x[0]) / 0.05);
}

SIMD_CLONES static void reactSpiral(sunrealtype t, sunindextype points,
                                    const sunrealtype* restrict y, sunrealtype* restrict f) {
  (void)t;
  for (sunindextype i = 0; i < points; ++i) {
    const sunrealtype u = y[2 * i], v = y[2 * i + 1];
    f[2 * i] += 50 * u * (1 - u) * (u - threshold(v));
    f[2 * i + 1] += u - v;
  }
}

static void differentiateSpiral(sunrealtype t, const sunrealtype* y, sunrealtype* block) {
  (void)t;
  const sunrealtype u = y[0];
  block[0] += 50 * ((1 - 2 * u) * (u - threshold(y[1])) + u * (1 - u));
  block[1] -= 50 * u * (1 - u) * 4 / 3;
  block[2] += 1;
  block[3] -= 1;
}

Problem spiralProblem(int size) {
  static const Box box = {.dimensions = 2,
                          .species = 2,
                          .diffusivity = {1.0 / 400, 0},
                          .end_time = 5,
                          .atol_per_rtol = 1e-2,
                          .start = startSpiral,
                          .react = reactSpiral,
                          .differentiate = differentiateSpiral};
  return boxProblem(&box, size);
}
