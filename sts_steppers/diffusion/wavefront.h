/* The stage loop, blocked for the cache: several stages follow each other down the rows of a grid,
 * each a stencil's reach behind the one before. */
#ifndef EXTSTS_WAVEFRONT_H
#define EXTSTS_WAVEFRONT_H

#include "sts_steppers/diffusion/stages.h"

/* One of the two callbacks is set. */
typedef struct {
  int (*rhs)(sunrealtype t, const sunrealtype* y, sunrealtype* f, sunindextype first_row,
             sunindextype end_row, void* user_data);
  int (*stage)(sunrealtype t, const sunrealtype* y, const sunrealtype* g, sunrealtype a,
               sunrealtype b, sunrealtype c, sunrealtype* z, sunindextype first_row,
               sunindextype end_row, void* user_data);
  sunindextype row_length;
  int reach;
  bool periodic;
} Grid;

typedef struct Wavefront Wavefront;

/* For a space that is one host array, with whole rows. NULL if memory runs out. */
Wavefront* extstsWavefrontCreate(const Grid* grid, const Piece* array);
void extstsWavefrontFree(Wavefront* wavefront);

/* "the range callback" or "the stage range callback". */
const char* extstsWavefrontName(const Wavefront* wavefront);

/* With chunks of one row, even a short sweep shows a wrong reach or periodicity. */
void extstsGoRowByRow(Wavefront* wavefront, bool on);

/* As extstsRunStages, for fD alone and without hooks. */
int extstsRunWavefront(Wavefront* wavefront, Workspace* work, StsStep* step);

#endif
