/* The linear systems (M - gamma J) x = b of a fast step by solves. J is fD's Jacobian, and may hold
 * that of a local fI too. A function here may return DECLINED. */
#ifndef EXTSTS_SYSTEM_H
#define EXTSTS_SYSTEM_H

#include "sts_steppers/grid/resolvent.h"
#include "sts_steppers/implicit/differences.h"
#include "sts_steppers/radius/difference.h"
#include "support/linear/mass.h"

/* What the user has said of fD. Drop the system before a change. */
typedef struct {
  bool has_band;
  Widths widths;
  Sparse pattern;
  bool is_stencil;
  int pattern_format; /* CSC_MAT or CSR_MAT, for the Jacobian callback */
  Attached attached;
  ARKLsJacFn jac;
  ARKLsJacTimesSetupFn times_setup;
  ARKLsJacTimesVecFn times;
  ARKLsPrecSetupFn precondition_setup;
  ARKLsPrecSolveFn precondition;
  GridDiffusion* grid; /* whose levels serve if none of those is given; may be NULL */
  bool is_lost;        /* in a resize */
  int block_size;      /* of fI, if J may hold it; else 0 */
  bool in_fields;
} Couplings;

/* It starts as all zero. */
typedef struct {
  Couplings given;
  struct Made {
    Coloured of_fd, of_fi, of_mass;
    Direct* directs[2];              /* without fI and with it */
    SUNMatrix jacobian, mass_matrix; /* for the callback, or of the kind of the user's matrix */
    bool is_connected, is_setup_stale;
  } made;

  /* For an iterative solver's callbacks. The site's slopes are the terms as the user gives them. */
  Workspace* work;
  const Site* site;
  sunrealtype gamma;

  /* For a grid's levels */
  Leeway* leeway;
  double cost; /* of a solve in the attempt under way, in stages; may be infinite */

  long jacobians, factorisations, solves, iterations;
} System;

static inline bool extstsHasCouplings(const System* system) {
  return system->given.has_band || system->given.pattern.start || system->given.attached.solver;
}

static inline bool extstsCanSolve(const System* system) {
  return extstsHasCouplings(system) || system->given.grid;
}

static inline bool extstsSolvesByLevels(const System* system) {
  return system->given.grid && !extstsHasCouplings(system);
}

/* Then J is always that at the site. */
static inline bool extstsIsMatrixFree(const System* system) {
  return extstsSolvesByLevels(system) ||
         (system->given.attached.solver && !system->given.attached.matrix);
}

void extstsDropSystem(System* system);

/* Fails if what the user has given does not go together. */
int extstsCheckSystem(const System* system, Workspace* work);

/* For our own factors: makes the patterns and orders them. NULL if memory runs out. */
Direct* extstsDirectFor(System* system, const Workspace* work, TermSet terms);

/* Renews the Jacobians of these terms. */
int extstsLinearise(System* system, Workspace* work, const Site* site, TermSet terms,
                    N_Vector increments);

/* J is that of the site's terms. A solver of the user's has only slot 0. */
int extstsFactorSystem(System* system, Workspace* work, const Site* site, int slot,
                       sunrealtype gamma);

/* Replaces *x, which is from the pool and private. */
int extstsSolveSystem(System* system, Workspace* work, const Site* site, int slot, N_Vector* x);

/* product = fD's Jacobian times x. False if that cannot be had. */
bool extstsJacobianTimes(System* system, Space* space, N_Vector x, N_Vector product);

#endif
