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
  return (MerkGroups){coupling->type == MRISTEP_MERK, coupling->ngroup, coupling->group};
#else
  (void)coupling;
  return (MerkGroups){false, 0, NULL};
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

bool extstsCouplingIsMerk(MRIStepCoupling coupling) { return extstsMerkGroups(coupling).is_merk; }

bool extstsCouplingRestarts(MRIStepCoupling coupling) {
#if MRISTEP_IS_ADAPTIVE
  if (coupling->type == MRISTEP_SR) return true;
#endif
  return extstsCouplingIsMerk(coupling);
}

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
