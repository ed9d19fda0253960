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
  /* These leave a GPU vector's entries on its device, where VecGetArray would fetch them. */
  PetscMemType memory = PETSC_MEMTYPE_HOST;
  if (access == EXTSTS_ACCESS_READ) {
    PetscCall(VecGetArrayReadAndMemType(vec, (const PetscScalar**)&array->data, &memory));
  } else if (access == EXTSTS_ACCESS_WRITE) {
    PetscCall(VecGetArrayWriteAndMemType(vec, &array->data, &memory));
  } else {
    PetscCall(VecGetArrayAndMemType(vec, &array->data, &memory));
  }
  /* The stream stays the default one, which PETSc's own waits for and is waited for by. */
  array->on_device = PetscMemTypeDevice(memory);
  return 0;
}

/* This is how PETSc learns that the norms it has cached are stale. */
static int takeBack(N_Vector v, int index, ExtSTSAccess access, ExtSTSArray* array, void* data) {
  (void)index, (void)data;
  Vec vec = N_VGetVector_Petsc(v);
  switch (access) {
    case EXTSTS_ACCESS_READ:
      return VecRestoreArrayReadAndMemType(vec, (const PetscScalar**)&array->data);
    case EXTSTS_ACCESS_WRITE: return VecRestoreArrayWriteAndMemType(vec, &array->data);
    default: return VecRestoreArrayAndMemType(vec, &array->data);
  }
}

/* A global Vec holds no ghost points, so the norms are the plain ones. */
const ExtSTSLender VEC_LENDER = {
    .count = count, .lend = lend, .take_back = takeBack, .plain_norms = SUNTRUE};
