/* MRIStep's user data: what its callbacks need to reach the user's.
 *
 * MRIStep reports every failure that it sees to the user's error handlers, though most only mean
 * that a smaller step is to be tried. So it sees none: once an attempt has failed, each callback
 * does nothing and says that all is well, and the failure waits in the workspace. */
#ifndef EXTSTS_LINK_H
#define EXTSTS_LINK_H

#include "arkode_extsts/integrator/solvers.h"
#include "support/vectors/handles.h"

typedef struct {
  Workspace* work;
  const Solvers* solvers;
  sunrealtype start; /* MRIStep's time at the start of the step, where the clock has 0 */
  bool solving;      /* so a failure must end the iteration, which can be done in silence */
  void* engine;
} Link;

static inline bool extstsHasFailed(const Link* link) { return link->work->failure.code; }

/* A pre-RHS hook may write to the state, which must then not be a vector that others hold too. */
static inline N_Vector extstsStateForTerms(const Link* link, N_Vector y) {
  return link->work->before_rhs.call ? extstsUpdate(y) : extstsRead(y);
}

/* What a callback returns to MRIStep. */
static inline int extstsFlagForMRIStep(const Link* link) {
  return link->solving && extstsHasFailed(link);
}

#endif
