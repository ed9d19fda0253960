/* The implicit stages of one MRIStep: which solver does them, and how tightly. */
#ifndef EXTSTS_IMPLICIT_H
#define EXTSTS_IMPLICIT_H

#include "arkode_extsts/integrator/link.h"
#include "support/vectors/handles.h"

typedef struct {
  /* What MRIStep is given: a copy of the solver that keeps its failures from it. */
  struct _generic_SUNNonlinearSolver guard;
  struct _generic_SUNNonlinearSolver_Ops guard_operations;
  SUNNonlinearSolver solver, own_solver;
  SUNLinearSolver gmres;
  bool has_linear_solver;
  bool refuses_stalls;      /* of our GMRES, where a smaller step can be tried */
  sunrealtype newton_share; /* of the tolerance */

  Link* link;
  Handles* handles; /* NULL if MRIStep works on ordinary vectors */
  Newton* blocks;   /* borrowed; they do the solves whenever they have points */

  /* Of the step under way */
  N_Vector weights;
  N_Vector* last_slope; /* if not NULL, it gets fI by the equation of the solve at last_time */
  sunrealtype last_time;
} Implicit;

/* Whether the user's solvers see MRIStep's vectors, or need them to last from step to step. */
bool extstsNeedsOrdinaryVectors(const Solvers* solvers);

/* Whether MRIStep should keep its matrix or preconditioner from one step to the next. */
bool extstsKeepsMatrix(const Solvers* solvers);

/* The most vectors from the pool that a solve holds. */
int extstsSolverVectors(const Solvers* solvers);

/* With link, handles and blocks set. y is one of MRIStep's vectors. A cause, if ARKODE does not
 * report it, goes to why. */
int extstsAttachSolvers(Implicit* implicit, void* mri, N_Vector y, bool adaptive, sunrealtype rtol,
                        Message* why);

void extstsTightenSolves(const Implicit* implicit, void* mri, sunrealtype factor);

/* After MRIStep is freed. */
void extstsFreeSolvers(Implicit* implicit);

/* Adds those of MRIStep's solvers to SOLVER_COUNTS counts. */
void extstsAddSolverCounts(const Implicit* implicit, void* mri, long* counts);

#endif
