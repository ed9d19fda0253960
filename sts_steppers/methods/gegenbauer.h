/* The construction that RKC2, RKL2 and RKG2 share. Stage j has the stability polynomial
 *   a_j + b_j P_j(w0 + w1 z),
 * where P_j is the Gegenbauer polynomial of index lambda, scaled to P_j(1) = 1. */
#ifndef EXTSTS_GEGENBAUER_H
#define EXTSTS_GEGENBAUER_H

#include <stddef.h>

#include "sts_steppers/method.h"

/* w1 must be P_s'(w0) / P_s''(w0) for second order, and P_s(w0) / P_s'(w0) for first. */
StsDesign extstsGegenbauerDesign(long double lambda, long double w0, long double w1);

void extstsGegenbauerCoefficients(int s, const StsDesign* design, StsStage* stages);

/* The same last stage, but a_j and b_j P_j(w0) are held at their last values. The inner stages are
 * then of first order, which the result's order does not need, and do not read z_0. */
void extstsGegenbauerLeanCoefficients(int s, const StsDesign* design, StsStage* stages);

/* With a_j = 0 and b_j = 1 / P_j(w0). */
void extstsGegenbauerFirstOrderCoefficients(int s, const StsDesign* design, StsStage* stages);

#endif
