/* Stages blocked for the cache: several follow each other down the rows of a grid, each a stencil's
 * reach behind the one before. Each may overwrite the stage before last. */
#ifndef EXTSTS_SWEEP_H
#define EXTSTS_SWEEP_H

#include <stdbool.h>
#include <sundials/sundials_types.h>

#include "support/vectors/host/cache.h"

enum { MAX_DEPTH = 64 };

typedef struct {
  sunindextype rows, chunk_rows; /* a call gets at most a chunk */
  int reach;
  bool periodic;
  int threads; /* at most the rows */
  int depth;
  /* Stage k on the rows first <= r < end. A thread stops at a flag other than 0. */
  int (*run)(void* job, int thread, int k, sunindextype first, sunindextype end);
  void* job;
} Sweep;

/* The rows that make a call worth its cost. */
sunindextype extstsChunkRows(sunindextype row_length);

/* For stages that each read and write this many bytes in a row. */
int extstsDeepestSweep(const Sweep* sweep, Caches caches, size_t row_bytes);

/* Returns the worst flag. */
int extstsSweep(const Sweep* sweep);

#endif
