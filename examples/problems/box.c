#include "problems/box.h"

#include <math.h>
#include <string.h>

#include "problems/simd.h"

/* Rows are done in pieces of at most this many entries, with a coefficient for each entry, so that
 * one flat loop serves any number of species. */
enum { PIECE = 240 };

/* D / dx^2 and wind / (2 dx); zero for a term that is left out. */
typedef struct {
  sunrealtype diffusion[PIECE], wind[3];
  int piece;
  bool windy;
} Stencil;

static sunrealtype diffusionWeight(const Problem* problem, int terms, int species) {
  const double d = ((const Box*)problem->model)->diffusivity[species];
  return terms & TERM_DIFFUSION ? (sunrealtype)(d * problem->size * problem->size) : 0;
}

static sunrealtype windWeight(const Problem* problem, int terms, int axis) {
  const double wind = ((const Box*)problem->model)->wind[axis];
  return terms & TERM_ADVECTION ? (sunrealtype)(wind * problem->size / 2) : 0;
}

static void makeStencil(const Problem* problem, int terms, Stencil* s) {
  const int m = problem->species;
  s->piece = PIECE / m * m;
  for (int k = 0; k < m; ++k) s->diffusion[k] = diffusionWeight(problem, terms, k);
  for (int done = m; done < s->piece; done *= 2) {
    const int more = 2 * done < s->piece ? done : s->piece - done;
    memcpy(s->diffusion + done, s->diffusion, sizeof(sunrealtype) * more);
  }
  for (int axis = 0; axis < 3; ++axis) s->wind[axis] = windWeight(problem, terms, axis);
  s->windy = terms & TERM_ADVECTION;
}

/* How many cells away the neighbour is: 0 at a wall, which mirrors the cell. */
static int stepTo(const Problem* problem, int cell, int side) {
  const int last = problem->size - 1, step = side ? 1 : -1;
  if (cell != (side ? last : 0)) return step;
  return problem->periodic ? -step * last : 0;
}

static bool isHeld(const Box* box, int side) {
  return !box->periodic && (side ? box->upper : box->lower) == WALL_HELD;
}

/* ---- Right-hand sides ---- */

/* From an entry to its neighbours, numbered as in PointJacobian. */
typedef struct {
  sunindextype to[MAX_NEIGHBOURS];
} Offsets;

SIMD_INLINE sunrealtype transportAt(int dimensions, bool windy, const Stencil* s, Offsets o,
                                    sunrealtype diffusion, const sunrealtype* at) {
  sunrealtype around = at[o.to[0]] + at[o.to[1]];
  sunrealtype blown = s->wind[0] * (at[o.to[0]] - at[o.to[1]]);
  for (int axis = 1; axis < dimensions; ++axis) {
    const sunrealtype lower = at[o.to[2 * axis]], upper = at[o.to[2 * axis + 1]];
    around += lower + upper;
    blown += s->wind[axis] * (lower - upper);
  }
  const sunrealtype spread = diffusion * (around - (sunrealtype)(2 * dimensions) * *at);
  return windy ? spread + blown : spread;
}

/* Short rows vectorise badly, so one loop runs through all, and their ends are then put right. */
SIMD_INLINE void transportRowsOf(int dimensions, bool windy, const Problem* problem,
                                 const Stencil* restrict s, Offsets o, int rows,
                                 const sunrealtype* restrict y, sunrealtype* restrict f) {
  const sunindextype m = problem->species, length = problem->row_length, end = rows * length - m;
  o.to[0] = -m;
  o.to[1] = m;
  for (sunindextype first = m; first < end; first += s->piece) {
    const sunindextype count = end - first < s->piece ? end - first : s->piece;
    for (sunindextype i = 0; i < count; ++i) {
      f[first + i] = transportAt(dimensions, windy, s, o, s->diffusion[i], y + first + i);
    }
  }
  Offsets left = o, right = o;
  left.to[0] = m * stepTo(problem, 0, 0);
  right.to[1] = m * stepTo(problem, problem->size - 1, 1);
  for (sunindextype k = 0; k < m; ++k) {
    for (sunindextype i = k, j = k + length - m; i < end; i += length, j += length) {
      f[i] = transportAt(dimensions, windy, s, left, s->diffusion[k], y + i);
      f[j] = transportAt(dimensions, windy, s, right, s->diffusion[k], y + j);
    }
  }
}

/* Each call has constant arguments, and so becomes a loop without branches. */
SIMD_CLONES static void transportRows(const Problem* problem, const Stencil* s, Offsets o, int rows,
                                      const sunrealtype* y, sunrealtype* f) {
  switch (s->windy ? -problem->dimensions : problem->dimensions) {
    case 1: transportRowsOf(1, false, problem, s, o, rows, y, f); break;
    case 2: transportRowsOf(2, false, problem, s, o, rows, y, f); break;
    case 3: transportRowsOf(3, false, problem, s, o, rows, y, f); break;
    case -1: transportRowsOf(1, true, problem, s, o, rows, y, f); break;
    case -2: transportRowsOf(2, true, problem, s, o, rows, y, f); break;
    default: transportRowsOf(3, true, problem, s, o, rows, y, f);
  }
}

/* Beyond a held wall lies 2 held - y, where transportRows took y. */
static void addHeldWall(const Box* box, const Stencil* s, int axis, int side, int cells,
                        sunindextype stride, const sunrealtype* y, sunrealtype* f) {
  for (int k = 0; k < box->species; ++k) {
    const sunrealtype weight = 2 * (s->diffusion[k] + (side ? -s->wind[axis] : s->wind[axis]));
    const sunrealtype held = (sunrealtype)box->held[k];
    for (sunindextype i = k; i < cells * stride; i += stride) f[i] += weight * (held - y[i]);
  }
}

/* The rows must all have their neighbours in the same places as the first. */
static void transport(const Problem* problem, const Stencil* s, int first_row, int rows,
                      const sunrealtype* y, sunrealtype* f) {
  const Box* box = problem->model;
  const int n = problem->size, last = box->species * (n - 1);
  Offsets o = {{0}};
  sunindextype stride = problem->row_length;
  for (int axis = 1; axis < box->dimensions; ++axis, stride *= n) {
    const int cell = axis == 1 ? first_row % n : first_row / n;
    for (int side = 0; side < 2; ++side)
      o.to[2 * axis + side] = stride * stepTo(problem, cell, side);
  }
  transportRows(problem, s, o, rows, y, f);
  for (int side = 0; side < 2; ++side) {
    if (!isHeld(box, side)) continue;
    addHeldWall(box, s, 0, side, rows, problem->row_length, y + side * last, f + side * last);
    for (int axis = 1; axis < box->dimensions; ++axis) {
      if (o.to[2 * axis + side] == 0) addHeldWall(box, s, axis, side, rows * n, box->species, y, f);
    }
  }
}

/* A row at a wall goes alone. The others go in batches that fit in the level 1 cache. */
static int batchFrom(const Problem* problem, int row) {
  const int cell = row % problem->size, before_wall = problem->size - 1 - cell;
  const int most = 1 + (int)(1000 / problem->row_length);
  if (cell == 0 || before_wall == 0) return 1;
  return before_wall < most ? before_wall : most;
}

static int evaluate(const Problem* problem, int terms, sunrealtype t, const sunrealtype* y,
                    sunrealtype* f) {
  const Box* box = problem->model;
  const int rows = (int)(problem->points / problem->size);
  Stencil s;
  makeStencil(problem, terms, &s);
  for (int row = 0; row < rows;) {
    const int count = batchFrom(problem, row);
    const sunindextype entries = count * problem->row_length;
    if (terms == TERM_REACTION) {
      memset(f, 0, sizeof *f * entries);
    } else {
      transport(problem, &s, row, count, y, f);
    }
    if (terms & TERM_REACTION) box->react(t, (sunindextype)count * problem->size, y, f);
    row += count, y += entries, f += entries;
  }
  return 0;
}

static int react(sunrealtype t, const sunrealtype* y, sunrealtype* f, sunindextype first,
                 sunindextype points, void* problem) {
  (void)first;
  const Box* box = ((const Problem*)problem)->model;
  const sunindextype m = box->species, batch = 1 + 1000 / m;
  for (sunindextype done = 0; done < points; done += batch) {
    const sunindextype count = points - done < batch ? points - done : batch;
    memset(f + done * m, 0, sizeof *f * count * m);
    box->react(t, count, y + done * m, f + done * m);
  }
  return 0;
}

/* ---- The rest ---- */

static void linkNeighbour(const Problem* problem, int terms, int axis, int side,
                          PointJacobian* jacobian) {
  const int m = problem->species, index = 2 * axis + side;
  const bool at_wall = jacobian->neighbour[index] == NO_NEIGHBOUR;
  const sunrealtype wind = windWeight(problem, terms, axis);
  for (int k = 0; k < m; ++k) {
    const sunrealtype diffusion = diffusionWeight(problem, terms, k);
    const sunrealtype weight = diffusion + (side ? -wind : wind);
    jacobian->weight[index][k] = weight;
    jacobian->block[k * m + k] -= diffusion;
    if (at_wall) jacobian->block[k * m + k] += isHeld(problem->model, side) ? -weight : weight;
  }
}

static void linearise(const Problem* problem, int terms, sunrealtype t, const sunrealtype* y,
                      sunindextype point, PointJacobian* jacobian) {
  const Box* box = problem->model;
  if (terms & TERM_REACTION) box->differentiate(t, y + point * box->species, jacobian->block);
  if (terms == TERM_REACTION) return;
  jacobian->neighbours = 2 * box->dimensions;
  sunindextype stride = 1;
  for (int axis = 0; axis < box->dimensions; ++axis, stride *= problem->size) {
    const int cell = (int)(point / stride % problem->size);
    for (int side = 0; side < 2; ++side) {
      const int step = stepTo(problem, cell, side);
      jacobian->neighbour[2 * axis + side] = step ? point + step * stride : NO_NEIGHBOUR;
      linkNeighbour(problem, terms, axis, side, jacobian);
    }
  }
}

static void initialise(const Problem* problem, sunrealtype* y) {
  const Box* box = problem->model;
  for (sunindextype point = 0; point < problem->points; ++point) {
    double x[3], values[MAX_SPECIES];
    sunindextype rest = point;
    for (int axis = 0; axis < 3; ++axis, rest /= problem->size) {
      x[axis] = ((double)(rest % problem->size) + 0.5) / problem->size;
    }
    box->start(x, values);
    for (int k = 0; k < box->species; ++k) *y++ = (sunrealtype)values[k];
  }
}

Problem boxProblem(const Box* box, int size) {
  Problem problem = {.dimensions = box->dimensions,
                     .species = box->species,
                     .size = size,
                     .points = (sunindextype)pow(size, box->dimensions),
                     .periodic = box->periodic,
                     .end_time = (sunrealtype)box->end_time,
                     .atol_per_rtol = box->atol_per_rtol,
                     .laplacian = {.known = true, .lower = box->lower, .upper = box->upper},
                     .row_length = (sunindextype)box->species * size,
                     .react = react,
                     .model = box,
                     .initialise = initialise,
                     .evaluate = evaluate,
                     .linearise = linearise};
  for (int k = 0; k < box->species; ++k) {
    problem.laplacian.weight[k] = diffusionWeight(&problem, TERM_DIFFUSION, k);
    problem.laplacian.held[k] = (sunrealtype)box->held[k];
    const sunrealtype bound = 4 * problem.laplacian.weight[k] * (sunrealtype)box->dimensions;
    if (bound > problem.radius) problem.radius = bound;
  }
  const bool windy = box->wind[0] != 0 || box->wind[1] != 0 || box->wind[2] != 0;
  problemSplit(&problem, windy ? TERM_ADVECTION : 0, TERM_REACTION);
  return problem;
}

double boxBump(const double x[3], double x0, double x1, double width) {
  const double a = (x[0] - x0) / width, b = (x[1] - x1) / width;
  return exp(-a * a - b * b);
}
