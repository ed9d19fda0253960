#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "problems/heart_cell.h"

// The rates of Myokit's tentusscher-2006, given the paper's R and F, with every gate at a half.
TEST(HeartCell, HasTheRatesOfAnotherImplementation) {
  const double voltages[] = {-60, 10};
  const double expected[][CELL_VARIABLES] = {
      {62.08506, -9.446095e-08, -1.598253e-05, 0.0003506755, 0.007266032, -0.0006072743, -4.038968,
       -0.01261334, -0.001590727, -0.00107306, -0.1566624, -0.005576164, -0.05947402, 0.009977718,
       -0.8262064, 0.002479645, 0.005857994, 0.00609749, 0.002490136},
      {11.88732, 7.622774e-08, -1.598253e-05, 7.381849e-05, 0.00335232, -0.00211727, 9.069505,
       -2.563045, -0.5226428, 0.006138944, -0.1603889, 0.0002303203, -0.1076515, -0.06713678,
       1.844953, -0.004387703, -0.01883857, 0.00609749, 0.002490136}};
  const sunrealtype no_stimulus = 0;
  for (int i = 0; i < 2; i++) {
    std::vector<sunrealtype> y(cell_at_rest, cell_at_rest + CELL_M), rates(CELL_VARIABLES);
    y.resize(CELL_VARIABLES, SUN_RCONST(0.5));
    y[CELL_V] = static_cast<sunrealtype>(voltages[i]);
    cellRates({1, &no_stimulus, 0}, y.data(), rates.data());
    for (int k = 0; k < CELL_VARIABLES; k++)
      EXPECT_NEAR(rates[k] / expected[i][k], 1, 1e-6 + 1000 * SUN_UNIT_ROUNDOFF) << k;
  }
}
