#include "benchmark/preconditioner.h"

#include <string.h>
#include <tgmath.h>

#include "benchmark/multigrid.h"
#include "problems/simd.h"

#ifdef BENCHMARK_HAS_HYPRE
const bool have_hypre = true;
static const Multigrid* const multigrids[] = {NULL, &geometric_multigrid, &hypre_multigrid};
#else
const bool have_hypre = false;
static const Multigrid* const multigrids[] = {NULL, &geometric_multigrid, NULL};
#endif

struct Preconditioner {
  const Problem* problem;
  const Multigrid* multigrid; /* may be NULL */
  void* levels;
  int block_terms;
  sunrealtype* inverses; /* a block for each point, by columns; NULL without block Jacobi */
};

Preconditioner* preconditionerCreate(const Problem* problem, int terms, MultigridKind multigrid,
                                     bool block_jacobi) {
  Preconditioner* self = malloc(sizeof *self);
  if (!self) return NULL;
  *self = (Preconditioner){problem, multigrids[multigrid],
                           .block_terms = multigrid ? terms & TERM_REACTION : terms};
  const bool has_blocks = block_jacobi && self->block_terms;
  if (has_blocks)
    self->inverses = malloc(sizeof(sunrealtype) * problemLength(problem) * problem->species);
  if (self->multigrid) self->levels = self->multigrid->create(problem);
  if ((self->inverses || !has_blocks) && (self->levels || !multigrid)) return self;
  preconditionerFree(self);
  return NULL;
}

void preconditionerFree(Preconditioner* preconditioner) {
  if (!preconditioner) return;
  if (preconditioner->levels) preconditioner->multigrid->destroy(preconditioner->levels);
  free(preconditioner->inverses);
  free(preconditioner);
}

/* ---- Blocks. Calls with a constant m become straight-line code. ---- */

typedef sunrealtype Tableau[MAX_SPECIES][2 * MAX_SPECIES];

SIMD_INLINE bool eliminate(int m, int k, Tableau a) {
  int pivot = k;
  for (int i = k + 1; i < m; ++i) pivot = fabs(a[i][k]) > fabs(a[pivot][k]) ? i : pivot;
  if (a[pivot][k] == 0) return false;
  const sunrealtype scale = 1 / a[pivot][k];
  for (int j = k; j < 2 * m; ++j) {
    const sunrealtype scaled = a[pivot][j] * scale;
    a[pivot][j] = a[k][j];
    a[k][j] = scaled;
  }
  for (int i = 0; i < m; ++i) {
    if (i == k || a[i][k] == 0) continue;
    for (int j = k + 1; j < 2 * m; ++j) a[i][j] -= a[i][k] * a[k][j];
  }
  return true;
}

/* Gauss and Jordan's elimination on [I - gamma J, I]. */
SIMD_INLINE bool invert(int m, sunrealtype gamma, const sunrealtype* jacobian,
                        sunrealtype* inverse) {
  Tableau a;
  for (int i = 0; i < m; ++i) {
    for (int j = 0; j < m; ++j) {
      a[i][m + j] = i == j ? 1 : 0;
      a[i][j] = a[i][m + j] - gamma * jacobian[i * m + j];
    }
  }
  for (int k = 0; k < m; ++k) {
    if (!eliminate(m, k, a)) return false;
  }
  for (int i = 0; i < m * m; ++i) inverse[i] = a[i % m][m + i / m];
  return true;
}

SIMD_CLONES static bool invertBlock(int m, sunrealtype gamma, const sunrealtype* jacobian,
                                    sunrealtype* inverse) {
  switch (m) {
    case 1: return invert(1, gamma, jacobian, inverse);
    case 2: return invert(2, gamma, jacobian, inverse);
    case MAX_SPECIES: return invert(MAX_SPECIES, gamma, jacobian, inverse);
    default: return invert(m, gamma, jacobian, inverse);
  }
}

SIMD_INLINE void multiply(int m, sunindextype points, const sunrealtype* restrict blocks,
                          const sunrealtype* restrict r, sunrealtype* restrict z) {
  for (sunindextype p = 0; p < points; ++p, blocks += m * m, r += m, z += m) {
    for (int i = 0; i < m; ++i) z[i] = blocks[i] * r[0];
    for (int j = 1; j < m; ++j) {
      for (int i = 0; i < m; ++i) z[i] += blocks[j * m + i] * r[j];
    }
  }
}

SIMD_CLONES static void multiplyBlocks(int m, sunindextype points, const sunrealtype* blocks,
                                       const sunrealtype* r, sunrealtype* z) {
  switch (m) {
    case 1: multiply(1, points, blocks, r, z); break;
    case 2: multiply(2, points, blocks, r, z); break;
    case MAX_SPECIES: multiply(MAX_SPECIES, points, blocks, r, z); break;
    default: multiply(m, points, blocks, r, z);
  }
}

/* ---- Use ---- */

int preconditionerSetUp(const Preconditioner* self, sunrealtype t, N_Vector y, sunrealtype gamma) {
  const Problem* problem = self->problem;
  const sunrealtype* state = N_VGetArrayPointer(y);
  const int m = problem->species;
  for (sunindextype p = 0; self->inverses && p < problem->points; ++p) {
    PointJacobian at;
    problemLinearise(problem, self->block_terms, t, state, p, &at);
    if (!invertBlock(m, gamma, at.block, self->inverses + p * m * m)) return 1;
  }
  if (!self->multigrid || !self->multigrid->set_up) return 0;
  return self->multigrid->set_up(self->levels, t, state, gamma) ? 0 : -1;
}

int preconditionerSolve(const Preconditioner* self, N_Vector r, N_Vector z, sunrealtype gamma) {
  const Problem* problem = self->problem;
  const sunrealtype* from = N_VGetArrayPointer(r);
  sunrealtype* to = N_VGetArrayPointer(z);
  if (self->inverses) {
    multiplyBlocks(problem->species, problem->points, self->inverses, from, to);
  } else {
    memcpy(to, from, sizeof *to * problemLength(problem));
  }
  for (int k = 0; self->multigrid && k < problem->species; ++k) {
    if (problem->laplacian.known && problem->laplacian.weight[k] == 0) continue;
    self->multigrid->cycle(self->levels, k, gamma, to);
  }
  return 0;
}
