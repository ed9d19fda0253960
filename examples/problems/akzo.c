/* An antibody u soaks into tissue v and binds to it, on a half-line mapped to 0 < z <= 1:
 *
 *   u_t = (z - 1)^4 u_zz / 16 + (z - 1)^3 u_z / 8 - 100 u v,   v_t = -100 u v
 *
 * from u = 0 and v = 1, on the nodes z = 1 / n, ..., 1. At z = 0, u is 2 until t = 5 and 0 after.
 * Both derivatives stem from diffusion on the half-line, so both are in fD. */
#include <string.h>

#include "problems/catalogue.h"
#include "problems/simd.h"

enum { RATE = 100 };

typedef struct {
  sunrealtype lower, upper;
} Weights;

/* Both vanish at the last node, which therefore needs no boundary condition. */
SIMD_INLINE Weights weightsAt(int node, int n) {
  const sunrealtype cells = (sunrealtype)(n - 1 - node); /* (1 - z) n */
  const sunrealtype scale = cells * cells * cells * (1 / (16 * (sunrealtype)n * (sunrealtype)n));
  return (Weights){scale * (cells + 1), scale * (cells - 1)};
}

SIMD_CLONES static void diffuse(int n, sunrealtype inlet, const sunrealtype* restrict y,
                                sunrealtype* restrict f) {
  const Weights first = weightsAt(0, n);
  f[0] = first.lower * (inlet - y[0]) + first.upper * (y[2] - y[0]);
  for (int node = 1; node < n - 1; ++node) {
    const Weights w = weightsAt(node, n);
    const sunrealtype* u = y + 2 * (sunindextype)node;
    f[2 * (sunindextype)node] = w.lower * (u[-2] - u[0]) + w.upper * (u[2] - u[0]);
    f[2 * (sunindextype)node + 1] = 0;
  }
  f[1] = f[2 * n - 2] = f[2 * n - 1] = 0;
}

SIMD_CLONES static void addBinding(sunindextype n, const sunrealtype* restrict y,
                                   sunrealtype* restrict f) {
  for (sunindextype i = 0; i < n; ++i) {
    const sunrealtype bound = RATE * y[2 * i] * y[2 * i + 1];
    f[2 * i] -= bound;
    f[2 * i + 1] -= bound;
  }
}

static int evaluate(const Problem* problem, int terms, sunrealtype t, const sunrealtype* y,
                    sunrealtype* f) {
  (void)t;
  if (terms & TERM_DIFFUSION) {
    diffuse(problem->size, problem->past_break ? 0 : 2, y, f);
  } else {
    memset(f, 0, sizeof *f * problemLength(problem));
  }
  if (terms & TERM_REACTION) addBinding(problem->points, y, f);
  return 0;
}

static void linearise(const Problem* problem, int terms, sunrealtype t, const sunrealtype* y,
                      sunindextype point, PointJacobian* jacobian) {
  (void)t;
  if (terms & TERM_REACTION) {
    jacobian->block[0] = jacobian->block[2] = -RATE * y[2 * point + 1];
    jacobian->block[1] = jacobian->block[3] = -RATE * y[2 * point];
  }
  if (!(terms & TERM_DIFFUSION)) return;
  const Weights w = weightsAt((int)point, problem->size);
  jacobian->block[0] -= w.lower + w.upper;
  jacobian->neighbours = 2;
  jacobian->neighbour[0] = point > 0 ? point - 1 : NO_NEIGHBOUR;
  jacobian->neighbour[1] = point + 1 < problem->points ? point + 1 : NO_NEIGHBOUR;
  jacobian->weight[0][0] = w.lower;
  jacobian->weight[1][0] = w.upper;
  jacobian->weight[0][1] = jacobian->weight[1][1] = 0;
}

static void initialise(const Problem* problem, sunrealtype* y) {
  for (sunindextype i = 0; i < problemLength(problem); ++i) y[i] = (sunrealtype)(i % 2);
}

Problem akzoProblem(int size) {
  const Weights largest = weightsAt(0, size);
  Problem problem = {.dimensions = 1,
                     .species = 2,
                     .size = size,
                     .points = size,
                     .end_time = 20,
                     .break_time = 5,
                     .radius = 2 * (largest.lower + largest.upper),
                     .atol_per_rtol = 1e-2,
                     .initialise = initialise,
                     .evaluate = evaluate,
                     .linearise = linearise};
  problemSplit(&problem, 0, TERM_REACTION);
  return problem;
}
