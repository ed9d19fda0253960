// With blocks, a few lively points among many quiet ones set the step, whatever the kernel.
#include "test/choice/choosing.hpp"

namespace {

using namespace support;

class Outliers : public NeedsDouble {};

constexpr int kPoints = 3001;

// This point alone swings through zero, as cos 20 t.
struct Lively : Choosing {
  static Terms termsFor(int point) {
    return {linear(0), {}, [point](Real t, const Real* /*y*/, Real* f, sunindextype n) {
              std::fill(f, f + n, Real(0));
              f[point] = -20 * std::sin(20 * t);
              return 0;
            }};
  }
  Lively(int point, int block_size, const char* kernel)
      : Choosing(termsFor(point), Values(kPoints, 1)) {
    EXPECT_OK(ExtSTS_SetBlockSize(mem, block_size));
    EXPECT_OK(ExtSTSStepper_SetKernelName(stepper, kernel));
    EXPECT_OK(evolve(0.3));
  }
};

// Its error is 55 times the RMS, of which 10 are allowed. That about halves the steps.
TEST_F(Outliers, AreFoundWhereverTheyAreAndByEveryKernel) {
  for (const int point : {0, 255, 256, 1500, kPoints - 1}) {
    const Lively fused(point, 1, "auto"), by_operations(point, 1, "nvector");
    EXPECT_GT(fused.steps(), 1.5 * Lively(point, 0, "auto").steps()) << point;
    EXPECT_EQ(fused.steps(), by_operations.steps()) << point;
    EXPECT_LT(maxDifference(fused.values(), by_operations.values()), 1e-9) << point;
    EXPECT_NEAR(fused.values()[point], std::cos(6.0), 10 * kDefaultRtol) << point;
  }
}

}  // namespace
