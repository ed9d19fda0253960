#include "problems/brusselator_1d.h"

#include <math.h>
#include <string.h>

#include "problems/simd.h"

enum { SPECIES = 3 };
static const sunrealtype A = 1, B = 3;

const Brusselator1DSetup brusselator_1d_setups[BRUSSELATOR_1D_SETUPS] = {
    {"adr-periodic-d0.01", {512, true, 0.5, 0.01, 1, 1e-4}},
    {"adr-stationary-d0.01", {512, false, 0.5, 0.01, 1, 1e-4}},
    {"adr-periodic-d0.1", {512, true, 0.5, 0.1, 1, 1e-2}},
    {"adr-stationary-d0.1", {512, false, 0.5, 0.1, 1, 1e-2}},
    {"ad-periodic-d0.01", {512, true, 0.5, 0.01, 0, 1}},
    {"ad-stationary-d0.01", {512, false, 0.5, 0.01, 0, 1}},
    {"ad-periodic-d0.1", {512, true, 0.5, 0.1, 0, 1}},
    {"ad-stationary-d0.1", {512, false, 0.5, 0.1, 0, 1}},
    {"rd-periodic-eps1e-2", {512, true, 0, 0.1, 1, 1e-2}},
    {"rd-stationary-eps1e-2", {512, false, 0, 0.1, 1, 1e-2}},
    {"rd-periodic-eps1e-4", {512, true, 0, 0.1, 1, 1e-4}},
    {"rd-stationary-eps1e-4", {512, false, 0, 0.1, 1, 1e-4}},
};

// clang-format off
const Brusselator1DKnown brusselator_1d_known[BRUSSELATOR_1D_KNOWN] = {
    {&brusselator_1d_setups[0], "EXTSTS_GIRALDO",
     {0.863913222, 3.411066514, 2.999740851}, {3.96e-5, 9.58e-6, 2.36e-6}},
    {&brusselator_1d_setups[1], "EXTSTS_GIRALDO",
     {1.000191723, 2.999755217, 2.999699973}, {4.54e-7, 1.05e-7, 2.71e-8}},
    {&brusselator_1d_setups[2], "EXTSTS_GIRALDO",
     {1.051437191, 2.754126495, 2.968748276}, {2.25e-6, 5.63e-7, 1.41e-7}},
    {&brusselator_1d_setups[3], "EXTSTS_GIRALDO",
     {1.018945891, 2.969244817, 2.969769819}, {8.53e-7, 2.20e-7, 5.59e-8}},
    {&brusselator_1d_setups[7], "EXTSTS_GIRALDO",
     {1.000146661, 3.000146661, 3.000146661}, {5.49e-8, 1.43e-8, 3.66e-9}},
    {&brusselator_1d_setups[7], "EXTSTS_SSP32",
     {1.000146661, 3.000146661, 3.000146661}, {4.46e-8, 1.02e-8, 2.37e-9}},
    {&brusselator_1d_setups[9], "EXTSTS_GIRALDO",
     {1.035702713, 2.931413924, 2.969267527}, {9.31e-8, 2.33e-8, 5.83e-9}},
};
// clang-format on

static double intervals(const Brusselator1D* model) {
  return model->periodic ? model->nodes : model->nodes - 1;
}

/* d / dx^2 and -c / (2 dx); zero for a term that is left out. */
typedef struct {
  sunrealtype diffusion, advection;
} Stencil;

static Stencil stencilOf(const Brusselator1D* model, int terms) {
  const double n = intervals(model);
  return (Stencil){terms & TERM_DIFFUSION ? (sunrealtype)(model->d * n * n) : 0,
                   terms & TERM_ADVECTION ? (sunrealtype)(-model->c * n / 2) : 0};
}

SIMD_INLINE sunrealtype diffusionAt(Stencil s, sunrealtype left, sunrealtype centre,
                                    sunrealtype right) {
  return s.diffusion * ((left - centre) + (right - centre));
}

SIMD_INLINE sunrealtype transportAt(Stencil s, sunrealtype left, sunrealtype centre,
                                    sunrealtype right) {
  return diffusionAt(s, left, centre, right) + s.advection * (right - left);
}

/* All nodes but the two at the ends. */
SIMD_CLONES static void transportLine(Stencil s, sunindextype length, const sunrealtype* restrict y,
                                      sunrealtype* restrict f) {
  sunindextype i = SPECIES;
  for (; i < length - SPECIES && !simdAligned(f + i); ++i) {
    f[i] = transportAt(s, y[i - SPECIES], y[i], y[i + SPECIES]);
  }
  if (s.advection == 0) {
    for (; i < length - SPECIES; ++i) {
      f[i] = diffusionAt(s, y[i - SPECIES], y[i], y[i + SPECIES]);
    }
  } else {
    for (; i < length - SPECIES; ++i) {
      f[i] = transportAt(s, y[i - SPECIES], y[i], y[i + SPECIES]);
    }
  }
}

SIMD_CLONES static void addLineReactions(sunrealtype r, sunrealtype rate, sunindextype length,
                                         const sunrealtype* restrict y, sunrealtype* restrict f) {
  for (sunindextype i = 0; i < length; i += SPECIES) {
    const sunrealtype u = y[i], v = y[i + 1], w = y[i + 2];
    const sunrealtype exchange = (v * u - w) * u;
    f[i] += r * (A - u + exchange);
    f[i + 1] -= r * exchange;
    f[i + 2] += r * ((B - w) * rate - w * u);
  }
}

static int evaluate(const Problem* problem, int terms, sunrealtype t, const sunrealtype* y,
                    sunrealtype* f) {
  (void)t;
  const Brusselator1D* model = problem->model;
  const sunindextype length = (sunindextype)SPECIES * model->nodes, last = length - SPECIES;
  if (terms == TERM_REACTION) {
    memset(f, 0, (size_t)length * sizeof *f);
  } else {
    const Stencil s = stencilOf(model, terms);
    transportLine(s, length, y, f);
    for (int k = 0; k < SPECIES; ++k) {
      f[k] = transportAt(s, y[last + k], y[k], y[k + SPECIES]);
      f[last + k] = transportAt(s, y[last + k - SPECIES], y[last + k], y[k]);
    }
  }
  if (terms & TERM_REACTION) {
    addLineReactions((sunrealtype)model->r, (sunrealtype)(1 / model->eps), length, y, f);
  }
  if (!model->periodic) {
    for (int k = 0; k < SPECIES; ++k) f[k] = f[last + k] = 0;
  }
  return 0;
}

static void linearise(const Problem* problem, int terms, sunrealtype t, const sunrealtype* y,
                      sunindextype point, PointJacobian* jacobian) {
  (void)t;
  const Brusselator1D* model = problem->model;
  const sunindextype last = model->nodes - 1;
  if (!model->periodic && (point == 0 || point == last)) return;
  if (terms & TERM_REACTION) {
    const sunrealtype* at = y + SPECIES * point;
    const sunrealtype u = at[0], v = at[1], w = at[2], r = (sunrealtype)model->r;
    const sunrealtype block[SPECIES][SPECIES] = {
        {r * (2 * u * v - w - 1), r * u * u, -r * u},
        {r * (w - 2 * u * v), -r * u * u, r * u},
        {-r * w, 0, -r * ((sunrealtype)(1 / model->eps) + u)}};
    memcpy(jacobian->block, block, sizeof block);
  }
  if (terms == TERM_REACTION) return;
  const Stencil s = stencilOf(model, terms);
  jacobian->neighbours = 2;
  jacobian->neighbour[0] = point == 0 ? last : point - 1;
  jacobian->neighbour[1] = point == last ? 0 : point + 1;
  for (int k = 0; k < SPECIES; ++k) {
    jacobian->block[k * SPECIES + k] -= 2 * s.diffusion;
    jacobian->weight[0][k] = s.diffusion - s.advection;
    jacobian->weight[1][k] = s.diffusion + s.advection;
  }
}

static void initialise(const Problem* problem, sunrealtype* y) {
  const Brusselator1D* model = problem->model;
  const double two_pi = 2 * acos(-1);
  for (int i = 0; i < model->nodes; ++i) {
    const sunrealtype bump = (sunrealtype)(0.1 * sin(two_pi * i / intervals(model)));
    *y++ = A + bump;
    *y++ = B / A + bump;
    *y++ = B + bump;
  }
}

Problem brusselator1dProblem(const Brusselator1D* model) {
  Problem problem = {.dimensions = 1,
                     .species = SPECIES,
                     .size = model->nodes,
                     .points = model->nodes,
                     .periodic = model->periodic,
                     .end_time = 3,
                     .radius = 4 * stencilOf(model, TERM_DIFFUSION).diffusion,
                     .model = model,
                     .initialise = initialise,
                     .evaluate = evaluate,
                     .linearise = linearise};
  problemSplit(&problem, model->c != 0 ? TERM_ADVECTION : 0, model->r != 0 ? TERM_REACTION : 0);
  return problem;
}
