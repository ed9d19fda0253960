/* A lone STS step is judged by h^2 y'', like any other. If it is of third order, its error then
 * falls ever further below a tight tolerance, most of all in a fast transient. Where h^3 y''' shows
 * that the step resolves the solution well, that takes over. */
#ifndef EXTSTS_RELIEF_H
#define EXTSTS_RELIEF_H

#include "arkode_extsts/policy/scheme.h"

/* The least factor on a scheme's estimate; 1 if it gets no relief. resolution is the size of y in
 * tolerances. */
sunrealtype extstsLeastRelief(const Scheme* scheme, sunrealtype resolution);

/* Sizes in tolerances */
typedef struct {
  sunrealtype estimate; /* the scheme's, as an RMS */
  sunrealtype surprise; /* the part of h (f1 - f0) that the step before has not foretold */
} Smoothness;

/* An error that is no larger, and still goes with h^2. */
sunrealtype extstsRelieve(const Scheme* scheme, sunrealtype error, sunrealtype least_relief,
                          Smoothness smoothness);

#endif
