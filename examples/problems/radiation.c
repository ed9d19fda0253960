/* Flux-limited radiation E heats cold matter T, on the cells of the unit square:
 *
 *   E_t = div(grad E / (3 s + |grad E| / E)) + s (T^4 - E)
 *   T_t = div(0.005 T^2.5 grad T) - s (T^4 - E),   s = Z^3 / T^3
 *
 * with Z = 10 in the middle ninth and 1 outside, from E = T^4 = 1e-5. E / 4 - E_x / (6 s) = 1 at
 * x = 0 and E / 4 + E_x / (6 s) = 0 at x = 1; there is no other flux. A face takes the means of E,
 * T and Z^3, and its limiter takes the gradient across it. */
#include <string.h>
#include <tgmath.h>

#include "problems/catalogue.h"
#include "problems/simd.h"

static bool inMiddle(int cell, int n) { return 6 * cell + 3 > 2 * n && 6 * cell + 3 < 4 * n; }

static sunrealtype zCubed(int column, int row, int n) {
  return inMiddle(column, n) && inMiddle(row, n) ? 1000 : 1;
}

/* Times the difference of a species across the face, these give its rate of change. */
typedef struct {
  sunrealtype radiation, matter;
} Conductance;

/* Absolute values keep a solver's trial states from giving NaN. */
SIMD_INLINE Conductance conductance(const sunrealtype* a, const sunrealtype* b, sunrealtype z3,
                                    sunrealtype n) {
  const sunrealtype e = fabs(a[0] + b[0]) / 2, t = fabs(a[1] + b[1]) / 2, t3 = t * t * t;
  return (Conductance){n * n * e * t3 / (3 * z3 * e + n * fabs(b[0] - a[0]) * t3),
                       n * n * SUN_RCONST(0.005) * t * t * sqrt(t)};
}

/* Times (4 - E) at x = 0, or -E at x = 1. */
static sunrealtype wallConductance(const sunrealtype* cell, sunrealtype n) {
  const sunrealtype t3 = fabs(cell[1] * cell[1] * cell[1]);
  return 2 * n * n * t3 / (4 * n * t3 + 3);
}

/* What flows from cells b into cells a. */
SIMD_CLONES static void findFlows(sunindextype faces, sunrealtype n, const sunrealtype* a,
                                  const sunrealtype* b, const sunrealtype* z3_a,
                                  const sunrealtype* z3_b, sunrealtype* restrict flow) {
  for (sunindextype i = 0; i < faces; ++i) {
    const Conductance c = conductance(a + 2 * i, b + 2 * i, (z3_a[i] + z3_b[i]) / 2, n);
    flow[2 * i] = c.radiation * (b[2 * i] - a[2 * i]);
    flow[2 * i + 1] = c.matter * (b[2 * i + 1] - a[2 * i + 1]);
  }
}

SIMD_CLONES static void sumFlows(sunindextype length, const sunrealtype* along,
                                 const sunrealtype* below, const sunrealtype* above,
                                 sunrealtype* restrict f) {
  for (sunindextype i = 0; i < length; ++i)
    f[i] = (along[i + 2] - along[i]) + (above[i] - below[i]);
}

SIMD_CLONES static void addExchange(sunindextype cells, const sunrealtype* z3, const sunrealtype* y,
                                    sunrealtype* restrict f) {
  for (sunindextype i = 0; i < cells; ++i) {
    const sunrealtype t = y[2 * i + 1], emitted = z3[i] * (t - y[2 * i] / (t * t * t));
    f[2 * i] += emitted;
    f[2 * i + 1] -= emitted;
  }
}

static int evaluate(const Problem* problem, int terms, sunrealtype t, const sunrealtype* y,
                    sunrealtype* f) {
  (void)t;
  const int n = problem->size, length = 2 * n;
  if (n < MIN_PROBLEM_SIZE || n > MAX_RADIATION_SIZE) return -1;
  const sunrealtype cells = (sunrealtype)n;
  const size_t bytes = sizeof *f * length;
  sunrealtype z3_of[2][MAX_RADIATION_SIZE]; /* a row outside the middle, and one through it */
  sunrealtype along[2 * MAX_RADIATION_SIZE + 2], across[2][2 * MAX_RADIATION_SIZE];
  for (int i = 0; i < n; ++i) z3_of[0][i] = 1, z3_of[1][i] = zCubed(i, n / 2, n);
  memset(across[0], 0, bytes);
  for (int row = 0; row < n; ++row, y += length, f += length) {
    const sunrealtype* z3 = z3_of[inMiddle(row, n)];
    if (terms & TERM_DIFFUSION) {
      sunrealtype* above = across[(row + 1) % 2];
      if (row == n - 1) memset(above, 0, bytes);
      if (row < n - 1) findFlows(n, cells, y, y + length, z3, z3_of[inMiddle(row + 1, n)], above);
      findFlows(n - 1, cells, y, y + 2, z3, z3 + 1, along + 2);
      along[0] = wallConductance(y, cells) * (y[0] - 4);
      along[length] = -wallConductance(y + length - 2, cells) * y[length - 2];
      along[1] = along[length + 1] = 0;
      sumFlows(length, along, across[row % 2], above, f);
    } else {
      memset(f, 0, bytes);
    }
    if (terms & TERM_REACTION) addExchange(n, z3, y, f);
  }
  return 0;
}

static void linearise(const Problem* problem, int terms, sunrealtype t, const sunrealtype* y,
                      sunindextype point, PointJacobian* jacobian) {
  (void)t;
  const int n = problem->size, column = (int)(point % n), row = (int)(point / n);
  const sunrealtype *at = y + 2 * point, z3 = zCubed(column, row, n);
  sunrealtype* block = jacobian->block;
  if (terms & TERM_REACTION) {
    const sunrealtype s = z3 / (at[1] * at[1] * at[1]), by_t = z3 + 3 * s * at[0] / at[1];
    block[0] = -s, block[1] = by_t, block[2] = s, block[3] = -by_t;
  }
  if (!(terms & TERM_DIFFUSION)) return;
  static const int steps[4][2] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}};
  jacobian->neighbours = 4;
  for (int side = 0; side < 4; ++side) {
    const int i = column + steps[side][0], j = row + steps[side][1];
    const bool inside = i >= 0 && i < n && j >= 0 && j < n;
    const sunindextype other = inside ? (sunindextype)j * n + i : NO_NEIGHBOUR;
    Conductance c = {side < 2 ? wallConductance(at, (sunrealtype)n) : 0, 0};
    if (inside) c = conductance(at, y + 2 * other, (z3 + zCubed(i, j, n)) / 2, (sunrealtype)n);
    jacobian->neighbour[side] = other;
    jacobian->weight[side][0] = c.radiation;
    jacobian->weight[side][1] = c.matter;
    block[0] -= c.radiation;
    block[3] -= c.matter;
  }
}

static void initialise(const Problem* problem, sunrealtype* y) {
  for (sunindextype point = 0; point < problem->points; ++point) {
    *y++ = SUN_RCONST(1e-5);
    *y++ = sqrt(sqrt(SUN_RCONST(1e-5)));
  }
}

Problem radiationProblem(int size) {
  Problem problem = {.dimensions = 2,
                     .species = 2,
                     .size = size,
                     .points = (sunindextype)size * size,
                     .end_time = 3,
                     .atol_per_rtol = 1e-3,
                     .frozen_coefficients = true,
                     .initialise = initialise,
                     .evaluate = evaluate,
                     .linearise = linearise};
  problemSplit(&problem, 0, TERM_REACTION);
  return problem;
}
