/* The diffusion term, and the vectors that an STS step and the power iteration work in. */
#ifndef EXTSTS_DIFFUSION_H
#define EXTSTS_DIFFUSION_H

#include "support/faults.h"
#include "support/vectors/kernel.h"

typedef struct {
  N_Vector f0;    /* fD at the start of the step */
  N_Vector f;     /* fD at the latest stage */
  N_Vector z[2];  /* the two latest stages */
  N_Vector chord; /* for the error estimate */
  N_Vector mode;  /* the power iteration's eigenvector */
} Workspace;

typedef struct {
  int (*rhs)(sunrealtype t, N_Vector y, N_Vector f, void* user_data);
  void* user_data;
  long evals;
  Faults faults;
  const Kernel* kernel;
  Workspace work;
} Diffusion;

/* False if memory runs out; work is then empty. */
bool extstsWorkspaceCreate(Workspace* work, N_Vector y);
void extstsWorkspaceFree(Workspace* work);

/* f = fD(t, y). Here and in this folder, a result that is not 0 is a callback's flag. */
int extstsEvaluate(Diffusion* diffusion, sunrealtype t, N_Vector y, N_Vector f);

#endif
