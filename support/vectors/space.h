/* The vectors of one problem: what we know of them, the kernel that works on them, and a pool.
 * Unless it says otherwise, all processes call a function of this folder together. */
#ifndef EXTSTS_SPACE_H
#define EXTSTS_SPACE_H

#include "support/vectors/gpu/queue.h"
#include "support/vectors/host/host_loops.h"
#include "support/vectors/host/isa.h"
#include "support/vectors/kinds/survey.h"
#include "support/vectors/pool.h"

typedef struct {
  const char* name;
  bool fused;             /* or it uses the vector's operations */
  const HostLoops* loops; /* for fused work on the host */
  Isa isa;                /* which they are built for */
} Kernel;

typedef struct {
  Survey survey;
  Lender lender; /* the user's; all NULL if there is none */
  long surveys;  /* counts the changes to the two */
  const char* kernel_request;
  Kernel kernel;

  Pool pool;
  int reserved;        /* of the pool, for the owners */
  int provided;        /* of the pool, on every process */
  N_Vector scratch[2]; /* for this folder, where the kernel needs any */
  GpuQueue queue;

  /* A lender or the GPU has failed on this process, so results are void until it is cleared. */
  const char *trouble, *trouble_cause;
} Space;

/* lender may be NULL. Fails with the cause in why. */
int extstsSpaceCreate(N_Vector y, const Lender* lender, const char* kernel_request, int reserved,
                      Space** space, Message* why);
void extstsSpaceFree(Space* space);

/* Makes sure that the owners can hold count vectors at once. False if memory runs out. */
bool extstsReserve(Space* space, int count);

/* Surveys the vectors anew. Changes nothing if it fails. */
int extstsSetLender(Space* space, const Lender* lender, Message* why);

/* Each name that can be asked for, by index = 0, 1, ...; NULL past the last. */
const char* extstsKernelRequestAt(int index);

/* Each process may choose for itself. Changes nothing if it fails. */
int extstsSetKernel(Space* space, const char* request, Message* why);

/* Whether v can meet the space's vectors in an operation, on all processes or on this one. */
bool extstsFits(Space* space, N_Vector v);
bool extstsFitsHere(const Space* space, N_Vector v);

/* Any of the space's vectors, for a question about its type. */
static inline N_Vector extstsModel(const Space* space) { return space->pool.slots[0].vector; }

static inline bool extstsIsDistributed(const Space* space) {
  return space->survey.spread == SPREAD_SUMMED;
}

/* Which reductions are made, and on which vector, must not depend on a process's own kernel. */
static inline bool extstsMeasuresOnArrays(const Space* space) {
  return space->survey.plain_norms && (space->kernel.fused || extstsIsDistributed(space));
}

/* Whether the space is one host array on one process. */
bool extstsIsOneHostArray(const Survey* survey);

/* Keeps the first trouble. cause may be NULL. */
void extstsNoteTrouble(Space* space, const char* trouble, const char* cause);

/* The same for the result of a call of the GPU's runtime, unless that is NULL. */
void extstsNoteGpuFailure(Space* space, const char* cause);

/* Waits for this process's GPU, and notes it as trouble if that has failed. */
void extstsCheckDevice(Space* space);

/* Clears the trouble, which may be another process's, and words it. Returns ARK_VECTOROP_ERR. */
int extstsExplainTrouble(Space* space, Message* why);

/* Adds values up over a distributed space's processes, in one reduction. */
void extstsSumOverProcesses(const Space* space, int count, sunrealtype* values);

/* Whether the claim is true on all processes. */
bool extstsHoldsEverywhere(const Space* space, bool claim);

/* The largest value >= 0 among the processes. */
sunrealtype extstsMaxOverProcesses(const Space* space, sunrealtype value);

#endif
