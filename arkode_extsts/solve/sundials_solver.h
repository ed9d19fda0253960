/* Solves a stage equation by SUNDIALS' solvers: the user's, or Newton with GMRES. They need an
 * ARKODE round them, so each solve is one backward Euler step of an MRIStep of our own, whose inner
 * stepper only hands over the known part. */
#ifndef EXTSTS_SUNDIALS_SOLVER_H
#define EXTSTS_SUNDIALS_SOLVER_H

#include "arkode_extsts/solve/solvers.h"

typedef struct SundialsSolver SundialsSolver;

/* solvers is borrowed, and must not change. */
int extstsSundialsCreate(Workspace* work, const Solvers* solvers, bool adaptive,
                         SundialsSolver** solver);
void extstsSundialsFree(SundialsSolver* solver);

/* With renews, the Jacobian or preconditioner is made anew, unless it cannot have changed. */
int extstsSundialsSolve(SundialsSolver* solver, const StageEquation* equation, bool renews);

/* Adds to SOLVER_COUNTS counts. */
void extstsAddSundialsCounts(const SundialsSolver* solver, long* counts);

#endif
