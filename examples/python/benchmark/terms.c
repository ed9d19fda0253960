/* The terms of problems.py, compiled. args holds the nodes on a side, and the diffusivity. */
#include <sys/types.h>

#include "problems/simd.h"

typedef const double* restrict Row;

static inline double secondDifferences(Row below, Row at, Row above, ssize_t left, ssize_t i,
                                       ssize_t right) {
  return at[left] + at[right] + below[i] + above[i] - 4 * at[i];
}

SIMD_CLONES static void diffuse(Row u, double* restrict f, ssize_t side, double scale) {
  const ssize_t last = side - 1;
  for (ssize_t j = 0; j < side; j++, f += side) {
    Row below = u + side * (j > 0 ? j - 1 : last), at = u + side * j;
    Row above = u + side * (j < last ? j + 1 : 0);
    f[0] = scale * secondDifferences(below, at, above, last, 0, 1);
    for (ssize_t i = 1; i < last; i++)
      f[i] = scale * secondDifferences(below, at, above, i - 1, i, i + 1);
    f[last] = scale * secondDifferences(below, at, above, last - 1, last, 0);
  }
}

SIMD_CLONES static void advect(Row u, double* restrict f, ssize_t side, double x, double y) {
  const ssize_t last = side - 1;
  for (ssize_t j = 0; j < side; j++, f += side) {
    Row below = u + side * ((j + last) % side), at = u + side * j;
    Row above = u + side * ((j + 1) % side);
    f[0] = x * (at[1] - at[last]);
    f[last] = x * (at[0] - at[last - 1]);
    for (ssize_t i = 1; i < last; i++) f[i] = x * (at[i + 1] - at[i - 1]);
    for (ssize_t i = 0; i < side; i++) f[i] += y * (above[i] - below[i]);
  }
}

#define TERM(name) int name(double t, Row y, double* restrict f, ssize_t n, const double* args)

TERM(brusselator_fd) {
  (void)t;
  const ssize_t side = (ssize_t)args[0];
  for (ssize_t first = 0; first < n; first += side * side)
    diffuse(y + first, f + first, side, args[1] * args[0] * args[0]);
  return 0;
}

TERM(brusselator_fe) {
  (void)t;
  const ssize_t side = (ssize_t)args[0], v = n / 2;
  const double half = args[0] / 2;
  advect(y, f, side, -0.5 * half, half);
  advect(y + v, f + v, side, 0.4 * half, 0.7 * half);
  for (ssize_t i = 0; i < v; i++) {
    const double exchange = (y[i] * y[v + i] - 3) * y[i];
    f[i] += 1 - y[i] + exchange;
    f[v + i] -= exchange;
  }
  return 0;
}

TERM(allen_cahn_fd) {
  (void)t, (void)n;
  diffuse(y, f, (ssize_t)args[0], args[1] * args[0] * args[0]);
  return 0;
}

TERM(allen_cahn_fi) {
  (void)t, (void)args;
  for (ssize_t i = 0; i < n; i++) f[i] = 2500 * y[i] * (1 - y[i] * y[i]);
  return 0;
}
