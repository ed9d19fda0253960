/* The user's fI, Jacobians and preconditioners, as the MRIStep of sundials_solver.c calls them.
 * Each gets the stage's true time and the user's data, and leaves its failure in the workspace. */
#ifndef EXTSTS_LINEAR_CALLBACKS_H
#define EXTSTS_LINEAR_CALLBACKS_H

#include "arkode_extsts/solve/solvers.h"

/* That MRIStep's user data. */
typedef struct {
  Workspace* work;
  const Solvers* solvers;
  const StageEquation* equation;
} SolverData;

int extstsCallImplicitTerm(const SolverData* data, N_Vector y, N_Vector f);

int extstsAttachLinearCallbacks(void* mri, const Solvers* solvers);

#endif
