/* One V-cycle on (I - gamma J) z = r for one species, where J is the diffusion's Jacobian, in 2D or
 * 3D. z holds all species, and brings in r. */
#ifndef BENCHMARK_MULTIGRID_H
#define BENCHMARK_MULTIGRID_H

#include "problems/problem.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  void* (*create)(const Problem* problem); /* borrows it; NULL on failure */
  bool (*set_up)(void* self, sunrealtype t, const sunrealtype* y, sunrealtype gamma); /* or NULL */
  void (*cycle)(void* self, int species, sunrealtype gamma, sunrealtype* z);
  void (*destroy)(void* self);
} Multigrid;

/* Matrix-free, for a problem whose laplacian is known. */
extern const Multigrid geometric_multigrid;

/* hypre's PFMG, for any coefficients. It needs MPI, which is slow to start and cannot restart, so a
 * process calls hypreStart and hypreStop once, around all its runs. */
extern const Multigrid hypre_multigrid;
void hypreStart(void);
void hypreStop(void);

/* The points that are not held form a cube. This is its side, and the point at which row number
 * 0, 1, ... of it starts. */
static inline int freeSide(const Problem* problem) {
  return problem->laplacian.lower == WALL_OF_HELD_POINTS ? problem->size - 2 : problem->size;
}

static inline sunindextype freeRowStart(const Problem* problem, sunindextype row) {
  const sunindextype n = problem->size, side = freeSide(problem), rim = (n - side) / 2;
  const sunindextype layer = problem->dimensions == 3 ? row / side + rim : 0;
  return (layer * n + row % side + rim) * n + rim;
}

#ifdef __cplusplus
}
#endif

#endif
