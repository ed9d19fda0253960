#include "support/compat.h"

#if RELEASE_AT_LEAST(6, 7)
#include <sundials/sundials_adaptcontroller.h>
#endif

const char* extstsButcherName(bool implicit, int index) {
#if RELEASE_AT_LEAST(7, 1)
  return implicit ? ARKodeButcherTable_DIRKIDToName(ARKODE_MIN_DIRK_NUM + index)
                  : ARKodeButcherTable_ERKIDToName(ARKODE_MIN_ERK_NUM + index);
#else
  (void)implicit, (void)index;
  return NULL;
#endif
}

MerkGroups extstsMerkGroups(MRIStepCoupling coupling) {
#if MRISTEP_IS_ADAPTIVE
  return (MerkGroups){coupling->ngroup, coupling->group};
#else
  (void)coupling;
  return (MerkGroups){0, NULL};
#endif
}

int extstsForgoInterpolation(void* arkode_mem) {
#if RELEASE_AT_LEAST(7, 1)
  return ARKodeSetInterpolantType(arkode_mem, ARK_INTERP_NONE);
#else
  const int code = MRIStepSetInterpolantType(arkode_mem, ARK_INTERP_LAGRANGE);
  return code == ARK_SUCCESS ? MRIStepSetInterpolantDegree(arkode_mem, 1) : code;
#endif
}

#if MRISTEP_IS_ADAPTIVE

bool extstsCouplingIsMerk(MRIStepCoupling coupling) { return coupling->type == MRISTEP_MERK; }

bool extstsCouplingRestarts(MRIStepCoupling coupling) {
  return coupling->type == MRISTEP_MERK || coupling->type == MRISTEP_SR;
}

int extstsRequestEmbedding(void* arkode_mem) {
  return ARKodeSetAccumulatedErrorType(arkode_mem, ARK_ACCUMERROR_MAX);
}

int extstsGetEmbeddingError(void* arkode_mem, N_Vector error) {
  return ARKodeGetEstLocalErrors(arkode_mem, error);
}

MRIStepCoupling extstsCouplingLike(MRIStepCoupling coupling, int stages) {
  return MRIStepCoupling_Alloc(coupling->nmat, stages, coupling->type);
}

int extstsGetAttempt(void* arkode_mem, N_Vector scratch, MRIStepAttempt* attempt) {
  attempt->adaptive = extstsGetEmbeddingError(arkode_mem, scratch) == ARK_SUCCESS;
  const int code = ARKodeGetNumStepAttempts(arkode_mem, &attempt->number);
  return code == ARK_SUCCESS ? ARKodeGetCurrentStep(arkode_mem, &attempt->h) : code;
}

int extstsSetMaxGrowth(void* arkode_mem, sunrealtype factor) {
  return ARKodeSetMaxGrowth(arkode_mem, factor);
}

int extstsSetFailureShrink(void* arkode_mem, sunrealtype factor) {
  return ARKodeSetMaxCFailGrowth(arkode_mem, factor);
}

int extstsAllowFailures(void* arkode_mem, int count) {
  return ARKodeSetMaxConvFails(arkode_mem, count);
}

int extstsOpenFullRhs(void* arkode_mem, FullRhs* rhs) {
  SUNStepper stepper = NULL;
  const int code = ARKodeCreateSUNStepper(arkode_mem, &stepper);
  rhs->stepper = stepper;
  return code;
}

int extstsCallFullRhs(FullRhs rhs, sunrealtype t, N_Vector y, N_Vector f) {
  return SUNStepper_FullRhs(rhs.stepper, t, y, f, SUN_FULLRHS_OTHER);
}

void extstsCloseFullRhs(FullRhs* rhs) {
  SUNStepper stepper = rhs->stepper;
  if (stepper) SUNStepper_Destroy(&stepper);
  rhs->stepper = NULL;
}

#else

bool extstsCouplingIsMerk(MRIStepCoupling coupling) { return extstsCouplingRestarts(coupling); }

bool extstsCouplingRestarts(MRIStepCoupling coupling) {
  (void)coupling;
  return false;
}

int extstsRequestEmbedding(void* arkode_mem) {
  (void)arkode_mem;
  return ARK_ILL_INPUT;
}

int extstsGetEmbeddingError(void* arkode_mem, N_Vector error) {
  (void)arkode_mem, (void)error;
  return ARK_ILL_INPUT;
}

MRIStepCoupling extstsCouplingLike(MRIStepCoupling coupling, int stages) {
  (void)coupling, (void)stages;
  return NULL;
}

int extstsGetAttempt(void* arkode_mem, N_Vector scratch, MRIStepAttempt* attempt) {
  *attempt = (MRIStepAttempt){0};
  return extstsGetEmbeddingError(arkode_mem, scratch);
}

int extstsSetMaxGrowth(void* arkode_mem, sunrealtype factor) {
  (void)factor;
  return extstsRequestEmbedding(arkode_mem);
}

int extstsSetFailureShrink(void* arkode_mem, sunrealtype factor) {
  return extstsSetMaxGrowth(arkode_mem, factor);
}

int extstsAllowFailures(void* arkode_mem, int count) {
  (void)count;
  return extstsRequestEmbedding(arkode_mem);
}

int extstsOpenFullRhs(void* arkode_mem, FullRhs* rhs) {
  rhs->stepper = NULL;
  return extstsRequestEmbedding(arkode_mem);
}

int extstsCallFullRhs(FullRhs rhs, sunrealtype t, N_Vector y, N_Vector f) {
  (void)t, (void)y;
  return extstsGetEmbeddingError(rhs.stepper, f);
}

void extstsCloseFullRhs(FullRhs* rhs) { rhs->stepper = NULL; }

#endif

#if RELEASE_AT_LEAST(6, 7)

bool extstsControllerIsSingleRate(void* controller) {
  return SUNAdaptController_GetType(controller) == SUN_ADAPTCONTROLLER_H;
}

bool extstsControllerReset(void* controller) { return SUNAdaptController_Reset(controller) == 0; }

bool extstsControllerPropose(void* controller, sunrealtype h, int order, sunrealtype error,
                             sunrealtype* next_h) {
  return SUNAdaptController_EstimateStep(controller, h, order, error, next_h) == 0;
}

bool extstsControllerAccept(void* controller, sunrealtype h, sunrealtype error) {
  return SUNAdaptController_UpdateH(controller, h, error) == 0;
}

#else

bool extstsControllerIsSingleRate(void* controller) {
  (void)controller;
  return false;
}

bool extstsControllerReset(void* controller) { return extstsControllerIsSingleRate(controller); }

bool extstsControllerPropose(void* controller, sunrealtype h, int order, sunrealtype error,
                             sunrealtype* next_h) {
  (void)controller, (void)order, (void)error;
  *next_h = h;
  return false;
}

bool extstsControllerAccept(void* controller, sunrealtype h, sunrealtype error) {
  (void)controller, (void)h, (void)error;
  return false;
}

#endif
