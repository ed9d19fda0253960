#include "problems/brusselator_2d.h"

#include <math.h>
#include <string.h>

#include "problems/simd.h"

enum { SPECIES = 2 };
static const sunrealtype A = 1;
static const double velocity_x[SPECIES] = {-0.5, 0.4}, velocity_y[SPECIES] = {1, 0.7};

static double intervals(const Brusselator2D* model) {
  return model->periodic ? model->n : model->n - 1;
}

static int firstRow(const Brusselator2D* model) { return model->slab ? model->slab->first_row : 0; }
static int ownRows(const Brusselator2D* model) {
  return model->slab ? model->slab->rows : model->n;
}
static sunindextype rowLength(const Brusselator2D* model) {
  return (sunindextype)SPECIES * model->n;
}

static bool isHeld(const Brusselator2D* model, sunindextype row_or_column) {
  return !model->periodic && (row_or_column == 0 || row_or_column == model->n - 1);
}

/* ---- One row ---- */

/* d / dx^2, and each species' velocity / (2 dx); zero for a term that is left out. */
typedef struct {
  sunrealtype diffusion, along_x[SPECIES], along_y[SPECIES];
} Stencil;

static Stencil stencilOf(const Brusselator2D* model, int terms) {
  const double n = intervals(model);
  Stencil s = {.diffusion = terms & TERM_DIFFUSION ? (sunrealtype)(model->d * n * n) : 0};
  for (int k = 0; k < SPECIES && (terms & TERM_ADVECTION); ++k) {
    s.along_x[k] = (sunrealtype)(velocity_x[k] * n / 2);
    s.along_y[k] = (sunrealtype)(velocity_y[k] * n / 2);
  }
  return s;
}

typedef struct {
  const sunrealtype *below, *at, *above;
} Rows;

SIMD_INLINE sunrealtype laplacian(Rows y, sunindextype left, sunindextype i, sunindextype right) {
  return (y.at[left] + y.at[right]) + (y.below[i] + y.above[i]) - 4 * y.at[i];
}

SIMD_CLONES static void diffuseRow(sunrealtype scale, Rows y, sunindextype length,
                                   sunrealtype* restrict f) {
  const sunindextype last = length - SPECIES;
  for (int k = 0; k < SPECIES; ++k) {
    f[k] = scale * laplacian(y, last + k, k, k + SPECIES);
    f[last + k] = scale * laplacian(y, last + k - SPECIES, last + k, k);
  }
  sunindextype i = SPECIES;
  for (; i < last && !simdAligned(f + i); ++i)
    f[i] = scale * laplacian(y, i - SPECIES, i, i + SPECIES);
  for (; i < last; ++i) f[i] = scale * laplacian(y, i - SPECIES, i, i + SPECIES);
}

SIMD_INLINE void advectNode(const Stencil* s, Rows y, sunindextype left, sunindextype i,
                            sunindextype right, sunrealtype* restrict f) {
  for (int k = 0; k < SPECIES; ++k) {
    f[i + k] += s->along_x[k] * (y.at[right + k] - y.at[left + k]) +
                s->along_y[k] * (y.above[i + k] - y.below[i + k]);
  }
}

SIMD_CLONES static void addRowAdvection(Stencil s, Rows y, sunindextype length,
                                        sunrealtype* restrict f) {
  const sunindextype last = length - SPECIES;
  advectNode(&s, y, last, 0, SPECIES, f);
  for (sunindextype i = SPECIES; i < last; i += SPECIES) {
    advectNode(&s, y, i - SPECIES, i, i + SPECIES, f);
  }
  advectNode(&s, y, last - SPECIES, last, 0, f);
}

SIMD_CLONES static void addRowReactions(sunrealtype b, const sunrealtype* restrict y,
                                        sunindextype length, sunrealtype* restrict f) {
  for (sunindextype i = 0; i < length; i += SPECIES) {
    const sunrealtype u = y[i], exchange = (u * y[i + 1] - b) * u;
    f[i] += A - u + exchange;
    f[i + 1] -= exchange;
  }
}

/* z = a y + b z + c (diffusion lap y + g) */
typedef struct {
  sunrealtype a, b, c, diffusion;
} Stage;

SIMD_INLINE sunrealtype stageAt(Stage s, sunrealtype y, sunrealtype lap, sunrealtype g,
                                sunrealtype z) {
  return s.a * y + s.b * z + s.c * (s.diffusion * lap + g);
}

/* The loop is fastest over a whole row, which is often a whole number of cache lines. So it runs
 * from first to end, taking the wrong neighbours at the row's ends, and those are then put right.
 */
SIMD_INLINE void stageRow(Stage s, bool periodic, Rows y, sunindextype length, sunindextype first,
                          sunindextype end, const sunrealtype* restrict g,
                          sunrealtype* restrict z) {
  const sunindextype last = length - SPECIES;
  sunrealtype left[SPECIES], right[SPECIES];
  for (int k = 0; k < SPECIES; ++k) left[k] = z[k], right[k] = z[last + k];
  sunindextype i = first;
  for (; i < end && !simdAligned(z + i); ++i) {
    z[i] = stageAt(s, y.at[i], laplacian(y, i - SPECIES, i, i + SPECIES), g[i], z[i]);
  }
  for (; i < end; ++i) {
    z[i] = stageAt(s, y.at[i], laplacian(y, i - SPECIES, i, i + SPECIES), g[i], z[i]);
  }
  for (int k = 0; k < SPECIES; ++k) {
    i = last + k;
    z[k] = stageAt(s, y.at[k], periodic ? laplacian(y, i, k, k + SPECIES) : 0, g[k], left[k]);
    z[i] = stageAt(s, y.at[i], periodic ? laplacian(y, i - SPECIES, i, k) : 0, g[i], right[k]);
  }
}

/* ---- The grid ---- */

SIMD_INLINE Rows rowsAround(const Brusselator2D* model, const sunrealtype* y, sunindextype row) {
  const sunindextype length = rowLength(model), last = ownRows(model) - 1;
  const sunrealtype* at = y + row * length;
  const sunrealtype* ghost_below = model->slab ? model->slab->below : y + last * length;
  const sunrealtype* ghost_above = model->slab ? model->slab->above : y;
  return (Rows){row > 0 ? at - length : ghost_below, at, row < last ? at + length : ghost_above};
}

/* Every right-hand side goes through here. f[0] is the first entry of first_row. */
static void evaluateRows(const Brusselator2D* model, int terms, const sunrealtype* y,
                         sunrealtype* f, sunindextype first_row, sunindextype end_row) {
  const Stencil s = stencilOf(model, terms);
  const sunindextype length = rowLength(model);
  for (sunindextype row = first_row; row < end_row; ++row, f += length) {
    const bool held = isHeld(model, firstRow(model) + row);
    if (held || !(terms & TERM_DIFFUSION)) memset(f, 0, (size_t)length * sizeof *f);
    if (held) continue;
    const Rows rows = rowsAround(model, y, row);
    if (terms & TERM_DIFFUSION) diffuseRow(s.diffusion, rows, length, f);
    if (terms & TERM_ADVECTION) addRowAdvection(s, rows, length, f);
    if (terms & TERM_REACTION) addRowReactions((sunrealtype)model->b, rows.at, length, f);
    for (int k = 0; k < SPECIES && !model->periodic; ++k) f[k] = f[length - SPECIES + k] = 0;
  }
}

static int diffuseRange(sunrealtype t, const sunrealtype* y, sunrealtype* f, sunindextype first_row,
                        sunindextype end_row, void* problem) {
  (void)t;
  evaluateRows(((const Problem*)problem)->model, TERM_DIFFUSION, y, f, first_row, end_row);
  return 0;
}

/* Parts are as even as the shares of an OpenMP vector, so a thread finds its rows in its cache. */
static sunindextype firstRowOfPart(const Brusselator2D* model, int part) {
  return (sunindextype)ownRows(model) * part / model->threads;
}

static int evaluate(const Problem* problem, int terms, sunrealtype t, const sunrealtype* y,
                    sunrealtype* f) {
  (void)t;
  const Brusselator2D* model = problem->model;
  if (model->slab && terms != TERM_REACTION && model->slab->exchange(model->slab, y)) return -1;
  const int threads = model->threads, rows = ownRows(model);
  if (threads <= 1) {
    evaluateRows(model, terms, y, f, 0, rows);
    return 0;
  }
#ifdef _OPENMP
#pragma omp parallel for num_threads(threads) schedule(static)
#endif
  for (int part = 0; part < threads; ++part) {
    const sunindextype first = firstRowOfPart(model, part), end = firstRowOfPart(model, part + 1);
    evaluateRows(model, terms, y, f + first * rowLength(model), first, end);
  }
  return 0;
}

SIMD_CLONES static void stageRows(const Brusselator2D* model, Stage s, const sunrealtype* y,
                                  const sunrealtype* g, sunrealtype* z, sunindextype first_row,
                                  sunindextype end_row) {
  const sunindextype length = rowLength(model), top = ownRows(model) - 1;
  const sunrealtype diffusion = s.diffusion;
  for (sunindextype row = first_row; row < end_row; ++row, g += length, z += length) {
    s.diffusion = isHeld(model, firstRow(model) + row) ? 0 : diffusion;
    /* Nothing is read beyond the ends of y. */
    const sunindextype first = row > 0 ? 0 : SPECIES, end = row < top ? length : length - SPECIES;
    stageRow(s, model->periodic, rowsAround(model, y, row), length, first, end, g, z);
  }
}

static int stageRange(sunrealtype t, const sunrealtype* y, const sunrealtype* g, sunrealtype a,
                      sunrealtype b, sunrealtype c, sunrealtype* z, sunindextype first_row,
                      sunindextype end_row, void* user_data) {
  (void)t;
  const Problem* problem = user_data;
  stageRows(problem->model, (Stage){a, b, c, problem->laplacian.weight[0]}, y, g, z, first_row,
            end_row);
  return 0;
}

static int stage(sunrealtype t, N_Vector y, N_Vector g, sunrealtype a, sunrealtype b, sunrealtype c,
                 N_Vector z, void* problem) {
  const Brusselator2D* model = ((const Problem*)problem)->model;
  const sunrealtype *from = N_VGetArrayPointer(y), *forcing = N_VGetArrayPointer(g);
  sunrealtype* to = N_VGetArrayPointer(z);
  if (model->slab && model->slab->exchange(model->slab, from)) return -1;
  const int threads = model->threads, rows = ownRows(model);
  if (threads <= 1) return stageRange(t, from, forcing, a, b, c, to, 0, rows, problem);
#ifdef _OPENMP
#pragma omp parallel for num_threads(threads) schedule(static)
#endif
  for (int part = 0; part < threads; ++part) {
    const sunindextype first = firstRowOfPart(model, part), end = firstRowOfPart(model, part + 1);
    const sunindextype offset = first * rowLength(model);
    stageRange(t, from, forcing + offset, a, b, c, to + offset, first, end, problem);
  }
  return 0;
}

static void linearise(const Problem* problem, int terms, sunrealtype t, const sunrealtype* y,
                      sunindextype point, PointJacobian* jacobian) {
  (void)t;
  const Brusselator2D* model = problem->model;
  const sunindextype n = model->n, row = point / n, column = point % n;
  if (isHeld(model, firstRow(model) + row) || isHeld(model, column)) return;
  if (terms & TERM_REACTION) {
    const sunrealtype u = y[SPECIES * point], v = y[SPECIES * point + 1];
    const sunrealtype by_u = 2 * u * v - (sunrealtype)model->b;
    jacobian->block[0] = by_u - 1;
    jacobian->block[1] = u * u;
    jacobian->block[2] = -by_u;
    jacobian->block[3] = -u * u;
  }
  if (terms == TERM_REACTION) return;
  const Stencil s = stencilOf(model, terms);
  jacobian->neighbours = 4;
  for (int side = 0; side < 2; ++side) {
    const int step = side ? 1 : -1;
    jacobian->neighbour[side] = row * n + (column + step + n) % n;
    jacobian->neighbour[2 + side] = (row + step + n) % n * n + column;
    for (int k = 0; k < SPECIES; ++k) {
      jacobian->block[k * SPECIES + k] -= 2 * s.diffusion;
      jacobian->weight[side][k] = s.diffusion + (sunrealtype)step * s.along_x[k];
      jacobian->weight[2 + side][k] = s.diffusion + (sunrealtype)step * s.along_y[k];
    }
  }
}

static double hump(const Brusselator2D* model, int node) {
  const double x = node / intervals(model), parabola = x * (1 - x);
  return parabola * sqrt(parabola);
}

static void initialise(const Problem* problem, sunrealtype* y) {
  const Brusselator2D* model = problem->model;
  for (int row = 0; row < ownRows(model); ++row) {
    const sunrealtype u = (sunrealtype)(22 * hump(model, firstRow(model) + row));
    for (int column = 0; column < model->n; ++column) {
      *y++ = u;
      *y++ = (sunrealtype)(27 * hump(model, column));
    }
  }
}

Problem brusselator2dProblem(const Brusselator2D* model) {
  const sunrealtype weight = stencilOf(model, TERM_DIFFUSION).diffusion;
  const Wall wall = model->periodic ? WALL_NO_FLUX : WALL_OF_HELD_POINTS;
  Problem problem = {.dimensions = 2,
                     .species = SPECIES,
                     .size = model->n,
                     .points = (sunindextype)ownRows(model) * model->n,
                     .periodic = model->periodic,
                     .end_time = 5,
                     .radius = 8 * weight,
                     .laplacian = {true, {weight, weight}, .lower = wall, .upper = wall},
                     .fd_range = model->slab ? NULL : diffuseRange,
                     .stage = stage,
                     .stage_range = model->slab ? NULL : stageRange,
                     .row_length = rowLength(model),
                     .model = model,
                     .initialise = initialise,
                     .evaluate = evaluate,
                     .linearise = linearise};
  const int implicit_terms = model->implicit_reactions ? TERM_REACTION : 0;
  problemSplit(&problem, (TERM_ADVECTION | TERM_REACTION) & ~implicit_terms, implicit_terms);
  return problem;
}

Brusselator2D brusselator2dSetup(int index, int n) {
  static const double d[] = {0.1, 0.01}, b[] = {3, 30, 300};
  return (Brusselator2D){
      .n = n, .periodic = index % 2 == 0, .d = d[index / 2 % 2], .b = b[index / 4 % 3]};
}

void brusselator2dName(const Brusselator2D* model, char* name, size_t size) {
  snprintf(name, size, "2d-%s-d%g-B%g", model->periodic ? "periodic" : "stationary", model->d,
           model->b);
}
