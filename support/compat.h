/* The calls that differ between SUNDIALS releases. */
#ifndef EXTSTS_COMPAT_H
#define EXTSTS_COMPAT_H

#include "support/releases.h"

/* Whether every stage of this coupling starts again from y_n: a MERK or MRI-SR table. */
bool extstsCouplingRestarts(MRIStepCoupling coupling);

/* Whether it is a MERK table, which has no implicit part. */
bool extstsCouplingIsMerk(MRIStepCoupling coupling);

/* The stages of each group of a MERK table; a group ends at the first -1. */
typedef struct {
  int count;
  int** stages;
} MerkGroups;

MerkGroups extstsMerkGroups(MRIStepCoupling coupling);

/* The name of ARKODE's ERK or DIRK table number index; NULL before 7.1, which cannot tell. */
const char* extstsButcherName(bool implicit, int index);

/* A coupling of the same type with another number of stages, all zero. Needs SUNDIALS 7.2. */
MRIStepCoupling extstsCouplingLike(MRIStepCoupling coupling, int stages);

/* Has MRIStep keep as little for interpolation as the release allows. */
int extstsForgoInterpolation(void* arkode_mem);

/* The rest needs MRISTEP_IS_ADAPTIVE, and returns ARK_ILL_INPUT without it. */

/* Has MRIStep compute its embedding at fixed steps too. */
int extstsRequestEmbedding(void* arkode_mem);

/* The embedding's error. Fails, silently, if MRIStep computes no embedding. */
int extstsGetEmbeddingError(void* arkode_mem, N_Vector error);

/* An attempt under way, as MRIStep sees it. */
typedef struct {
  long number;
  sunrealtype h;
  bool adaptive;
} MRIStepAttempt;

/* Overwrites scratch. */
int extstsGetAttempt(void* arkode_mem, N_Vector scratch, MRIStepAttempt* attempt);

/* The most by which a step may exceed the last, and the factor after a failed solve or inner step.
 * 0 restores the default. */
int extstsSetMaxGrowth(void* arkode_mem, sunrealtype factor);
int extstsSetFailureShrink(void* arkode_mem, sunrealtype factor);

/* How many of those one step may have. */
int extstsAllowFailures(void* arkode_mem, int count);

/* The sum of MRIStep's terms, its inner stepper's too, at any state. */
typedef struct {
  void* stepper; /* a SUNStepper */
} FullRhs;

int extstsOpenFullRhs(void* arkode_mem, FullRhs* rhs);
int extstsCallFullRhs(FullRhs rhs, sunrealtype t, N_Vector y, N_Vector f);
void extstsCloseFullRhs(FullRhs* rhs);

/* A SUNAdaptController, where there are any (6.7 on). Each returns false on failure. */
bool extstsControllerIsSingleRate(void* controller);
bool extstsControllerReset(void* controller);
bool extstsControllerPropose(void* controller, sunrealtype h, int order, sunrealtype error,
                             sunrealtype* next_h);
bool extstsControllerAccept(void* controller, sunrealtype h, sunrealtype error);

#endif
