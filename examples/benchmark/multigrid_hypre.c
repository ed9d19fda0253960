/* hypre's PFMG on its Struct interface. Species that diffuse alike share a matrix and a solver. */
#include <HYPRE_struct_ls.h>
#include <stdlib.h>

#include "benchmark/multigrid.h"

typedef struct {
  const Problem* problem;
  HYPRE_Int lower[3], upper[3];
  HYPRE_Int entries, entry[1 + MAX_NEIGHBOURS]; /* the centre, then as in PointJacobian */
  int side;
  sunindextype rows;
  HYPRE_StructGrid grid;
  HYPRE_StructStencil stencil;
  HYPRE_StructVector b, x;
  HYPRE_StructMatrix matrices[MAX_SPECIES];
  HYPRE_StructSolver solvers[MAX_SPECIES];
  HYPRE_Complex* values; /* room for a matrix */
} Pfmg;

void hypreStart(void) {
  /* Open MPI then starts neither a daemon nor a network. */
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  MPI_Init(NULL, NULL);
  HYPRE_Init();
}

void hypreStop(void) {
  HYPRE_Finalize();
  MPI_Finalize();
}

static int firstAlike(const Problem* problem, int species) {
  const Laplacian* laplacian = &problem->laplacian;
  int first = laplacian->known ? 0 : species;
  while (laplacian->weight[first] != laplacian->weight[species]) ++first;
  return first;
}

static void fillMatrix(Pfmg* self, int species, sunrealtype t, const sunrealtype* y,
                       sunrealtype gamma) {
  const Problem* problem = self->problem;
  HYPRE_Complex* value = self->values;
  for (sunindextype row = 0; row < self->rows; ++row) {
    const sunindextype start = freeRowStart(problem, row);
    sunindextype cell[] = {0, row % self->side, row / self->side};
    for (; cell[0] < self->side; ++cell[0]) {
      PointJacobian at;
      problemLinearise(problem, TERM_DIFFUSION, t, y, start + cell[0], &at);
      *value++ = (HYPRE_Complex)(1 - gamma * at.block[species * (problem->species + 1)]);
      for (int i = 0; i < at.neighbours; ++i) {
        const bool at_wall = !problem->periodic && cell[i / 2] == (i % 2 ? self->side - 1 : 0);
        *value++ = at_wall ? 0 : (HYPRE_Complex)(-gamma * at.weight[i][species]);
      }
    }
  }
  HYPRE_StructMatrix* matrix = &self->matrices[species];
  if (!*matrix) {
    HYPRE_StructMatrixCreate(MPI_COMM_SELF, self->grid, self->stencil, matrix);
    HYPRE_StructMatrixInitialize(*matrix);
  }
  HYPRE_StructMatrixSetBoxValues(*matrix, self->lower, self->upper, self->entries, self->entry,
                                 self->values);
  HYPRE_StructMatrixAssemble(*matrix);
}

/* Of the smoothers and coarse operators that PFMG has, these were the fastest here. */
static bool setUp(void* pfmg, sunrealtype t, const sunrealtype* y, sunrealtype gamma) {
  enum { RED_THEN_BLACK = 3, FIVE_OR_SEVEN_POINTS = 1 };
  Pfmg* self = pfmg;
  const Laplacian* laplacian = &self->problem->laplacian;
  for (int k = 0; k < self->problem->species; ++k) {
    if (firstAlike(self->problem, k) < k || (laplacian->known && laplacian->weight[k] == 0))
      continue;
    fillMatrix(self, k, t, y, gamma);
    HYPRE_StructSolver* solver = &self->solvers[k];
    if (*solver) HYPRE_StructPFMGDestroy(*solver);
    HYPRE_StructPFMGCreate(MPI_COMM_SELF, solver);
    HYPRE_StructPFMGSetMaxIter(*solver, 1);
    HYPRE_StructPFMGSetTol(*solver, 0);
    HYPRE_StructPFMGSetZeroGuess(*solver);
    HYPRE_StructPFMGSetRelaxType(*solver, RED_THEN_BLACK);
    HYPRE_StructPFMGSetRAPType(*solver, FIVE_OR_SEVEN_POINTS);
    if (HYPRE_StructPFMGSetup(*solver, self->matrices[k], self->b, self->x)) return false;
  }
  return true;
}

static void exchangeValues(Pfmg* self, sunrealtype* z, bool into_z) {
  const sunindextype m = self->problem->species;
  HYPRE_Complex* values = self->values;
  for (sunindextype row = 0; row < self->rows; ++row, values += self->side) {
    sunrealtype* at = z + m * freeRowStart(self->problem, row);
    for (int i = 0; into_z && i < self->side; ++i) at[m * i] = (sunrealtype)values[i];
    for (int i = 0; !into_z && i < self->side; ++i) values[i] = (HYPRE_Complex)at[m * i];
  }
}

static void cycle(void* pfmg, int species, sunrealtype gamma, sunrealtype* z) {
  (void)gamma; /* that of the set-up stays */
  Pfmg* self = pfmg;
  const int k = firstAlike(self->problem, species);
  exchangeValues(self, z + species, false);
  HYPRE_StructVectorSetBoxValues(self->b, self->lower, self->upper, self->values);
  HYPRE_StructPFMGSolve(self->solvers[k], self->matrices[k], self->b, self->x);
  HYPRE_StructVectorGetBoxValues(self->x, self->lower, self->upper, self->values);
  exchangeValues(self, z + species, true);
}

static void destroy(void* pfmg) {
  Pfmg* self = pfmg;
  for (int k = 0; k < MAX_SPECIES; ++k) {
    if (self->solvers[k]) HYPRE_StructPFMGDestroy(self->solvers[k]);
    if (self->matrices[k]) HYPRE_StructMatrixDestroy(self->matrices[k]);
  }
  HYPRE_StructVectorDestroy(self->b);
  HYPRE_StructVectorDestroy(self->x);
  HYPRE_StructStencilDestroy(self->stencil);
  HYPRE_StructGridDestroy(self->grid);
  free(self->values);
  free(self);
}

static HYPRE_StructVector newVector(HYPRE_StructGrid grid) {
  HYPRE_StructVector vector;
  HYPRE_StructVectorCreate(MPI_COMM_SELF, grid, &vector);
  HYPRE_StructVectorInitialize(vector);
  HYPRE_StructVectorAssemble(vector);
  return vector;
}

static void* create(const Problem* problem) {
  Pfmg* self = malloc(sizeof *self);
  if (!self) return NULL;
  const int d = problem->dimensions, side = freeSide(problem),
            period = problem->periodic ? side : 0;
  *self = (Pfmg){problem, .upper = {side - 1, side - 1, side - 1}, .entries = 1 + 2 * d,
                 .side = side, .rows = d == 3 ? side * side : side};
  HYPRE_StructGridCreate(MPI_COMM_SELF, d, &self->grid);
  HYPRE_StructGridSetExtents(self->grid, self->lower, self->upper);
  HYPRE_StructGridSetPeriodic(self->grid, (HYPRE_Int[]){period, period, period});
  HYPRE_StructGridAssemble(self->grid);
  HYPRE_StructStencilCreate(d, self->entries, &self->stencil);
  for (int i = 0; i < self->entries; ++i) {
    HYPRE_Int offset[3] = {0};
    if (i > 0) offset[(i - 1) / 2] = i % 2 ? -1 : 1;
    HYPRE_StructStencilSetElement(self->stencil, i, offset);
    self->entry[i] = i;
  }
  self->b = newVector(self->grid);
  self->x = newVector(self->grid);
  self->values = malloc(sizeof *self->values * self->entries * side * self->rows);
  if (self->values) return self;
  destroy(self);
  return NULL;
}

const Multigrid hypre_multigrid = {create, setUp, cycle, destroy};
