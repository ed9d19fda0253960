/* Stability polynomials w(y) P_{s-2}(y), after Abdulle and Medovikov (2001). With y = 1 - x on
 * [0, 2], w = |y - zeta|^2 and the P_j are orthogonal for the weight w^2 / sqrt(1 - x^2). The
 * product nearly equioscillates. A step maps h lambda = scale u to y = -offset - u. */
#ifndef EXTSTS_ORTHOGONAL_H
#define EXTSTS_ORTHOGONAL_H

#include <complex.h>

#include "sts_steppers/method.h"

typedef struct {
  long double complex zeta;
  long double offset;
} OrthogonalFamily;

/* P_{s-2} = 1 + slope u + quadratic u^2 + cubic u^3 + ... The moment is the sum of b c^2 over its
 * stages, at a scale of 1. */
typedef struct {
  long double slope, quadratic, cubic, moment;
} Series;

Series extstsExpandOrthogonal(int s, OrthogonalFamily family);

/* The slope of log(w P) at u = 0, which is the scale that gives first order. */
long double extstsOrthogonalScale(OrthogonalFamily family, Series p);

/* A design's parameters. The last two stages multiply by w = 1 + 2 sigma z + tau z^2, and the first
 * of them is an Euler step of alpha h. */
enum { SCALE, SIGMA, TAU, ALPHA, OFFSET };

/* Takes sigma and tau from the conditions for second order, and alpha = sigma. */
StsDesign extstsOrthogonalDesign(OrthogonalFamily family, Series p, long double scale);

/* Two stages leave no choice: w = 1 + z + z^2 / 2, up to where it is back at the damping. */
StsDesign extstsTwoStageDesign(long double damping);

void extstsOrthogonalStages(int s, long double complex zeta, const StsDesign* design,
                            StsStage* stages);

#endif
