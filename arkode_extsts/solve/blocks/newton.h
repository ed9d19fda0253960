/* Newton's method on a block-diagonal stage equation. All points iterate together, on all
 * processes, until the worst of them has converged. */
#ifndef EXTSTS_NEWTON_H
#define EXTSTS_NEWTON_H

#include "arkode_extsts/solve/blocks/points.h"
#include "arkode_extsts/solve/equation.h"
#include "support/workspace.h"

typedef struct {
  int m; /* 0 for no blocks */
  ExtSTSLayout layout;
  ExtSTSBlockJacFn jac;
} BlockOptions;

typedef struct {
  BlockOptions options;
  int max_iterations;
  Points* points;
  sunrealtype factored_gamma; /* 0 if there are no factors */
  struct Spent {              /* since the Jacobian was made */
    long solves, iterations;
    sunrealtype lately; /* iterations in a solve */
  } spent;
  long setups, iterations;
  sunindextype failed_point; /* in the last solve; -1 if none, or not on this process */
} Newton;

/* The vectors that a solve takes from the pool, one of them for a pre-RHS hook. */
enum { NEWTON_VECTORS = 3 };

/* max_iterations <= 0 is the default. Free it whatever happens. */
int extstsNewtonCreate(Newton* newton, Workspace* work, BlockOptions options, int max_iterations);
void extstsNewtonFree(Newton* newton);

int extstsNewtonSolve(Newton* newton, Workspace* work, const StageEquation* equation);

/* Replaces *v, which is from the pool, by (I - gamma J)^-1 times it, with the factors at hand. */
void extstsNewtonFilter(Newton* newton, Space* space, N_Vector weights, N_Vector* v);

#endif
