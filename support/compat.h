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
  bool is_merk;
  int count;
  int** stages;
} MerkGroups;

MerkGroups extstsMerkGroups(MRIStepCoupling coupling);

/* The name of ARKODE's ERK or DIRK table number index; NULL before 7.1, which cannot tell. */
const char* extstsButcherName(bool implicit, int index);

/* Has MRIStep keep as little for interpolation as the release allows. */
int extstsForgoInterpolation(void* arkode_mem);

/* A SUNAdaptController, where there are any (6.7 on). Each returns false on failure. */
bool extstsControllerIsSingleRate(void* controller);
bool extstsControllerReset(void* controller);
bool extstsControllerPropose(void* controller, sunrealtype h, int order, sunrealtype error,
                             sunrealtype* next_h);
bool extstsControllerAccept(void* controller, sunrealtype h, sunrealtype error);

#endif
