#include "vec_lender.h"

#include <nvector/nvector_petsc.h>

static int count(N_Vector v, void* data) {
  (void)data;
  return N_VGetVectorID(v) == SUNDIALS_NVEC_PETSC ? 1 : -1;
}

static int lend(N_Vector v, int index, ExtSTSAccess access, ExtSTSArray* array, void* data) {
  (void)index, (void)data;
  Vec vec = N_VGetVector_Petsc(v);
  PetscInt length = 0;
  PetscCall(VecGetLocalSize(vec, &length));
  array->length = length;
  switch (access) {
    case EXTSTS_ACCESS_READ: return VecGetArrayRead(vec, (const PetscScalar**)&array->data);
    case EXTSTS_ACCESS_WRITE: return VecGetArrayWrite(vec, &array->data);
    default: return VecGetArray(vec, &array->data);
  }
}

/* This is how PETSc learns that the norms it has cached are stale. */
static int takeBack(N_Vector v, int index, ExtSTSAccess access, ExtSTSArray* array, void* data) {
  (void)index, (void)data;
  Vec vec = N_VGetVector_Petsc(v);
  switch (access) {
    case EXTSTS_ACCESS_READ: return VecRestoreArrayRead(vec, (const PetscScalar**)&array->data);
    case EXTSTS_ACCESS_WRITE: return VecRestoreArrayWrite(vec, &array->data);
    default: return VecRestoreArray(vec, &array->data);
  }
}

/* A global Vec holds no ghost points, so the norms are the plain ones. */
const ExtSTSLender VEC_LENDER = {
    .count = count, .lend = lend, .take_back = takeBack, .plain_norms = SUNTRUE};
