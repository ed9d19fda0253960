#include "gray_scott.h"

#include "problems/simd.h"

static const PetscReal FEED = 0.04, KILL = 0.06;

PetscErrorCode grayScottCreate(GrayScott* model, PetscInt n, PetscReal d) {
  PetscCall(DMDACreate3d(PETSC_COMM_WORLD, DM_BOUNDARY_PERIODIC, DM_BOUNDARY_PERIODIC,
                         DM_BOUNDARY_PERIODIC, DMDA_STENCIL_STAR, n, n, n, PETSC_DECIDE,
                         PETSC_DECIDE, PETSC_DECIDE, SPECIES, 1, NULL, NULL, NULL, &model->grid));
  PetscCall(DMSetUp(model->grid));
  PetscCall(DMDAGetLocalInfo(model->grid, &model->part));
  PetscCall(DMCreateLocalVector(model->grid, &model->ghosted));
  model->coupling[0] = 2 * d * n * n;
  model->coupling[1] = d * n * n;
  return 0;
}

PetscErrorCode grayScottDestroy(GrayScott* model) {
  PetscCall(VecDestroy(&model->ghosted));
  return DMDestroy(&model->grid);
}

/* Periodic, and 1 at the centre. */
static PetscReal bump(PetscInt i, PetscInt n, PetscReal centre) {
  return PetscPowRealInt(PetscCosReal(PETSC_PI * ((PetscReal)i / n - centre)), 4);
}

PetscErrorCode grayScottStart(const GrayScott* model, Vec y) {
  const DMDALocalInfo* part = &model->part;
  PetscScalar**** node = NULL;
  PetscCall(DMDAVecGetArrayDOF(model->grid, y, &node));
  for (PetscInt k = part->zs; k < part->zs + part->zm; k++) {
    for (PetscInt j = part->ys; j < part->ys + part->ym; j++) {
      for (PetscInt i = part->xs; i < part->xs + part->xm; i++) {
        const PetscReal drop =
            bump(i, part->mx, 0.5) * bump(j, part->my, 0.4) * bump(k, part->mz, 0.3);
        node[k][j][i][0] = 1 - drop / 2;
        node[k][j][i][1] = 0.1 + drop / 2;
      }
    }
  }
  return DMDAVecRestoreArrayDOF(model->grid, y, &node);
}

PetscReal grayScottRadius(const GrayScott* model) { return 12 * model->coupling[0]; }

/* ---- Diffusion, a line of nodes in x at a time ---- */

typedef struct {
  PetscInt length;      /* of a line, in entries */
  PetscInt row, slab;   /* from a ghosted entry to its neighbours in y and z */
  PetscReal of_u, of_v; /* the couplings */
} Lines;

typedef struct {
  PetscReal a, b, c;
} Weights;

/* At entry i of the line that starts at y. */
SIMD_INLINE PetscScalar diffusionAt(Lines lines, const PetscScalar* y, PetscInt i) {
  const PetscScalar around = y[i - SPECIES] + y[i + SPECIES] + y[i - lines.row] + y[i + lines.row] +
                             y[i - lines.slab] + y[i + lines.slab];
  return (i % SPECIES == 0 ? lines.of_u : lines.of_v) * (around - 6 * y[i]);
}

SIMD_AVX2_CLONES static void diffuseLine(Lines lines, const PetscScalar* restrict y,
                                         PetscScalar* restrict f) {
  for (PetscInt i = 0; i < lines.length; i++) f[i] = diffusionAt(lines, y, i);
}

SIMD_AVX2_CLONES static void advanceLine(Lines lines, const PetscScalar* restrict y,
                                         const PetscScalar* restrict g, Weights w,
                                         PetscScalar* restrict z) {
  for (PetscInt i = 0; i < lines.length; i++) {
    z[i] = w.a * y[i] + w.b * z[i] + w.c * (diffusionAt(lines, y, i) + g[i]);
  }
}

/* Exchanges y's ghost points. Then out = fD, or if there is a g, the stage with those weights. */
static PetscErrorCode sweep(const GrayScott* model, Vec y, Vec g, Weights weights, Vec out) {
  const DMDALocalInfo* part = &model->part;
  const Lines lines = {SPECIES * part->xm, SPECIES * part->gxm, SPECIES * part->gxm * part->gym,
                       model->coupling[0], model->coupling[1]};
  const PetscScalar *ghosted = NULL, *forcing = NULL;
  PetscScalar* result = NULL;
  PetscCall(DMGlobalToLocal(model->grid, y, INSERT_VALUES, model->ghosted));
  PetscCall(VecGetArrayRead(model->ghosted, &ghosted));
  PetscCall(VecGetArray(out, &result));
  if (g) PetscCall(VecGetArrayRead(g, &forcing));
  for (PetscInt k = 0; k < part->zm; k++) {
    for (PetscInt j = 0; j < part->ym; j++) {
      const PetscScalar* line = ghosted + (k + 1) * lines.slab + (j + 1) * lines.row + SPECIES;
      const PetscInt first = (k * part->ym + j) * lines.length;
      if (g) {
        advanceLine(lines, line, forcing + first, weights, result + first);
      } else {
        diffuseLine(lines, line, result + first);
      }
    }
  }
  if (g) PetscCall(VecRestoreArrayRead(g, &forcing));
  PetscCall(VecRestoreArray(out, &result));
  return VecRestoreArrayRead(model->ghosted, &ghosted);
}

/* PETSc's error codes are positive, which to SUNDIALS would mean "try a smaller step". */
static int asFlag(PetscErrorCode error) { return error ? -1 : 0; }

int grayScottDiffusion(sunrealtype t, N_Vector y, N_Vector f, void* model) {
  (void)t;
  return asFlag(sweep(model, N_VGetVector_Petsc(y), NULL, (Weights){0}, N_VGetVector_Petsc(f)));
}

int grayScottStage(sunrealtype t, N_Vector y, N_Vector g, sunrealtype a, sunrealtype b,
                   sunrealtype c, N_Vector z, void* model) {
  (void)t;
  return asFlag(sweep(model, N_VGetVector_Petsc(y), N_VGetVector_Petsc(g), (Weights){a, b, c},
                      N_VGetVector_Petsc(z)));
}

/* ---- Reaction ---- */

static PetscErrorCode react(Vec y, Vec f) {
  const PetscScalar* state = NULL;
  PetscScalar* rate = NULL;
  PetscInt length = 0;
  PetscCall(VecGetLocalSize(y, &length));
  PetscCall(VecGetArrayRead(y, &state));
  PetscCall(VecGetArrayWrite(f, &rate));
  for (PetscInt i = 0; i < length; i += SPECIES) {
    const PetscScalar u = state[i], v = state[i + 1];
    rate[i] = FEED * (1 - u) - u * v * v;
    rate[i + 1] = u * v * v - (FEED + KILL) * v;
  }
  PetscCall(VecRestoreArrayWrite(f, &rate));
  return VecRestoreArrayRead(y, &state);
}

int grayScottReaction(sunrealtype t, N_Vector y, N_Vector f, void* model) {
  (void)t, (void)model;
  return asFlag(react(N_VGetVector_Petsc(y), N_VGetVector_Petsc(f)));
}
