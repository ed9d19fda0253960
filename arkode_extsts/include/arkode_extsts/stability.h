/* Linear stability of ExtSTS methods: one step h multiplies the solution of
 *   y' = lambdaD y + lambdaA y + lambdaR y   (as fD, fE and fI)
 * by R(etaD, etaA, etaR), where eta = h lambda. Each STS step has the fewest stable stages, with a
 * safety factor of 1. etaD = 0 gives the underlying Runge-Kutta method. The arithmetic is double.
 */
#ifndef EXTSTS_STABILITY_H
#define EXTSTS_STABILITY_H

#include <arkode_extsts/common.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  sunrealtype re, im;
} ExtSTSComplex;

/* For one thread at a time. */
typedef struct ExtSTSStabilityMem* ExtSTSStability;

/* coupling is copied; method is a name that ExtSTSStepper_SetMethodName takes. */
EXTSTS_EXPORT ExtSTSStability ExtSTSStability_Create(MRIStepCoupling coupling, const char* method);

/* Frees the object and sets the pointer to NULL. */
EXTSTS_EXPORT void ExtSTSStability_Free(ExtSTSStability* stability);

/* R for -1e9 <= etaD <= 0; not finite at a pole. etaA or etaR must be 0 if the coupling has no
 * part for it. */
EXTSTS_EXPORT int ExtSTSStability_Evaluate(ExtSTSStability stability, sunrealtype etaD,
                                           ExtSTSComplex etaA, ExtSTSComplex etaR,
                                           ExtSTSComplex* R);

/* The joint regions, for 0 <= rho <= 1e9: point n is inside if growth[n] <= 1. growth[n] is the
 * largest |R| on a sample of -rho <= etaD <= 0, so a narrow peak can be missed; the search at a
 * point ends once |R| exceeds 2. Many points in one call cost less than one point a call. */

/* Over etaA. If the coupling has an implicit part, |R| is also the largest for etaR within
 * 0 <= theta <= 90 degrees of the negative real axis; otherwise etaR = 0. */
EXTSTS_EXPORT int ExtSTSStability_AdvectiveGrowth(ExtSTSStability stability, sunrealtype rho,
                                                  sunrealtype theta, int count,
                                                  const ExtSTSComplex* etaA, sunrealtype* growth);

/* Over etaR, with etaA = 0. */
EXTSTS_EXPORT int ExtSTSStability_ReactiveGrowth(ExtSTSStability stability, sunrealtype rho,
                                                 int count, const ExtSTSComplex* etaR,
                                                 sunrealtype* growth);

#ifdef __cplusplus
}
#endif

#endif
