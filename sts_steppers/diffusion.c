#include "sts_steppers/diffusion.h"

bool extstsWorkspaceCreate(Workspace* work, N_Vector y) {
  *work = (Workspace){extstsClone(y),
                      extstsClone(y),
                      {extstsClone(y), extstsClone(y)},
                      extstsClone(y),
                      extstsClone(y)};
  if (work->f0 && work->f && work->z[0] && work->z[1] && work->chord && work->mode) return true;
  extstsWorkspaceFree(work);
  return false;
}

void extstsWorkspaceFree(Workspace* work) {
  extstsDestroy(&work->f0);
  extstsDestroy(&work->f);
  extstsDestroy(&work->z[0]);
  extstsDestroy(&work->z[1]);
  extstsDestroy(&work->chord);
  extstsDestroy(&work->mode);
}

int extstsEvaluate(Diffusion* diffusion, sunrealtype t, N_Vector y, N_Vector f) {
  diffusion->evals++;
  return extstsNoteFlag(&diffusion->faults, diffusion->rhs(t, y, f, diffusion->user_data), "fD", t,
                        f);
}
