/* Runge-Kutta-Legendre (Meyer, Balsara and Aslam, 2014). Bound (s^2 + s - 2) / 2. */
#include "sts_steppers/methods/gegenbauer.h"

static StsDesign design(int s) {
  return extstsGegenbauerDesign(0.5L, 1, 4 / ((s + 2.0L) * (s - 1)));
}

const StsMethod extstsRKL2 = {"RKL2", "ARKODE_LSRK_RKL_2",          0.5, 2000, 100,
                              design, extstsGegenbauerCoefficients, 2};
const StsMethod extstsRKL2Lean = {
    "RKL2_LEAN", NULL, 0.5, 2000, 100, design, extstsGegenbauerLeanCoefficients, 2};
