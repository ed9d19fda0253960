/* Runge-Kutta-Gegenbauer (Skaras et al., 2021). Bound (s + 4)(s - 1) / 3. */
#include "sts_steppers/methods/gegenbauer.h"

static StsDesign design(int s) {
  return extstsGegenbauerDesign(1.5L, 1, 6 / ((s + 4.0L) * (s - 1)));
}

const StsMethod extstsRKG2 = {"RKG2", "ARKODE_LSRK_RKG_2",          1.0 / 3, 2000, 100,
                              design, extstsGegenbauerCoefficients, 2};
const StsMethod extstsRKG2Lean = {
    "RKG2_LEAN", NULL, 1.0 / 3, 2000, 100, design, extstsGegenbauerLeanCoefficients, 2};
