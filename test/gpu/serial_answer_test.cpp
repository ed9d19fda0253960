// The device gives the serial answer. Built for the mock runtime, and for a real one if enabled.
#include "test/gpu/ring_run.hpp"

namespace {

using ring::Place;
using support::Real;

// Host and device round differently, in each of some hundreds of stages.
constexpr Real kRounding = 5000 * support::kEps;

class OnTheDevice : public testing::TestWithParam<ExtSTSLayout> {
 protected:
  void SetUp() override {
    if (!haveDevice()) GTEST_SKIP() << "no GPU was found";
  }

  static void expectSerialAnswer(const std::function<void(ring::Run&)>& configure, Real tolerance) {
    ring::Run host(Place::kHost, GetParam());
    ring::Run device(Place::kDevice, GetParam());
    for (ring::Run* run : {&host, &device}) {
      configure(*run);
      ASSERT_OK(run->evolve(Real(0.25)));
    }
    const char* kernel = "";
    EXPECT_OK(ExtSTSStepper_GetKernelName(device.stepper, &kernel));
    EXPECT_STREQ(kernel, "gpu");
    EXPECT_LT(support::maxDifference(device.values(), host.values()), tolerance);
    EXPECT_GT(support::maxDifference(host.values(), ring::initialValues(host.grid)), 0.01);
  }

  static void fixSteps(ring::Run& run) {
    const Real points = ring::Run::kPoints;
    EXPECT_OK(ExtSTS_SetFixedStep(run.mem, Real(1) / 128));  // within advection's limit
    EXPECT_OK(
        ExtSTSStepper_SetSpectralRadius(run.stepper, 4 * ring::kDiffusivity * points * points));
  }

  // The host has the plain callback.
  static void checkEveryMethod(ExtSTSStageFn stage) {
    for (const std::string& method : support::methodNames()) {
      SCOPED_TRACE(method);
      const auto configure = [&](ring::Run& run) {
        fixSteps(run);
        EXPECT_OK(ExtSTSStepper_SetMethodName(run.stepper, method.c_str()));
        EXPECT_OK(ExtSTS_SetBlockJacFn(run.mem, ring::blockJacobian));
        EXPECT_OK(ExtSTSStepper_SetStageFn(run.stepper, run.grid.stream ? stage : nullptr));
      };
      expectSerialAnswer(configure, kRounding);
    }
  }
};

TEST_P(OnTheDevice, EveryMethodWithABlockJacobian) { checkEveryMethod(nullptr); }
TEST_P(OnTheDevice, EveryMethodWithTheStageCallback) { checkEveryMethod(ring::deviceStage); }

// The quotients magnify rounding, which reaches the answer through Newton's last update.
TEST_P(OnTheDevice, DifferenceQuotients) { expectSerialAnswer(fixSteps, 100 * kRounding); }

// Rounding may change a step size, so only the default tolerance holds.
TEST_P(OnTheDevice, AdaptiveStepsWithAnEstimatedRadius) {
  expectSerialAnswer([](ring::Run& /*run*/) {}, Real(support::byPrecision(1e-4, 1e-3)));
}

INSTANTIATE_TEST_SUITE_P(Layouts, OnTheDevice,
                         testing::Values(EXTSTS_LAYOUT_INTERLEAVED, EXTSTS_LAYOUT_FIELDS));

}  // namespace
