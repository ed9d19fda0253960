/* Populations that spread. Neither reaction is stiff. */
#include <math.h>
#include <stddef.h>

#include "problems/box.h"
#include "problems/catalogue.h"
#include "problems/simd.h"

/* An epidemic in a drift (0.2, 0.1), on a torus:
 *
 *   s_t = 0.02 lap s - drift . grad s - 18 s i
 *   i_t = 0.01 lap i - drift . grad i + 18 s i - 4 i
 *   r_t = 0.02 lap r - drift . grad r + 4 i */

static void startEpidemic(const double x[3], double* y) {
  y[1] = 0.05 * boxBump(x, 0.3, 0.3, 0.12);
  y[0] = 1 - y[1];
  y[2] = 0;
}

SIMD_CLONES static void reactEpidemic(sunrealtype t, sunindextype points,
                                      const sunrealtype* restrict y, sunrealtype* restrict f) {
  (void)t;
  for (sunindextype i = 0; i < points; ++i) {
    const sunrealtype infection = 18 * y[3 * i] * y[3 * i + 1], recovery = 4 * y[3 * i + 1];
    f[3 * i] -= infection;
    f[3 * i + 1] += infection - recovery;
    f[3 * i + 2] += recovery;
  }
}

static void differentiateEpidemic(sunrealtype t, const sunrealtype* y, sunrealtype* block) {
  (void)t;
  const sunrealtype rows[3][3] = {
      {-18 * y[1], -18 * y[0], 0}, {18 * y[1], 18 * y[0] - 4, 0}, {0, 4, 0}};
  for (int i = 0; i < 9; ++i) block[i] += rows[i / 3][i % 3];
}

Problem epidemicProblem(int size) {
  static const Box box = {.dimensions = 2,
                          .species = 3,
                          .diffusivity = {0.02, 0.01, 0.02},
                          .wind = {0.2, 0.1},
                          .periodic = true,
                          .end_time = 1.2,
                          .atol_per_rtol = 1e-2,
                          .start = startEpidemic,
                          .react = reactEpidemic,
                          .differentiate = differentiateEpidemic};
  return boxProblem(&box, size);
}

/* May and Leonard's three species, each of which ousts the next, in a closed cube. With indices
 * modulo 3:
 *
 *   (u_k)_t = d_k lap u_k + 8 u_k (1 - u_k - 0.6 u_{k+1} - 1.5 u_{k+2}) */

static const sunrealtype weak = SUN_RCONST(0.6), strong = SUN_RCONST(1.5);

static void startCompetition(const double x[3], double* y) {
  for (int k = 0; k < 3; ++k) y[k] = 0.4 + 0.3 * cos(acos(-1) * x[k]);
}

SIMD_INLINE sunrealtype growthOf(sunrealtype own, sunrealtype next, sunrealtype last) {
  return 8 * (1 - own - weak * next - strong * last);
}

SIMD_CLONES static void reactCompetition(sunrealtype t, sunindextype points,
                                         const sunrealtype* restrict y, sunrealtype* restrict f) {
  (void)t;
  for (sunindextype i = 0; i < points; ++i) {
    const sunrealtype u = y[3 * i], v = y[3 * i + 1], w = y[3 * i + 2];
    f[3 * i] += u * growthOf(u, v, w);
    f[3 * i + 1] += v * growthOf(v, w, u);
    f[3 * i + 2] += w * growthOf(w, u, v);
  }
}

static void differentiateCompetition(sunrealtype t, const sunrealtype* y, sunrealtype* block) {
  (void)t;
  for (int k = 0; k < 3; ++k) {
    const int next = (k + 1) % 3, last = (k + 2) % 3;
    block[3 * k + k] += growthOf(y[k], y[next], y[last]) - 8 * y[k];
    block[3 * k + next] -= 8 * weak * y[k];
    block[3 * k + last] -= 8 * strong * y[k];
  }
}

Problem competitionProblem(int size) {
  static const Box box = {.dimensions = 3,
                          .species = 3,
                          .diffusivity = {0.05, 0.03, 0.04},
                          .end_time = 2,
                          .atol_per_rtol = 1e-2,
                          .start = startCompetition,
                          .react = reactCompetition,
                          .differentiate = differentiateCompetition};
  return boxProblem(&box, size);
}

/* ---- Calcium c spreads from a spark, is pumped away, and binds to seven buffers that stay put:
 *
 *   c_t = lap c - c^2 / (1 + c^2) - sum of r_k     b_k' = r_k = (c (1 - b_k) - k b_k) / k^2 ---- */

enum { BUFFERS = 7, CALCIUM_SPECIES = 1 + BUFFERS };

static void startCalcium(const double x[3], double* y) {
  y[0] = 0.2 + 5 * boxBump(x, 0.3, 0.4, 0.2);
  for (int k = 1; k <= BUFFERS; ++k) y[k] = 0.2 / (0.2 + k);
}

SIMD_CLONES static void reactCalcium(sunrealtype t, sunindextype points,
                                     const sunrealtype* restrict y, sunrealtype* restrict f) {
  (void)t;
  static const sunrealtype rates[CALCIUM_SPECIES] = {0,        1,        1.0 / 4,  1.0 / 9,
                                                     1.0 / 16, 1.0 / 25, 1.0 / 36, 1.0 / 49};
  for (sunindextype i = 0; i < CALCIUM_SPECIES * points; i += CALCIUM_SPECIES) {
    const sunrealtype c = y[i];
    sunrealtype lost = c * c / (1 + c * c);
    for (int k = 1; k <= BUFFERS; ++k) {
      const sunrealtype bound = rates[k] * (c * (1 - y[i + k]) - (sunrealtype)k * y[i + k]);
      f[i + k] += bound;
      lost += bound;
    }
    f[i] -= lost;
  }
}

static void differentiateCalcium(sunrealtype t, const sunrealtype* y, sunrealtype* block) {
  (void)t;
  block[0] -= 2 * y[0] / (1 + y[0] * y[0]) / (1 + y[0] * y[0]);
  for (int k = 1; k <= BUFFERS; ++k) {
    const sunrealtype by_c = (1 - y[k]) / (sunrealtype)(k * k),
                      by_b = -(y[0] + (sunrealtype)k) / (sunrealtype)(k * k);
    sunrealtype* row = block + (ptrdiff_t)k * CALCIUM_SPECIES;
    row[0] += by_c, row[k] += by_b;
    block[0] -= by_c, block[k] -= by_b;
  }
}

Problem calciumProblem(int size) {
  static const Box box = {.dimensions = 2,
                          .species = CALCIUM_SPECIES,
                          .diffusivity = {1},
                          .end_time = 2,
                          .atol_per_rtol = 1e-2,
                          .start = startCalcium,
                          .react = reactCalcium,
                          .differentiate = differentiateCalcium};
  return boxProblem(&box, size);
}
