/* One pass of Newton's method over a run of points, for the host loops or the GPU.
 *
 * The stage equation of each point is  z = guess + known + gamma fI(z), and z starts as the guess.
 */
#ifndef EXTSTS_POINT_JOB_H
#define EXTSTS_POINT_JOB_H

#include <stdbool.h>
#include <stddef.h>
#include <sundials/sundials_nvector.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Points are stored in tiles: the same entry of all points of a tile is contiguous. */
enum { HOST_TILE = 8, GPU_TILE = 32 };

/* What a point stores: its m x m factors, six rows of m for its equation and iteration, the
 * size of its last update, and whether rows were swapped. */
static inline size_t realsPerPoint(int m) { return (size_t)m * (size_t)(m + 6) + 2; }

/* Species k of point p is at index p * point_stride of species[k], or, if that is NULL, of
 * first + k * species_stride. */
typedef struct {
  sunrealtype* first;
  sunrealtype* const* species;
} PointArray;

enum { Z, KNOWN, WEIGHTS, F, NUDGED_F, POINT_ARRAYS };

typedef enum {
  /* For column = 0, ..., m: finish the difference quotients of column - 1 from NUDGED_F, then nudge
   * species column of Z, or, after the last, factor I - gamma J. */
  TASK_DIFFERENCE,
  TASK_LOAD,  /* factor I - gamma J with J from blocks */
  TASK_UPDATE /* one Newton iteration on Z, with F at Z */
} PointTask;

typedef struct {
  PointTask task;
  int m, column;
  sunindextype points, point_stride, species_stride;
  PointArray arrays[POINT_ARRAYS];
  const sunrealtype* blocks;
  sunrealtype* tiles;
  sunrealtype gamma, tolerance;
  bool first_iteration;
  bool exact_matrix; /* the factors were made at this very Z */
} PointJob;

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

/* On the stream of the vector part; only TASK_UPDATE waits. A failure of the device gives
 * POINT_BROKEN. verdict_memory is GPU_VERDICT_REALS of device memory. */
enum { GPU_VERDICT_REALS = 4 };
Verdict extstsGpuPoints(const PointJob* job, N_Vector part, sunrealtype* verdict_memory);

/* Device memory; NULL if it runs out. */
sunrealtype* extstsGpuAllocate(size_t reals);
void extstsGpuFree(sunrealtype* memory);
void extstsGpuZero(sunrealtype* memory, size_t reals, N_Vector part);

#ifdef __cplusplus
}
#endif

#endif
