/* Solves the implicit stages: point by point if fI has blocks, and otherwise by SUNDIALS' solvers.
 * Unless the user has attached a solver, it takes no memory before the first solve. */
#ifndef EXTSTS_STAGE_SOLVER_H
#define EXTSTS_STAGE_SOLVER_H

#include "arkode_extsts/solve/blocks/locality.h"
#include "arkode_extsts/solve/sundials_solver.h"

/* It starts as all zero. */
typedef struct {
  Solvers options; /* drop the solver before a change */
  Newton blocks;   /* declared or found; without points if there are none yet */
  SundialsSolver* sundials;
  long searched_at;                /* the attempt at which blocks were last looked for in vain */
  long past_counts[SOLVER_COUNTS]; /* of what was dropped */

  /* Of the attempt under way */
  bool adaptive, has_solved;
  sunrealtype rtol, tightening;
} StageSolver;

/* Checks the options against each other and the vector. Drop it if adaptive changes. */
int extstsPrepareSolver(StageSolver* solver, Workspace* work, bool adaptive);
void extstsDropSolver(StageSolver* solver);

/* Before an attempt, whose solves are to be this many times tighter than usual. */
void extstsBeginSolves(StageSolver* solver, sunrealtype rtol, sunrealtype tightening);

/* Sets the equation's tolerance. */
int extstsSolveStage(StageSolver* solver, Workspace* work, StageEquation* equation);

/* The next solve keeps no factors of blocks. */
void extstsForgetFactors(StageSolver* solver);

/* Looks for blocks that the user has not declared; after a search in vain, again when the attempts
 * have doubled. The probe's seed is the attempt's number. */
int extstsSeekBlocks(StageSolver* solver, Workspace* work, Probe probe);

/* Fails, and leaves the solves to GMRES, if fI no longer keeps to blocks that were found. */
int extstsConfirmBlocks(StageSolver* solver, Workspace* work, Probe probe);

/* One of the SOLVER_COUNTS. */
long extstsSolverCount(const StageSolver* solver, int which);

#endif
