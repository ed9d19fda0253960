/* Bounds on the signs of the unknowns. */
#ifndef EXTSTS_CONSTRAINTS_H
#define EXTSTS_CONSTRAINTS_H

#include "support/workspace.h"

/* The vectors are clones, and NULL if there are no constraints. */
typedef struct {
  N_Vector signs;  /* 1, -1 or 0 */
  N_Vector bounds; /* 0, or a tiny number of that sign where zero is not allowed */
  bool lost;       /* in a resize */
  /* The sum of extstsOutflow over the latest steps that each had to be projected */
  sunrealtype withheld;
} Constraints;

/* From ARKODE's codes; NULL for none. Changes nothing if it fails. */
int extstsSetConstraints(Constraints* constraints, Workspace* work, N_Vector codes);
void extstsConstraintsResize(Constraints* constraints);

/* That the constraints are there to be used, and that a start y keeps them. */
int extstsCheckStart(const Constraints* constraints, Workspace* work, N_Vector y);

/* The furthest that an unknown is beyond its bound, with weights that may be NULL. */
sunrealtype extstsViolation(const Constraints* constraints, Space* space, N_Vector y,
                            N_Vector weights);

/* The same for how far change would take the unknowns that are on their bound. If it is h y', that
 * is no error of a step: the solution itself breaks the constraints. */
sunrealtype extstsOutflow(const Constraints* constraints, Space* space, N_Vector y,
                          const VectorSum* change, N_Vector weights);

/* Moves those that are beyond it onto it. */
void extstsProject(const Constraints* constraints, Space* space, N_Vector y);

#endif
