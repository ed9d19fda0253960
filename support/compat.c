#include "support/compat.h"

#if EXTSTS_SUNDIALS_AT_LEAST(6, 7)
#include <sundials/sundials_adaptcontroller.h>
#endif
#if EXTSTS_SUNDIALS_AT_LEAST(7, 0)
#include <sundials/sundials_logger.h>
#endif

void extstsLogError(SUNContext ctx, const char* text) {
#if EXTSTS_SUNDIALS_AT_LEAST(7, 0) && SUNDIALS_LOGGING_LEVEL >= 1
  SUNLogger logger = NULL;
  if (ctx && SUNContext_GetLogger(ctx, &logger) == SUN_SUCCESS && logger) {
    SUNLogger_QueueMsg(logger, SUN_LOGLEVEL_ERROR, "arkode_extsts", "error", "%s", text);
    return;
  }
#endif
  (void)ctx;
  (void)fprintf(stderr, "[arkode_extsts ERROR] %s\n", text);
}

const char* extstsButcherName(bool implicit, int index) {
#if EXTSTS_SUNDIALS_AT_LEAST(7, 1)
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

static void keepFirstError(QuietMRIStep* mri, const char* text) {
  if (text && !mri->first_error.text[0]) extstsAppend(&mri->first_error, "%s", text);
}

#if EXTSTS_SUNDIALS_AT_LEAST(7, 0)

static void onError(int line, const char* function, const char* file, const char* text,
                    SUNErrCode code, void* mri, SUNContext ctx) {
  (void)line, (void)function, (void)file, (void)code, (void)ctx;
  keepFirstError(mri, text);
}

/* Handlers belong to a context and cannot be muted, so MRIStep gets a context of its own. */
static int createSilenced(QuietMRIStep* mri, ARKRhsFn fe, ARKRhsFn fi, sunrealtype t0, N_Vector y0,
                          MRIStepInnerStepper inner, SUNContext ctx) {
  (void)ctx;
  if (SUNContext_Create(SUN_COMM_NULL, &mri->own_ctx) ||
      SUNContext_ClearErrHandlers(mri->own_ctx) ||
      SUNContext_PushErrHandler(mri->own_ctx, onError, mri)) {
    return ARK_MEM_FAIL;
  }
  mri->mem = MRIStepCreate(fe, fi, t0, y0, inner, mri->own_ctx);
  return mri->mem ? ARK_SUCCESS : ARK_MEM_FAIL;
}

#else

// NOLINTNEXTLINE(readability-non-const-parameter): ARKODE fixes the signature
static void onError(int code, const char* module, const char* function, char* text, void* mri) {
  (void)code, (void)module, (void)function;
  keepFirstError(mri, text);
}

static int createSilenced(QuietMRIStep* mri, ARKRhsFn fe, ARKRhsFn fi, sunrealtype t0, N_Vector y0,
                          MRIStepInnerStepper inner, SUNContext ctx) {
  mri->mem = MRIStepCreate(fe, fi, t0, y0, inner, ctx);
  return mri->mem ? MRIStepSetErrHandlerFn(mri->mem, onError, mri) : ARK_MEM_FAIL;
}

#endif

int extstsQuietCreate(QuietMRIStep* mri, ARKRhsFn fe, ARKRhsFn fi, sunrealtype t0, N_Vector y0,
                      MRIStepInnerStepper inner, SUNContext ctx) {
  TRY(createSilenced(mri, fe, fi, t0, y0, inner, ctx));
#if EXTSTS_SUNDIALS_AT_LEAST(7, 1)
  return ARKodeSetInterpolantType(mri->mem, ARK_INTERP_NONE);
#else
  TRY(MRIStepSetInterpolantType(mri->mem, ARK_INTERP_LAGRANGE));
  return MRIStepSetInterpolantDegree(mri->mem, 1);
#endif
}

void extstsQuietFree(QuietMRIStep* mri) {
  if (mri->mem) ARKODE_CALL(Free)(&mri->mem);
  if (mri->own_ctx) SUNContext_Free(&mri->own_ctx);
  mri->mem = NULL;
  mri->own_ctx = NULL;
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

int extstsGetCurrentStep(void* arkode_mem, sunrealtype* h) {
  return ARKodeGetCurrentStep(arkode_mem, h);
}

int extstsSetStepLimit(void* arkode_mem, ARKExpStabFn limit, void* data) {
  /* MRIStep picks its first step from the slow terms alone, and divides it by 4 a failure. */
  TRY(ARKodeSetMaxConvFails(arkode_mem, 40));
  TRY(ARKodeSetCFLFraction(arkode_mem, SUN_RCONST(0.999))); /* 7.2 and 7.3 refuse 1 */
  return ARKodeSetStabilityFn(arkode_mem, limit, data);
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

int extstsGetCurrentStep(void* arkode_mem, sunrealtype* h) {
  (void)arkode_mem;
  *h = 0;
  return ARK_ILL_INPUT;
}

int extstsSetStepLimit(void* arkode_mem, ARKExpStabFn limit, void* data) {
  (void)arkode_mem, (void)limit, (void)data;
  return ARK_ILL_INPUT;
}

#endif

#if EXTSTS_SUNDIALS_AT_LEAST(6, 7)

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
