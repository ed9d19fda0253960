/* Smooth kinetics in which one species is in a very fast balance with the others. */
#include <math.h>

#include "problems/box.h"
#include "problems/catalogue.h"
#include "problems/simd.h"

/* Michaelis and Menten's enzyme e turns s into p by way of a complex c, in a closed square. With
 * binding = 2e5 s e - 1e5 c:
 *
 *   s_t = 0.1 lap s - binding             c_t = 0.005 lap c + binding - 12 c
 *   e_t = 0.005 lap e - binding + 12 c    p_t = 0.1 lap p + 12 c */

enum { ON = 200000, OFF = 100000, TURNOVER = 12 };

static void startEnzyme(const double x[3], double* y) {
  y[0] = 1 + 0.8 * cos(acos(-1) * x[0]) * cos(acos(-1) * x[1]);
  y[1] = 0.05 + 0.2 * boxBump(x, 0.6, 0.4, 0.25);
  y[2] = y[3] = 0;
}

SIMD_CLONES static void reactEnzyme(sunrealtype t, sunindextype points,
                                    const sunrealtype* restrict y, sunrealtype* restrict f) {
  (void)t;
  for (sunindextype i = 0; i < 4 * points; i += 4) {
    const sunrealtype binding = ON * y[i] * y[i + 1] - OFF * y[i + 2];
    const sunrealtype release = TURNOVER * y[i + 2];
    f[i] -= binding;
    f[i + 1] += release - binding;
    f[i + 2] += binding - release;
    f[i + 3] += release;
  }
}

static void differentiateEnzyme(sunrealtype t, const sunrealtype* y, sunrealtype* block) {
  (void)t;
  const sunrealtype by_s = ON * y[1], by_e = ON * y[0];
  const sunrealtype rows[4][4] = {{-by_s, -by_e, OFF, 0},
                                  {-by_s, -by_e, OFF + TURNOVER, 0},
                                  {by_s, by_e, -OFF - TURNOVER, 0},
                                  {0, 0, TURNOVER, 0}};
  for (int i = 0; i < 16; ++i) block[i] += rows[i / 4][i % 4];
}

Problem enzymeProblem(int size) {
  static const Box box = {.dimensions = 2,
                          .species = 4,
                          .diffusivity = {0.1, 0.005, 0.005, 0.1},
                          .end_time = 1.5,
                          .atol_per_rtol = 1e-3,
                          .start = startEnzyme,
                          .react = reactEnzyme,
                          .differentiate = differentiateEnzyme};
  return boxProblem(&box, size);
}

/* Light splits v into a radical u, which recombines or is scavenged by w, on a torus. With
 * L = 0.02 lap - (0.3, 0.2) . grad, and light = 1 + 0.8 sin 3t:
 *
 *   u_t = L u + light (40 v + 0.3) - 1e6 u - 5e4 u w
 *   v_t = L v - 40 light v + 1e6 u
 *   w_t = L w + 0.1 - 1e4 u w */

enum { SPLITTING = 40, RECOMBINING = 1000000, SCAVENGING = 50000, SPENDING = 10000 };

static sunrealtype lightAt(sunrealtype t) { return (sunrealtype)(1 + 0.8 * sin(3 * (double)t)); }

static void startPhotolysis(const double x[3], double* y) {
  y[0] = 0;
  y[1] = 0.5 + boxBump(x, 0.4, 0.5, 0.2);
  y[2] = 0.2 + 0.1 * sin(2 * acos(-1) * x[0]);
}

SIMD_CLONES static void reactPhotolysis(sunrealtype t, sunindextype points,
                                        const sunrealtype* restrict y, sunrealtype* restrict f) {
  const sunrealtype light = lightAt(t);
  for (sunindextype i = 0; i < points; ++i) {
    const sunrealtype u = y[3 * i], v = y[3 * i + 1], w = y[3 * i + 2];
    const sunrealtype split = SPLITTING * light * v - RECOMBINING * u;
    f[3 * i] += split + SUN_RCONST(0.3) * light - SCAVENGING * u * w;
    f[3 * i + 1] -= split;
    f[3 * i + 2] += SUN_RCONST(0.1) - SPENDING * u * w;
  }
}

static void differentiatePhotolysis(sunrealtype t, const sunrealtype* y, sunrealtype* block) {
  const sunrealtype u = y[0], w = y[2], splitting = SPLITTING * lightAt(t);
  const sunrealtype rows[3][3] = {{-RECOMBINING - SCAVENGING * w, splitting, -SCAVENGING * u},
                                  {RECOMBINING, -splitting, 0},
                                  {-SPENDING * w, 0, -SPENDING * u}};
  for (int i = 0; i < 9; ++i) block[i] += rows[i / 3][i % 3];
}

Problem photolysisProblem(int size) {
  static const Box box = {.dimensions = 2,
                          .species = 3,
                          .diffusivity = {0.02, 0.02, 0.02},
                          .wind = {0.3, 0.2},
                          .periodic = true,
                          .end_time = 2,
                          .atol_per_rtol = 1e-4,
                          .start = startPhotolysis,
                          .react = reactPhotolysis,
                          .differentiate = differentiatePhotolysis};
  return boxProblem(&box, size);
}
