/* The stage loop, blocked for the cache: several stages follow each other down the rows of a grid,
 * each a stencil's reach behind the one before. */
#ifndef EXTSTS_WAVEFRONT_H
#define EXTSTS_WAVEFRONT_H

#include "sts_steppers/stage_loop.h"

typedef struct {
  int (*rhs)(sunrealtype t, const sunrealtype* y, sunrealtype* f, sunindextype first_row,
             sunindextype end_row, void* user_data);
  sunindextype row_length;
  int reach;
  bool periodic;
} Grid;

typedef struct Wavefront Wavefront;

/* y must be a host vector of one part, with whole rows. NULL if memory runs out. */
Wavefront* extstsWavefrontCreate(const Grid* grid, N_Vector y);
void extstsWavefrontFree(Wavefront* wavefront);

/* As extstsRunStages, with a host kernel. */
int extstsRunWavefront(Wavefront* wavefront, Diffusion* diffusion, const StsStep* step);

#endif
