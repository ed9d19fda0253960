// The defaults at tight tolerances.
#include "test/choice/choosing.hpp"

namespace {

using namespace support;

class TightTolerance : public NeedsDouble {};

constexpr Real kRate = 300, kEnd = 0.02, kTight = 1e-8;

// A sine of this height decays to a level background.
struct Decay : Choosing {
  Real height, background, rtol;

  static Values state(Real height, Real background) {
    return sampled([=](Real x) { return background + height * std::sin(kPi * x); });
  }
  static Terms termsFor(Real background) {
    const Term feed = source(Values(kLinePoints, kRate * background));
    return {diffusion(0.1, background, background), {}, sum(linear(-kRate), feed)};
  }
  Decay(Real start_height, Real level, Real tolerance)
      : Choosing(termsFor(level), state(start_height, level)),
        height(start_height),
        background(level),
        rtol(tolerance) {
    EXPECT_OK(ExtSTS_SetTolerances(mem, rtol, 1e-20));
    EXPECT_OK(ExtSTS_SetMaxNumSteps(mem, -1));
  }
  Real off() const {
    const Values exact = state(height * std::exp(-(kRate + sineDecay()) * t), background);
    return tolerancesOff(values(), exact, rtol, 0);
  }
};

// It is as few tolerances high as a large one at a loose tolerance, and needs as many steps.
TEST_F(TightTolerance, ASmallRippleIsResolved) {
  for (const Real tolerances_high : {10, 100, 1000}) {
    Decay run(tolerances_high * kTight, 1, kTight);
    while (run.t < kEnd) {
      ASSERT_OK(run.evolve(kEnd, ARK_ONE_STEP));
      ASSERT_LT(run.off(), 2) << tolerances_high << " at " << run.t;
    }
  }
}

TEST_F(TightTolerance, OutputBetweenStepsKeepsIt) {
  Decay run(1, 0, kTight);
  for (int i = 1; i <= 777; i++) {
    ASSERT_OK(run.evolve(i * kEnd / 777));
    ASSERT_LT(run.off(), 2) << run.t;
  }
}

TEST_F(TightTolerance, StopTimesCauseNoRejections) {
  for (const int stops : {50, 200, 1000}) {
    Decay run(1, 0, kTight);
    for (int i = 1; i <= stops; i++) ASSERT_GE(run.evolveToStop(i * kEnd / stops), 0);
    EXPECT_LT(run.get(ExtSTS_GetNumErrTestFails), 10) << stops;
    EXPECT_LT(run.off(), 2) << stops;
  }
}

TEST_F(TightTolerance, TheEstimateOfAnAcceptedStepIsWithinIt) {
  Decay run(1, 0, kTight);
  const Vector errors = serial(run.values(), run.ctx), weights = serial(run.values(), run.ctx);
  ASSERT_OK(run.evolve(kEnd / 2));
  ASSERT_OK(ExtSTS_GetEstLocalErrors(run.mem, errors));
  ASSERT_OK(ExtSTS_GetErrWeights(run.mem, weights));
  EXPECT_NEAR(N_VWrmsNorm(errors, weights), 0.7, 0.3);
}

TEST_F(TightTolerance, AFaintJumpOrKinkIsSeen) {
  for (const Real size : {1e-4, 1e-3, 1e-2, 1e-1, 1.0}) {
    for (const bool is_kink : {false, true}) {
      const Real at = Real(0.37) + size / 10;
      const auto onset = [=](Real t) { return t < at ? 0 : size * (is_kink ? t - at : 1); };
      const Terms terms = {diffusion(0.01), {}, sum(linear(-1), scaled(onset, source(sine())))};
      Choosing run(terms, sine());
      ASSERT_OK(ExtSTS_SetTolerances(run.mem, kTight, 1e-20));
      ASSERT_OK(ExtSTS_SetMaxNumSteps(run.mem, -1));
      ASSERT_OK(run.evolve(0.6));
      const Values exact = reference(terms, sine(), {0, at, 0.6}, 1e-12);
      EXPECT_LT(tolerancesOff(run.values(), exact, kTight, 0), 5) << size << ", " << is_kink;
    }
  }
}

}  // namespace
