/* A V(2, 2)-cycle on cells, with Chebyshev's weights in Jacobi sweeps. Each
 * level covers the same cube with half as many cells on a side, rounded up, and has a rim of
 * ghosts. On it the matrix is (1 + 2 d c) x - c (sum of the neighbours), in d dimensions. */
#include <math.h>

#include "benchmark/multigrid.h"
#include "problems/simd.h"

enum { MAX_LEVELS = 32, TAPS = 3 };

/* What a cell takes from another level, along an axis. */
typedef struct {
  int first; /* counting the ghost as 0 */
  sunrealtype weight[TAPS];
} Taps;

typedef struct {
  int n, dimensions;
  sunindextype rows, entries; /* the rows without the ghosts; the entries with them */
  bool periodic;
  sunrealtype ghost[2]; /* at a wall, a ghost is this times the cell inside */
  sunrealtype *b, *x, *spare;
  Taps *from_finer, *from_coarser;
} Level;

typedef struct {
  const Problem* problem;
  sunrealtype* line;
  Level levels[MAX_LEVELS];
} Hierarchy;

static sunindextype rowStart(const Level* level, sunindextype row) {
  const sunindextype n = level->n, layer = level->dimensions == 3 ? row / n + 1 : 0;
  return (layer * (n + 2) + row % n + 1) * (n + 2) + 1;
}

static void fillGhosts(const Level* level, sunrealtype* v) {
  const sunindextype n = level->n;
  const sunindextype lower_from = level->periodic ? n : 1, upper_from = n + 1 - lower_from;
  for (sunindextype stride = 1; stride < level->entries; stride *= n + 2) {
    for (sunrealtype* at = v; at < v + level->entries; at += stride * (n + 2)) {
      for (sunindextype i = 0; i < stride; ++i) {
        at[i] = level->ghost[0] * at[lower_from * stride + i];
        at[(n + 1) * stride + i] = level->ghost[1] * at[upper_from * stride + i];
      }
    }
  }
}

/* out = own in + around (sum of in's neighbours) + source b */
SIMD_CLONES static void applyStencil(const Level* level, sunrealtype own, sunrealtype around,
                                     sunrealtype source, sunrealtype* in,
                                     sunrealtype* restrict out) {
  fillGhosts(level, in);
  const sunindextype row = level->n + 2, layer = row * row;
  const sunindextype first = rowStart(level, 0), end = level->entries - first;
  const sunrealtype* b = level->b;
  if (level->dimensions == 2) {
    for (sunindextype i = first; i < end; ++i) {
      out[i] = own * in[i] + source * b[i] +
               around * ((in[i - 1] + in[i + 1]) + (in[i - row] + in[i + row]));
    }
    return;
  }
  for (sunindextype i = first; i < end; ++i) {
    const sunrealtype in_layer = (in[i - 1] + in[i + 1]) + (in[i - row] + in[i + row]);
    out[i] = own * in[i] + source * b[i] + around * (in_layer + (in[i - layer] + in[i + layer]));
  }
}

/* ---- Transfers ---- */

/* Coarsening takes the mean over the target's cell, and refining interpolates at its centre. */
static Taps tapsOf(int cell, int from_n, int n) {
  const double ratio = (double)from_n / n, start = cell * ratio, end = start + ratio;
  if (n > from_n) {
    const double centre = (start + end + 1) / 2, to_right = centre - floor(centre);
    return (Taps){(int)centre, {(sunrealtype)(1 - to_right), (sunrealtype)to_right, 0}};
  }
  Taps taps = {.first = (int)start + 1};
  for (int i = 0; i < TAPS; ++i) {
    const double overlap = fmin(end, taps.first + i) - fmax(start, taps.first + i - 1);
    taps.weight[i] = (sunrealtype)(fmax(overlap, 0) / ratio);
  }
  return taps;
}

SIMD_INLINE void addLine(int from_n, const sunrealtype* restrict line, int n, const Taps* taps,
                         sunrealtype keep, sunrealtype* restrict to) {
  const sunrealtype quarter = SUN_RCONST(0.25);
  if (from_n == 2 * n) {
    for (sunindextype i = 0; i < n; ++i)
      to[i] = keep * to[i] + (line[2 * i + 1] + line[2 * i + 2]) / 2;
  } else if (n == 2 * from_n) {
    for (sunindextype i = 0; i < from_n; ++i) {
      to[2 * i] = keep * to[2 * i] + quarter * (3 * line[i + 1] + line[i]);
      to[2 * i + 1] = keep * to[2 * i + 1] + quarter * (3 * line[i + 1] + line[i + 2]);
    }
  } else {
    for (int i = 0; i < n; ++i) {
      const sunrealtype *at = line + taps[i].first, *w = taps[i].weight;
      to[i] = keep * to[i] + w[0] * at[0] + w[1] * at[1] + w[2] * at[2];
    }
  }
}

/* target = keep target + source on its grid. line has room for a row and one entry more. */
SIMD_CLONES static void transfer(const Level* from, sunrealtype* source, const Level* to,
                                 sunrealtype keep, sunrealtype* target,
                                 sunrealtype* restrict line) {
  fillGhosts(from, source);
  const sunindextype length = from->n + 2;
  const Taps *taps = to->n > from->n ? to->from_coarser : to->from_finer, flat = {0, {1}};
  for (sunindextype row = 0; row < to->rows; ++row) {
    const Taps *y = &taps[row % to->n], *z = to->dimensions == 3 ? &taps[row / to->n] : &flat;
    sunrealtype so_far = 0;
    for (int tap = 0; tap < TAPS * TAPS; ++tap) {
      const sunrealtype weight = z->weight[tap / TAPS] * y->weight[tap % TAPS];
      if (weight == 0) continue;
      const sunrealtype* near =
          source + ((z->first + tap / TAPS) * length + y->first + tap % TAPS) * length;
      for (sunindextype i = 0; i < length; ++i) line[i] = so_far * line[i] + weight * near[i];
      so_far = 1;
    }
    addLine(from->n, line, to->n, taps, keep, target + rowStart(to, row));
  }
}

/* ---- The cycle ---- */

/* Two sweeps x += w (b - A x) damp the eigenvalues of A from lowest to its highest. */
typedef struct {
  sunrealtype c, diagonal, w[2];
} Smoother;

static Smoother smootherFor(const Level* level, sunrealtype c, sunrealtype lowest) {
  const sunrealtype diagonal = 1 + 2 * (sunrealtype)level->dimensions * c,
                    highest = 2 * diagonal - 1;
  const sunrealtype middle = (highest + lowest) / 2,
                    offset = (highest - middle) * SUN_RCONST(0.7071);
  return (Smoother){c, diagonal, {1 / (middle - offset), 1 / (middle + offset)}};
}

static void smoothFromZero(const Level* level, Smoother s) {
  const sunrealtype both = s.w[0] * s.w[1];
  applyStencil(level, s.w[0] + s.w[1] - both * s.diagonal, both * s.c, 0, level->b, level->x);
}

static void smooth(const Level* level, Smoother s) {
  applyStencil(level, 1 - s.w[0] * s.diagonal, s.w[0] * s.c, s.w[0], level->x, level->spare);
  applyStencil(level, 1 - s.w[1] * s.diagonal, s.w[1] * s.c, s.w[1], level->spare, level->x);
}

/* It goes down only until the matrix is so near to I that smoothing solves it. */
static void vCycle(const Hierarchy* self, sunrealtype c) {
  Smoother smoothers[MAX_LEVELS];
  const Level* level = self->levels;
  for (; level->n > 1 && 4 * (sunrealtype)level->dimensions * c > 1; ++level) {
    const Smoother s = smoothers[level - self->levels] = smootherFor(level, c, 1 + 2 * c);
    smoothFromZero(level, s);
    applyStencil(level, -s.diagonal, c, 1, level->x, level->spare);
    transfer(level, level->spare, level + 1, 0, level[1].b, self->line);
    const sunrealtype ratio = (sunrealtype)level[1].n / (sunrealtype)level->n;
    c *= ratio * ratio;
  }
  smoothFromZero(level, smootherFor(level, c, 1));
  for (; level > self->levels; --level) {
    transfer(level, level->x, level - 1, 1, level[-1].x, self->line);
    smooth(level - 1, smoothers[level - 1 - self->levels]);
  }
}

SIMD_INLINE void copyStrided(int n, const sunrealtype* restrict from, sunindextype from_stride,
                             sunrealtype* restrict to, sunindextype to_stride) {
  for (sunindextype i = 0; i < n; ++i) to[i * to_stride] = from[i * from_stride];
}

SIMD_INLINE void cycleFor(int m, const Hierarchy* self, sunrealtype c, sunrealtype* z) {
  const Level* top = self->levels;
  for (sunindextype row = 0; row < top->rows; ++row) {
    copyStrided(top->n, z + m * freeRowStart(self->problem, row), m, top->b + rowStart(top, row),
                1);
  }
  vCycle(self, c);
  for (sunindextype row = 0; row < top->rows; ++row) {
    copyStrided(top->n, top->x + rowStart(top, row), 1, z + m * freeRowStart(self->problem, row),
                m);
  }
}

SIMD_CLONES static void cycleSpecies(const Hierarchy* self, sunrealtype c, sunrealtype* z) {
  switch (self->problem->species) {
    case 1: cycleFor(1, self, c, z); break;
    case 2: cycleFor(2, self, c, z); break;
    default: cycleFor(self->problem->species, self, c, z);
  }
}

static void cycle(void* hierarchy, int species, sunrealtype gamma, sunrealtype* z) {
  const Hierarchy* self = hierarchy;
  cycleSpecies(self, gamma * self->problem->laplacian.weight[species], z + species);
}

static void destroy(void* hierarchy) {
  Hierarchy* self = hierarchy;
  for (int i = 0; i < MAX_LEVELS; ++i) {
    free(self->levels[i].b);
    free(self->levels[i].from_finer);
  }
  free(self->line);
  free(self);
}

/* The line through a cell and its ghost is zero at a held wall. width is in the finest cells. */
static sunrealtype ghostFactor(const Problem* problem, Wall wall, double width) {
  if (problem->periodic || wall == WALL_NO_FLUX) return 1;
  return (sunrealtype)(1 - 2 * width / (width + (wall == WALL_OF_HELD_POINTS)));
}

static void* create(const Problem* problem) {
  Hierarchy* self = calloc(1, sizeof *self);
  if (!self) return NULL;
  const int side = freeSide(problem), d = problem->dimensions;
  self->problem = problem;
  self->line = calloc(side + 3, sizeof(sunrealtype));
  Level* level = self->levels;
  for (int n = side; self->line; n = (n + 1) / 2, ++level) {
    *level = (Level){n,
                     d,
                     (sunindextype)pow(n, d - 1),
                     (sunindextype)pow(n + 2, d),
                     problem->periodic,
                     .ghost = {ghostFactor(problem, problem->laplacian.lower, (double)side / n),
                               ghostFactor(problem, problem->laplacian.upper, (double)side / n)}};
    level->b = calloc(3 * (size_t)level->entries, sizeof(sunrealtype));
    level->from_finer = calloc(2 * (size_t)n, sizeof(Taps));
    if (!level->b || !level->from_finer) break;
    level->from_coarser = level->from_finer + n;
    for (int i = 0; i < n; ++i) {
      if (n < side) level->from_finer[i] = tapsOf(i, level[-1].n, n);
      level->from_coarser[i] = tapsOf(i, (n + 1) / 2, n);
    }
    level->x = level->b + level->entries;
    level->spare = level->x + level->entries;
    if (n == 1) return self;
  }
  destroy(self);
  return NULL;
}

const Multigrid geometric_multigrid = {create, NULL, cycle, destroy};
