/* The user's callbacks for a linear solver, with their flags and results watched. */
#ifndef EXTSTS_LINEAR_CALLBACKS_H
#define EXTSTS_LINEAR_CALLBACKS_H

#include "arkode_extsts/integrator/link.h"

/* Those that are set. MRIStep's user data must be a Link. */
int extstsAttachLinearCallbacks(void* mri, const Solvers* solvers);

/* For what goes into a Newton matrix, where infinity would make the updates zero and so pass for
 * convergence. */
void extstsNoteIfNotFinite(Workspace* work, const char* callback, sunrealtype t, N_Vector output);

#endif
