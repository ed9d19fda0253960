#include "sts_steppers/grid/tables.h"

#include <stdlib.h>
#include <tgmath.h>

static const void* makeFaces(Processor* processor, Stencil* stencil, const Medium* media, int axis,
                             sunrealtype unit) {
  const Box* box = &stencil->box;
  sunindextype n[AXES] = {box->n[0], box->n[1], box->n[2]};
  n[axis]++;
  const sunindextype rows = stencil->varies ? n[1] * n[2] : axis > 0 ? 3 : 1;
  const size_t count = (size_t)rows * (size_t)n[0] * (size_t)stencil->m;
  sunrealtype* faces = malloc(count * sizeof *faces);
  sunrealtype* next = faces;
  for (sunindextype row = 0; faces && row < rows; row++) {
    sunindextype at[AXES] = {0, 0, 0};
    if (stencil->varies) {
      at[1] = row % n[1], at[2] = row / n[1];
    } else {
      at[axis] = row < 2 ? row : box->n[axis];
    }
    for (at[0] = 0; at[0] < n[0]; at[0]++) {
      for (int s = 0; s < stencil->m; s++) {
        next[s] = extstsConductance(&media[s], axis, at) / unit;
        stencil->is_uniform &= next[s] == next[0];
      }
      next += stencil->m;
    }
  }
  return extstsKeepArray(processor, faces, count);
}

Stencil extstsMakeStencil(Processor* processor, int m, const Medium* media, sunrealtype unit) {
  Stencil stencil = {media->box, .m = m};
  for (int s = 0; s < m; s++) stencil.varies |= extstsVariesInSpace(&media[s]);
  stencil.is_uniform = !stencil.varies;
  for (int axis = 0; axis < stencil.box.dimensions; axis++)
    stencil.faces[axis] = makeFaces(processor, &stencil, media, axis, unit);
  const size_t length = (size_t)stencil.box.n[0] * (size_t)m;
  stencil.zeros = extstsKeepArray(processor, calloc(length, sizeof(sunrealtype)), length);
  return stencil;
}

/* ---- Transfers ---- */

/* Fine cell i takes weights[t n + i] of coarse cell firstTap(i) + t. */
typedef struct {
  sunindextype n, coarse_n;
  bool periodic;
  sunrealtype* weights;
} Interpolation;

static sunrealtype* weightOf(const Interpolation* p, sunindextype i, sunindextype cell) {
  return &p->weights[(cell - firstTap(false, i)) * p->n + i];
}

/* In coarse cells, whose centres are at the whole numbers. */
static double centreOf(const Interpolation* p, sunindextype i) {
  return ((double)i + 0.5) * (double)p->coarse_n / (double)p->n - 0.5;
}

static void setLagrangeWeights(const Interpolation* p) {
  for (sunindextype i = 0; i < p->n; i++) {
    const double x = centreOf(p, i);
    const sunindextype first = (sunindextype)floor(x) - 1;
    for (sunindextype cell = first; cell < first + 4; cell++) {
      double weight = 1;
      for (sunindextype other = first; other < first + 4; other++)
        weight *= other == cell ? 1 : (x - (double)other) / (double)(cell - other);
      *weightOf(p, i, cell) = (sunrealtype)weight;
    }
  }
}

/* The cell that stands for one beyond a wall, and the factor on it. */
static sunindextype reflected(sunindextype cell, sunindextype n, const sunrealtype mirrors[2],
                              sunrealtype* factor) {
  while (cell < 0 || cell >= n) {
    *factor *= mirrors[cell >= n];
    cell = cell < 0 ? -1 - cell : 2 * n - 1 - cell;
  }
  return cell;
}

/* With an odd number of cells, the coarse ones' shares differ by about their number to the power
 * of -4. Moving that much weight from cell to cell evens them out. excess comes in as zeros. */
static void balance(const Interpolation* p, sunrealtype* excess) {
  for (sunindextype i = 0; i < p->n; i++) {
    for (sunindextype t = 0; t < PROLONGATION_TAPS; t++) {
      const sunindextype cell = firstTap(false, i) + t;
      excess[p->periodic ? wrapped(cell, p->coarse_n)
                         : reflected(cell, p->coarse_n, (sunrealtype[]){1, 1},
                                     &(sunrealtype){1})] += p->weights[t * p->n + i];
    }
  }
  sunrealtype moved = 0;
  for (sunindextype cell = 0; cell + 1 < p->coarse_n; cell++) {
    moved += excess[cell] - (sunrealtype)p->n / (sunrealtype)p->coarse_n;
    *weightOf(p, 2 * cell + 1, cell) -= moved;
    *weightOf(p, 2 * cell + 1, cell + 1) += moved;
  }
}

/* The ratio of a ghost cell to the cell inside: 1 at a wall with a flux, and -1 at one with a
 * value.
 */
static sunrealtype mirrorOf(const Medium* medium, int axis, int side) {
  const Boundary* wall = &medium->walls[axis][side];
  if (!wall->holds || isinf(wall->transfer)) return wall->holds ? -1 : 1;
  sunindextype at[AXES] = {medium->box.n[0] / 2, medium->box.n[1] / 2, medium->box.n[2] / 2};
  at[axis] = side * medium->box.n[axis];
  const sunrealtype share =
      extstsConductance(medium, axis, at) * medium->spacing[axis] / wall->transfer;
  return isfinite(share) ? 2 * share - 1 : 1;
}

static void foldAtWalls(const Interpolation* p, const sunrealtype mirrors[2]) {
  for (sunindextype i = 0; i < p->n; i++) {
    for (sunindextype t = 0; t < PROLONGATION_TAPS; t++) {
      sunrealtype weight = p->weights[t * p->n + i];
      p->weights[t * p->n + i] = 0;
      const sunindextype cell = reflected(firstTap(false, i) + t, p->coarse_n, mirrors, &weight);
      *weightOf(p, i, cell) += weight;
    }
  }
}

/* weights comes in as zeros. */
static void transpose(const Interpolation* p, sunrealtype* weights) {
  for (sunindextype i = 0; i < p->n; i++) {
    for (sunindextype t = 0; t < PROLONGATION_TAPS; t++) {
      const sunrealtype weight = p->weights[t * p->n + i];
      const sunindextype cell = firstTap(false, i) + t, inside = wrapped(cell, p->coarse_n);
      const sunindextype tap = i + (inside - cell) / p->coarse_n * p->n - firstTap(true, inside);
      if (weight != 0)
        weights[tap * p->coarse_n + inside] +=
            weight * (sunrealtype)p->coarse_n / (sunrealtype)p->n;
    }
  }
}

void extstsMakeTransfers(Processor* processor, const Medium* coarse, const Box* box, int axis,
                         Transfer* up, Transfer* down) {
  const sunindextype n = box->n[axis], coarse_n = coarse->box.n[axis], inner = strideOf(box, axis);
  const size_t ups = PROLONGATION_TAPS * (size_t)n, downs = RESTRICTION_TAPS * (size_t)coarse_n;
  const Interpolation p = {n, coarse_n, box->periodic[axis], calloc(ups, sizeof(sunrealtype))};
  sunrealtype* transposed =
      p.weights ? calloc(downs + (size_t)coarse_n, sizeof(sunrealtype)) : NULL;
  if (transposed) {
    setLagrangeWeights(&p);
    if (n % 2) balance(&p, transposed + downs);
    if (!p.periodic)
      foldAtWalls(&p, (sunrealtype[]){mirrorOf(coarse, axis, 0), mirrorOf(coarse, axis, 1)});
    transpose(&p, transposed);
  }
  const sunindextype outer = cellsOf(box) / inner / n;
  *up = (Transfer){inner, outer, coarse_n, n, false, extstsKeepArray(processor, p.weights, ups)};
  *down =
      (Transfer){inner, outer, n, coarse_n, true, extstsKeepArray(processor, transposed, downs)};
}
