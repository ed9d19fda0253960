#include "sts_steppers/grid/medium.h"

#include <stdlib.h>
#include <tgmath.h>

void extstsFreeMedium(Medium* medium) {
  for (int axis = 0; axis < AXES; axis++) {
    free(medium->of_cells[axis]);
    for (int side = 0; side < 2; side++) free(medium->walls[axis][side].values);
  }
}

bool extstsVariesInSpace(const Medium* medium) {
  return medium->of_cells[0] || medium->of_cells[1] || medium->of_cells[2];
}

static sunrealtype diffusivityAt(const Medium* medium, int axis, const sunindextype at[AXES],
                                 sunindextype along) {
  if (!medium->of_cells[axis]) return medium->diffusivity[axis];
  const Box* box = &medium->box;
  const sunindextype cell = at[0] + box->n[0] * (at[1] + box->n[1] * at[2]);
  return medium->of_cells[axis][cell + (along - at[axis]) * strideOf(box, axis)];
}

/* Either may be 0, and b infinite. */
static sunrealtype inSeries(sunrealtype a, sunrealtype b) {
  return a == b ? a / 2 : a < b ? a / (1 + a / b) : b / (1 + b / a);
}

sunrealtype extstsConductance(const Medium* medium, int axis, const sunindextype at[AXES]) {
  const sunindextype n = medium->box.n[axis], p = at[axis];
  const sunrealtype dx = medium->spacing[axis];
  const bool is_periodic = medium->box.periodic[axis];
  const sunrealtype below = 2 * diffusivityAt(medium, axis, at, p > 0 ? p - 1 : n - 1) / dx / dx;
  const sunrealtype above = 2 * diffusivityAt(medium, axis, at, p < n ? p : 0) / dx / dx;
  if (is_periodic || (p > 0 && p < n)) return n > 1 ? inSeries(below, above) : 0;
  const Boundary* wall = &medium->walls[axis][p > 0];
  return wall->holds ? inSeries(p > 0 ? below : above, wall->transfer / dx) : 0;
}

/* Gershgorin's bounds on one row. */
static void boundCell(const Medium* medium, const sunindextype at[AXES], Spectrum* spectrum) {
  sunrealtype least = 0, most = 0;
  for (int axis = 0; axis < medium->box.dimensions; axis++) {
    for (int side = 0; side < 2; side++) {
      sunindextype face[AXES] = {at[0], at[1], at[2]};
      face[axis] += side;
      const sunrealtype k = extstsConductance(medium, axis, face);
      const bool is_wall = !medium->box.periodic[axis] && face[axis] % medium->box.n[axis] == 0;
      least += is_wall ? k : 0;
      most += is_wall ? k : 2 * k;
      if (!is_wall) spectrum->weakest[axis] = fmin(spectrum->weakest[axis], k);
    }
  }
  spectrum->least = fmin(spectrum->least, least);
  spectrum->radius = fmax(spectrum->radius, most);
}

Spectrum extstsSpectrumOf(const Medium* medium) {
  const sunindextype* n = medium->box.n;
  const bool varies = extstsVariesInSpace(medium);
  Spectrum spectrum = {INFINITY, .is_closed = true, .has_known_modes = !varies};
  for (int axis = 0; axis < AXES; axis++) {
    spectrum.weakest[axis] = n[axis] > 1 ? INFINITY : 0;
    for (int side = 0; side < 2; side++) {
      const Boundary* wall = &medium->walls[axis][side];
      spectrum.is_closed &= !wall->holds;
      spectrum.has_known_modes &= !wall->holds || isinf(wall->transfer) || n[axis] == 1;
    }
  }
  /* In a uniform medium, three cells stand for all along an axis. */
#define EACH(a) \
  for (at[a] = 0; at[a] < n[a]; at[a] = !varies && at[a] == 1 && n[a] > 3 ? n[a] - 1 : at[a] + 1)
  sunindextype at[AXES];
  EACH(2) EACH(1) EACH(0) boundCell(medium, at, &spectrum);
#undef EACH
  return spectrum;
}

/* Means over the cells that each coarse one overlaps along the axis. */
static sunrealtype* averageAlong(const Box* box, int axis, const sunrealtype* fine, bool harmonic) {
  const sunindextype n = box->n[axis], half = (n + 1) / 2, inner = strideOf(box, axis);
  const sunindextype count = cellsOf(box) / n * half;
  sunrealtype* coarse = malloc((size_t)count * sizeof *coarse);
  const double ratio = (double)n / (double)half;
  for (sunindextype cell = 0; coarse && cell < count; cell++) {
    const sunindextype p = cell / inner % half;
    const sunrealtype* line = fine + cell / inner / half * n * inner + cell % inner;
    const double from = (double)p * ratio, to = from + ratio;
    sunrealtype mean = 0;
    for (sunindextype i = (sunindextype)from; i < n && (double)i < to; i++) {
      const sunrealtype share =
          (sunrealtype)((fmin((double)i + 1, to) - fmax((double)i, from)) / ratio);
      mean += harmonic ? share / line[i * inner] : share * line[i * inner];
    }
    coarse[cell] = harmonic ? 1 / mean : mean;
  }
  return coarse;
}

bool extstsCoarsen(const Medium* fine, const bool axes[AXES], Medium* coarse) {
  *coarse = *fine;
  for (int axis = 0; axis < AXES; axis++) {
    coarse->of_cells[axis] = NULL;
    for (int side = 0; side < 2; side++) coarse->walls[axis][side].values = NULL;
  }
  for (int axis = 0; axis < AXES; axis++) {
    for (int of = 0; axes[axis] && of < AXES; of++) {
      if (!fine->of_cells[of]) continue;
      sunrealtype* so_far = coarse->of_cells[of];
      coarse->of_cells[of] =
          averageAlong(&coarse->box, axis, so_far ? so_far : fine->of_cells[of], of == axis);
      free(so_far);
      if (!coarse->of_cells[of]) return false;
    }
    if (axes[axis]) coarse->box.n[axis] = (fine->box.n[axis] + 1) / 2;
    coarse->spacing[axis] *= (sunrealtype)fine->box.n[axis] / (sunrealtype)coarse->box.n[axis];
  }
  return true;
}
