/* The schemes that the next steps may use, each with its engine. It is built on demand, and dropped
 * when an option changes. */
#ifndef EXTSTS_REPERTOIRE_H
#define EXTSTS_REPERTOIRE_H

#include "arkode_extsts/integrator/engine.h"
#include "arkode_extsts/policy/candidates.h"

enum { MAX_SCHEMES = KINDS };

typedef struct {
  int count; /* 0 if it is not built */
  Scheme schemes[MAX_SCHEMES];
  Engine* engines[MAX_SCHEMES];
  Newton blocks;                   /* declared or found; without points if there are none */
  long past_counts[SOLVER_COUNTS]; /* of the engines that were dropped */
} Repertoire;

/* Builds an engine for each of count schemes, and reserves its vectors beyond those held. */
int extstsBuildRepertoire(Repertoire* repertoire, EngineSetting setting, int count,
                          const Scheme* schemes, N_Vector y, int held);
void extstsDropRepertoire(Repertoire* repertoire);

/* For blocks that were found: GMRES takes over again. */
void extstsDropBlocks(Repertoire* repertoire);

/* The next step keeps no factors. */
void extstsForgetFactors(Repertoire* repertoire);

/* One of the SOLVER_COUNTS. */
long extstsSolverCount(const Repertoire* repertoire, int which);

#endif
