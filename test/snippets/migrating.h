/* The functions that docs/migrating.md defines. */
#ifndef TEST_SNIPPETS_MIGRATING_H
#define TEST_SNIPPETS_MIGRATING_H

#include <arkode_extsts/integrator.h>

#ifdef __cplusplus
extern "C" {
#endif

int solve(ARKRhsFn, ARKRhsFn, ARKRhsFn, int, void*, N_Vector, sunrealtype, SUNContext);
int solveWithMRIStep(ARKRhsFn, ARKRhsFn, ARKRhsFn, void*, N_Vector, sunrealtype, sunrealtype,
                     SUNContext);
int setHooks(ExtSTS, ExtSTSPreRhsFn, ARKPostProcessFn, ARKExpStabFn, void*);
int advance(ExtSTS, N_Vector, sunrealtype*, sunrealtype);
int lump(SUNMatrix, N_Vector, N_Vector);
int elementDiffusion(sunrealtype, N_Vector, N_Vector, void*);

#ifdef __cplusplus
}
#endif

#endif
