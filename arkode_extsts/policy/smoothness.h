/* A lone STS step is judged by h^2 y'', like any other. The end check also gives about h^3 y''',
 * which shows where that estimate says too much, and where too little. */
#ifndef EXTSTS_SMOOTHNESS_H
#define EXTSTS_SMOOTHNESS_H

#include "arkode_extsts/policy/scheme.h"

/* The size of y in tolerances for which the schemes' estimates are scaled */
enum { USUAL_RESOLUTION = 10000 };

/* Sizes in tolerances */
typedef struct {
  sunrealtype estimate; /* the scheme's, as an RMS */
  sunrealtype surprise; /* the part of h (f1 - f0) that the step before has not foretold */
  bool is_foretold;     /* or the surprise is all of it */
} Smoothness;

/* The error of a step of third order falls ever further below a tight tolerance, most of all in a
 * fast transient. This is the least factor on a scheme's estimate; 1 if it gets no relief. */
sunrealtype extstsLeastRelief(const Scheme* scheme, sunrealtype resolution);

/* An error that is no larger, and still goes with h^2. */
sunrealtype extstsRelieve(const Scheme* scheme, sunrealtype error, sunrealtype least_relief,
                          Smoothness smoothness);

/* A stiff reaction may have oscillating modes below its largest ones, which the radius does not
 * show and STS steps amplify. The estimate, scaled for a smooth error, sees as little as a tenth of
 * such noise. This is how much of it the step may have left. */
sunrealtype extstsSuspectedNoise(const Scheme* scheme, Smoothness smoothness);

/* The same for a smooth step that is not foretold. */
sunrealtype extstsUnforetoldNoise(const Scheme* scheme, sunrealtype estimate);

#endif
