/* A SUNLinearSolver of the user's, driven as ARKODE drives one. */
#ifndef EXTSTS_ATTACHED_H
#define EXTSTS_ATTACHED_H

#include <sundials/sundials_linearsolver.h>

#include "support/workspace.h"

/* From a solve that has not failed the step: the caller must do without it. */
enum { DECLINED = 1 };

/* Both are borrowed, and the matrix may be NULL. */
typedef struct {
  SUNLinearSolver solver;
  SUNMatrix matrix;
} Attached;

int extstsCheckAttached(Attached attached, const Space* space, Message* why);

bool extstsIsIterative(Attached attached);

/* Gives an iterative solver its callbacks, of which precondition may be NULL, and initialises it.
 */
bool extstsConnect(Attached attached, void* data, SUNATimesFn times, SUNPSolveFn precondition);

typedef struct {
  N_Vector weights;      /* may be NULL */
  sunrealtype tolerance; /* on the weighted RMS of the residual */
  long most_iterations;
} Accuracy;

/* Replaces *x, which is from the pool, by the solution for it. Adds to *iterations. Returns
 * DECLINED if it does not converge, or a failure that a callback has left in the workspace. */
int extstsSolveAttached(Attached attached, Workspace* work, Accuracy accuracy, N_Vector* x,
                        long* iterations);

/* For a callback of the solver: takes a flag of the user's, and gives one for SUNDIALS. */
int extstsPassFlag(Workspace* work, int flag, const char* callback, sunrealtype t, N_Vector output);

#endif
