/* The stage loop in sweeps, for a form of fD that works by rows. */
#ifndef EXTSTS_WAVEFRONT_H
#define EXTSTS_WAVEFRONT_H

#include "sts_steppers/diffusion/stages.h"

/* One of the three callbacks is set. */
typedef struct {
  int (*rhs)(sunrealtype t, const sunrealtype* y, sunrealtype* f, sunindextype first_row,
             sunindextype end_row, void* user_data);
  int (*stage)(sunrealtype t, const sunrealtype* y, const sunrealtype* g, sunrealtype a,
               sunrealtype b, sunrealtype c, sunrealtype* z, sunindextype first_row,
               sunindextype end_row, void* user_data);
  sunindextype row_length;
  int reach;
  bool periodic;
  /* The library's own, which does all of the step's terms. */
  int (*own)(void* owner, int thread, const ArrayStage* stage, sunindextype first_row,
             sunindextype end_row);
  void* owner;
} RowForm;

typedef struct Wavefront Wavefront;

/* For a space that is one host array, with whole rows. NULL if memory runs out. */
Wavefront* extstsWavefrontCreate(const RowForm* form, const Piece* array);
void extstsWavefrontFree(Wavefront* wavefront);

/* Of the callback that can fail. */
const char* extstsWavefrontName(const Wavefront* wavefront);

/* With chunks of one row, even a short sweep shows a wrong reach or periodicity. */
void extstsGoRowByRow(Wavefront* wavefront, bool on);

/* As extstsRunStages, without hooks. */
int extstsRunWavefront(Wavefront* wavefront, Workspace* work, StsStep* step);

#endif
