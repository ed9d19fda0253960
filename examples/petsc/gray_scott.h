/* The Gray-Scott model in a periodic cube, on a PETSc DMDA:
 *   u_t = 2 d Lap(u) - u v^2 + F (1 - u),   v_t = d Lap(v) + u v^2 - (F + k) v,
 * with F = 0.04 and k = 0.06. The callbacks' user data is the GrayScott. */
#ifndef EXAMPLES_GRAY_SCOTT_H
#define EXAMPLES_GRAY_SCOTT_H

#include <nvector/nvector_petsc.h>
#include <petscdmda.h>

enum { SPECIES = 2 };

typedef struct {
  DM grid;
  DMDALocalInfo part; /* this rank's box */
  Vec ghosted;
  PetscReal coupling[SPECIES]; /* diffusivity over the square of the spacing */
} GrayScott;

/* n nodes along each edge of the unit cube. */
PetscErrorCode grayScottCreate(GrayScott* model, PetscInt n, PetscReal d);
PetscErrorCode grayScottDestroy(GrayScott* model);

/* A lopsided drop of v in a bath of u. */
PetscErrorCode grayScottStart(const GrayScott* model, Vec y);

PetscReal grayScottRadius(const GrayScott* model);

int grayScottDiffusion(sunrealtype t, N_Vector y, N_Vector f, void* model);
int grayScottStage(sunrealtype t, N_Vector y, N_Vector g, sunrealtype a, sunrealtype b,
                   sunrealtype c, N_Vector z, void* model);
int grayScottReaction(sunrealtype t, N_Vector y, N_Vector f, void* model);

#endif
