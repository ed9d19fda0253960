/* Stiff oscillating kinetics, carried round a ring. With L = 0.004 d^2/dx^2 - 0.2 d/dx, q = 0.002:
 *
 *   u_t = L u + 100 (q v - u v + u (1 - u))
 *   v_t = L v + 1e4 (w - q v - u v)
 *   w_t = L w + u - w */
#include <math.h>

#include "problems/box.h"
#include "problems/catalogue.h"
#include "problems/simd.h"

static const sunrealtype q = SUN_RCONST(0.002);

static void start(const double x[3], double* y) {
  y[0] = 0.003 + 0.7 * boxBump(x, 0.3, x[1], 0.04);
  y[2] = 0.1 + 0.05 * cos(2 * acos(-1) * x[0]);
  y[1] = y[2] / ((double)q + y[0]);
}

SIMD_CLONES static void reactOregonator(sunrealtype t, sunindextype points,
                                        const sunrealtype* restrict y, sunrealtype* restrict f) {
  (void)t;
  for (sunindextype i = 0; i < points; ++i) {
    const sunrealtype u = y[3 * i], v = y[3 * i + 1], w = y[3 * i + 2];
    f[3 * i] += 100 * ((q - u) * v + u * (1 - u));
    f[3 * i + 1] += 10000 * (w - (q + u) * v);
    f[3 * i + 2] += u - w;
  }
}

static void differentiate(sunrealtype t, const sunrealtype* y, sunrealtype* block) {
  (void)t;
  const sunrealtype u = y[0], v = y[1];
  const sunrealtype rows[3][3] = {
      {100 * (1 - 2 * u - v), 100 * (q - u), 0}, {-10000 * v, -10000 * (q + u), 10000}, {1, 0, -1}};
  for (int i = 0; i < 9; ++i) block[i] += rows[i / 3][i % 3];
}

Problem oregonatorProblem(int size) {
  static const Box box = {.dimensions = 1,
                          .species = 3,
                          .diffusivity = {0.004, 0.004, 0.004},
                          .wind = {0.2},
                          .periodic = true,
                          .end_time = 3,
                          .atol_per_rtol = 1e-2,
                          .start = start,
                          .react = reactOregonator,
                          .differentiate = differentiate};
  return boxProblem(&box, size);
}
