/* The monodomain equation on a box of heart tissue, with the data of S. Niederer et al., Phil.
 * Trans. R. Soc. A 369 (2011) 4331. The fibres run along x, and a corner is stimulated at first.
 * Lengths are in mm. */
#ifndef EXAMPLES_TISSUE_H
#define EXAMPLES_TISSUE_H

#include <stdbool.h>

#include "problems/heart_cell.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { STIMULUS_MS = 2 };

typedef struct {
  int size[3];
  sunindextype cells;
  double spacing;
  sunrealtype* stimulus;
  sunrealtype* activation;            /* when each cell's voltage rose through 0; 0 until then */
  sunrealtype *voltages[2], times[2]; /* the last that were watched, and those before */
} Tissue;

/* False if memory runs out. Free it whatever happens. */
bool tissueCreate(Tissue* tissue, const double lengths[3], double spacing);
void tissueFree(Tissue* tissue);

/* The state at rest, and the scale of each unknown. */
void tissueInitialise(Tissue* tissue, sunrealtype* y, sunrealtype* scales);

Cells tissueCells(const Tissue* tissue, sunrealtype t);

/* f += factor div(D grad v), for the voltage alone. */
void tissueAddDiffusion(const Tissue* tissue, double factor, const sunrealtype* v, sunrealtype* f);

/* After each step. */
void tissueWatch(Tissue* tissue, sunrealtype t, const sunrealtype* v);

#ifdef __cplusplus
}
#endif

#endif
