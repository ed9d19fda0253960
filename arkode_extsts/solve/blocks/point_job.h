/* One pass of Newton's method over a run of points, for the host loops or the GPU.
 *
 * The stage equation of each point is z = known + gamma fI(z). */
#ifndef EXTSTS_POINT_JOB_H
#define EXTSTS_POINT_JOB_H

#include <stdbool.h>
#include <stddef.h>
#include <sundials/sundials_nvector.h>

#include "arkode_extsts/solve/blocks/marking.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Points are stored in tiles: the same entry of all points of a tile is contiguous. The host's
 * tiles must be aligned to 64 bytes. */
enum { HOST_TILE = 64 / sizeof(sunrealtype), GPU_TILE = 32 };

/* Up to this m, a point's work fits in registers. */
enum { FEW_SPECIES = 4 };

/* What a point stores: its m x m factors, its last m residuals, the size of its last update, m - 1
 * pivots and, unless the species are few, a row of work, a count of row swaps, and whether it has
 * lagged with these factors. */
#define REALS_PER_POINT(m) ((size_t)(m) * ((m) + 2) + ((m) <= FEW_SPECIES ? 0 : (m) + 2))
static inline size_t realsPerPoint(int m) { return REALS_PER_POINT(m); } /* not on a device */

/* Species k of point p is at index p * point_stride of species[k], or, if that is NULL, of
 * first + k * species_stride. Either point_stride is 1, or it is m, with species_stride 1 and
 * species NULL. */
typedef struct {
  sunrealtype* first;
  sunrealtype* const* species;
} PointArray;

/* F is fI at the iterate, and NUDGED_F is fI at Z as the last TASK_DIFFERENCE left it. */
enum { Z, KNOWN, WEIGHTS, F, NUDGED_F, POINT_ARRAYS };

/* A task changes Z, and reads the arrays that pointTaskReads names. The others need not be set. */
typedef enum {
  /* For column = 0, ..., m - 1: finish the difference quotients of column - 1, then nudge species
   * column of Z. */
  TASK_DIFFERENCE,
  TASK_UPDATE /* one Newton iteration */
} PointTask;

/* Whence TASK_UPDATE has I - gamma J. It factors a new one in the same pass. */
typedef enum {
  MATRIX_KEPT,
  MATRIX_RESCALED,         /* from the old factors, unless the species are few */
  MATRIX_FROM_DIFFERENCES, /* after the m passes of TASK_DIFFERENCE */
  MATRIX_FROM_BLOCKS
} PointMatrix;

typedef struct {
  PointTask task;
  PointMatrix matrix;
  int m, column;
  sunindextype points, point_stride, species_stride;
  PointArray arrays[POINT_ARRAYS];
  const sunrealtype* blocks;
  sunrealtype* tiles;
  sunrealtype gamma, tolerance;
  sunrealtype nudge;       /* relative, for differences */
  sunrealtype gamma_ratio; /* gamma over that of the old factors */
  bool first_iteration;
  bool spares_quick_points; /* from differences, unless the species are few: they keep J */
} PointJob;

static inline bool pointTaskReads(const PointJob* job, int array) {
  const bool update = job->task == TASK_UPDATE;
  const bool ends_column = update ? job->matrix == MATRIX_FROM_DIFFERENCES : job->column > 0;
  if (array == NUDGED_F) return ends_column;
  return update || array != KNOWN;
}

/* From best to worst. */
typedef enum {
  POINT_CONVERGED,
  POINT_CONVERGING,
  POINT_SLOW,
  POINT_DIVERGING,
  POINT_BROKEN, /* singular, or not finite */
  POINT_STATES
} PointState;

/* The worst state after TASK_UPDATE, and the first point in it. */
typedef struct {
  PointState state;
  sunindextype point;
} Verdict;

/* The tiles begin <= tile < end, once for each instruction set. */
typedef Verdict HostPoints(const PointJob* job, sunindextype begin, sunindextype end);
HostPoints extstsHostPointsPortable, extstsHostPointsAvx2, extstsHostPointsAvx512;

/* These two return NULL, or the runtime's words for a failure. Only TASK_UPDATE waits for the
 * stream. verdicts is pinned memory for GPU_MOST_RESULTS of them. */
const char* extstsGpuPoints(const PointJob* job, void* stream, Verdict* verdicts, Verdict* verdict);
const char* extstsGpuMark(const Marking* marking, void* stream);

#ifdef __cplusplus
}
#endif

#endif
