// A stiff fI whose largest eigenvalues are real, and hide smaller ones that oscillate.
#include "test/choice/choosing.hpp"

namespace {

using namespace support;

class HiddenModes : public NeedsDouble {};

constexpr Real kStiffest = 3e4;

Real phase(Real t, sunindextype i) { return 3 * t + Real(i) / 18; }

Values levels(Real t, int n) {
  Values y(n);
  for (int i = 0; i < n; i++) y[i] = 2 + std::sin(phase(t, i));
  return y;
}

// Unknown i is drawn to its level at a rate from pull / 10 to kStiffest, and pulled by the one
// after it. That is upwind transport round a ring. All stay at their levels.
Terms ring(Real pull, int n) {
  Values rates(n);
  for (int i = 0; i < n; i++) rates[i] = pull / 10 * std::pow(10 * kStiffest / pull, Real(i) / n);
  const Term fi = [=](Real t, const Real* y, Real* f, sunindextype /*n*/) {
    const Values level = levels(t, n);
    const auto excess = [&](int i) { return y[i % n] - level[i % n]; };
    for (int i = 0; i < n; i++) {
      f[i] = 3 * std::cos(phase(t, i)) - rates[i] * excess(i) + pull * (excess(i + 1) - excess(i));
    }
    return 0;
  };
  return {linear(0), {}, fi};
}

// The runs are chaotic, so there are many outputs.
TEST_F(HiddenModes, LeaveLittleNoiseInLoneSteps) {
  int outputs = 0, above = 0;
  for (const Real pull : {1e3, 1e4}) {
    for (int n = 30; n < 60; n += 6) {
      Simulation run(ring(pull, n), levels(0, n));
      for (int stop = 1; stop <= 20; stop++, outputs++) {
        ASSERT_GE(run.evolveToStop(stop * Real(0.02)), 0);
        const Real off = tolerancesOff(run.values(), levels(run.t, n));
        EXPECT_LT(off, 3) << pull << ", " << n << " at " << run.t;
        above += off > 1 ? 1 : 0;
      }
    }
  }
  EXPECT_LT(above, outputs / 20);
}

}  // namespace
