/* Every difference between SUNDIALS releases that the library cares about. */
#ifndef EXTSTS_COMPAT_H
#define EXTSTS_COMPAT_H

#include <arkode_extsts/common.h>
#include <stdbool.h>

#include "support/report.h"

/* ARKODE_CALL(Reset) is ARKodeReset, or MRIStepReset before the shared interface of 7.1. */
#if EXTSTS_SUNDIALS_AT_LEAST(7, 1)
#define ARKODE_CALL(name) ARKode##name
#else
#define ARKODE_CALL(name) MRIStep##name
#endif

/* MRIStep adapts its steps, couplings have an embedding row, and MERK and MRI-SR tables exist. */
#define MRISTEP_IS_ADAPTIVE EXTSTS_SUNDIALS_AT_LEAST(7, 2)

/* MRIStep hands the first inner step whatever the output vector held, in place of y_n. */
#define MRISTEP_STARTS_STALE (!EXTSTS_SUNDIALS_AT_LEAST(7, 7))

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

/* ctx may be NULL. */
void extstsLogError(SUNContext ctx, const char* text);

/* An MRIStep that prints nothing: an attempt that fails is often retried, and must not reach the
 * user's error handlers. */
typedef struct {
  void* mem;
  SUNContext own_ctx;
  Message first_error; /* since the text was last cleared */
} QuietMRIStep;

/* It keeps as little for interpolation as the release allows. mri must stay where it is, and be
 * freed even if this fails. */
int extstsQuietCreate(QuietMRIStep* mri, ARKRhsFn fe, ARKRhsFn fi, sunrealtype t0, N_Vector y0,
                      MRIStepInnerStepper inner, SUNContext ctx);
void extstsQuietFree(QuietMRIStep* mri);

/* The rest needs MRISTEP_IS_ADAPTIVE, and returns ARK_ILL_INPUT without it. */

/* Has MRIStep compute its embedding at fixed steps too. */
int extstsRequestEmbedding(void* arkode_mem);

/* The embedding's error. Fails, silently, if MRIStep computes no embedding. */
int extstsGetEmbeddingError(void* arkode_mem, N_Vector error);

/* The step that is being attempted. */
int extstsGetCurrentStep(void* arkode_mem, sunrealtype* h);

/* Has limit bound each next step, and lets many attempts in a row fail in the inner stepper. */
int extstsSetStepLimit(void* arkode_mem, ARKExpStabFn limit, void* data);

/* A SUNAdaptController, where there are any (6.7 on). Each returns false on failure. */
bool extstsControllerIsSingleRate(void* controller);
bool extstsControllerReset(void* controller);
bool extstsControllerPropose(void* controller, sunrealtype h, int order, sunrealtype error,
                             sunrealtype* next_h);
bool extstsControllerAccept(void* controller, sunrealtype h, sunrealtype error);

#endif
