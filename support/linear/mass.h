/* The constant M of M y' = fD + fE + fI: a matrix that we factor, or the user's solver. */
#ifndef EXTSTS_MASS_H
#define EXTSTS_MASS_H

#include <arkode/arkode.h>
#include <arkode/arkode_ls.h>

#include "support/linear/attached.h"
#include "support/linear/direct.h"

typedef struct {
  ARKLsMassTimesSetupFn times_setup;
  ARKLsMassTimesVecFn times;
  void* times_data;
  ARKLsMassPrecSetupFn precondition_setup;
  ARKLsMassPrecSolveFn precondition;
} MassCallbacks;

/* It starts as all zero. */
typedef struct Mass {
  Sparse* matrix; /* ours, with direct; or else the user has attached a solver */
  Direct* direct;
  Attached attached;
  SUNMatrix unfactored; /* a copy of its matrix */
  MassCallbacks callbacks;
  bool is_set_up;
  bool is_lost;     /* in a resize */
  sunrealtype size; /* about that of an entry on the diagonal */
  long solves, iterations;
  Workspace* work; /* for the solver's callbacks */
} Mass;

static inline bool extstsIsMass(const Mass* mass) { return mass->direct || mass->attached.solver; }

/* Copies and factors the matrix; with NULL there is none. Changes nothing if it fails. */
int extstsSetMassMatrix(Mass* mass, Space* space, SUNMatrix matrix, Message* why);

/* Keeps the callbacks and the counts. */
void extstsDropMass(Mass* mass);

/* Before the first step with it. */
int extstsSetUpMass(Mass* mass, Workspace* work, sunrealtype t);

/* Of the workspace's mass: x = M^-1 x, and product = M x. */
int extstsSolveMass(Workspace* work, N_Vector x);
int extstsMassTimes(Workspace* work, N_Vector x, N_Vector product);

/* Whether M^-1 mixes the unknowns. */
bool extstsMassCouples(const Mass* mass);

#endif
