/* Bounds on the signs of the unknowns. */
#ifndef EXTSTS_CONSTRAINTS_H
#define EXTSTS_CONSTRAINTS_H

#include "support/workspace.h"

/* The vectors are clones, and NULL if there are no constraints. */
typedef struct {
  N_Vector signs;  /* 1, -1 or 0 */
  N_Vector bounds; /* 0, or a tiny number of that sign where zero is not allowed */
  bool lost;       /* in a resize */
} Constraints;

enum { CONSTRAINT_VECTORS = 2 };

/* From ARKODE's codes; NULL for none. Changes nothing if it fails. */
int extstsSetConstraints(Constraints* constraints, Workspace* work, N_Vector codes);
void extstsConstraintsResize(Constraints* constraints);

/* That the constraints are there to be used, and that a start y keeps them. */
int extstsCheckStart(const Constraints* constraints, Workspace* work, N_Vector y);

/* The furthest that an unknown is beyond its bound, with weights that may be NULL. */
sunrealtype extstsViolation(const Constraints* constraints, Space* space, N_Vector y,
                            N_Vector weights);

/* Moves those that are beyond it onto it. */
void extstsProject(const Constraints* constraints, Space* space, N_Vector y);

#endif
