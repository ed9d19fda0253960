#include "problems/tissue.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool tissueCreate(Tissue* tissue, const double lengths[3], double spacing) {
  *tissue = (Tissue){.cells = 1, .spacing = spacing};
  for (int axis = 0; axis < 3; axis++) {
    tissue->size[axis] = (int)fmax(round(lengths[axis] / spacing), axis == 0 ? 2 : 1);
    tissue->cells *= tissue->size[axis];
  }
  tissue->stimulus = calloc((size_t)tissue->cells * 4, sizeof(sunrealtype));
  if (!tissue->stimulus) return false;
  tissue->activation = tissue->stimulus + tissue->cells;
  const int nx = tissue->size[0], ny = tissue->size[1];
  const long corner = lround(1.5 / spacing - 0.01);
  for (sunindextype i = 0; i < tissue->cells; i++) {
    if (i % nx < corner && i / nx % ny < corner && i / nx / ny < corner)
      tissue->stimulus[i] = SUN_RCONST(50.0) / SUN_RCONST(1.4);
  }
  return true;
}

void tissueFree(Tissue* tissue) { free(tissue->stimulus); }

void tissueInitialise(Tissue* tissue, sunrealtype* y, sunrealtype* scales) {
  const sunindextype cells = tissue->cells;
  for (sunindextype i = 0; i < CELL_VARIABLES * cells; i++) {
    y[i] = (sunrealtype)cell_at_rest[i / cells];
    scales[i] = (sunrealtype)cell_scales[i / cells];
  }
  memset(tissue->activation, 0, (size_t)cells * sizeof *y);
  for (int k = 0; k < 2; k++) {
    tissue->voltages[k] =
        memcpy(tissue->activation + (k + 1) * cells, y, (size_t)cells * sizeof *y);
    tissue->times[k] = (sunrealtype)-k;
  }
}

Cells tissueCells(const Tissue* tissue, sunrealtype t) {
  return (Cells){tissue->cells, tissue->stimulus, t < STIMULUS_MS ? 1 : 0};
}

void tissueAddDiffusion(const Tissue* tissue, double factor, const sunrealtype* v, sunrealtype* f) {
  const double scale = factor / 1.4 / (tissue->spacing * tissue->spacing);
  const sunrealtype along = (sunrealtype)(0.1334 * scale), across = (sunrealtype)(0.0176 * scale);
  const sunindextype nx = tissue->size[0], ny = tissue->size[1], nz = tissue->size[2];
  for (sunindextype row = 0; row < ny * nz; row++, v += nx, f += nx) {
    /* A wall's missing neighbour is the cell itself. */
    const sunrealtype *south = row % ny > 0 ? v - nx : v, *north = row % ny < ny - 1 ? v + nx : v;
    const sunrealtype* below = row >= ny ? v - nx * ny : v;
    const sunrealtype* above = row / ny < nz - 1 ? v + nx * ny : v;
    for (sunindextype i = 0; i < nx; i++)
      f[i] += across * (south[i] + north[i] + below[i] + above[i] - 4 * v[i]);
    for (sunindextype i = 1; i < nx - 1; i++) f[i] += along * (v[i - 1] - 2 * v[i] + v[i + 1]);
    f[0] += along * (v[1] - v[0]);
    f[nx - 1] += along * (v[nx - 2] - v[nx - 1]);
  }
}

/* The crossing is that of the parabola through the last three voltages. */
void tissueWatch(Tissue* tissue, sunrealtype t, const sunrealtype* v) {
  sunrealtype *last = tissue->voltages[0], *before = tissue->voltages[1];
  const double h = (double)(t - tissue->times[0]);
  const double h_before = (double)(tissue->times[0] - tissue->times[1]);
  for (sunindextype i = 0; i < tissue->cells; i++) {
    if (v[i] < 0 || tissue->activation[i] > 0) continue;
    const double start = (double)last[i], chord = ((double)v[i] - start) / h;
    const double bend = (chord - (start - (double)before[i]) / h_before) / (h + h_before);
    const double slope = chord - bend * h;
    tissue->activation[i] =
        tissue->times[0] -
        (sunrealtype)(2 * start / (slope + sqrt(slope * slope - 4 * bend * start)));
  }
  tissue->voltages[1] = last;
  tissue->voltages[0] = memcpy(before, v, (size_t)tissue->cells * sizeof *v);
  tissue->times[1] = tissue->times[0];
  tissue->times[0] = t;
}
