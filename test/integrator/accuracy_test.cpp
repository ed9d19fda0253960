// Errors on the paper's 1D problems and on the heat equation.
#include "test/support/brusselator.hpp"

using namespace support;

namespace {

Real absoluteRms(const Values& y, const Values& exact) {
  Real sum = 0;
  for (size_t i = 0; i < y.size(); i++) sum += (y[i] - exact[i]) * (y[i] - exact[i]);
  return std::sqrt(sum / Real(y.size()));
}

Real fixedStepError(const Brusselator1DKnown& row, const std::string& method, int steps_per_unit) {
  Brusselator1D model = row.setup->model;
  // These reverse short waves, so the tables' advection is unstable at such steps on the fine grid.
  if (isOrthogonal(method) || method == "RKC3") model.nodes = 128;
  const BrusselatorRun run(model);
  run.useBlocks();
  EXPECT_OK(ExtSTS_SetTableName(run.mem, row.table));
  EXPECT_OK(ExtSTS_SetFixedStep(run.mem, Real(1) / Real(steps_per_unit)));
  EXPECT_OK(ExtSTSStepper_SetMethodName(run.stepper, method.c_str()));
  EXPECT_OK(ExtSTSStepper_SetSpectralRadius(run.stepper, run.problem.radius));
  return absoluteRms(run.solve(), referenceFor(run.model));
}

// In single precision, rounding alone is 1e-3 on these grids.
Values tolerances() { return kSingle ? Values{1e-2, 1e-3} : Values{1e-3, 1e-4, 1e-5, 1e-6}; }

class KnownRow : public testing::TestWithParam<int> {
 protected:
  static const Brusselator1DKnown& row() { return brusselator_1d_known[GetParam()]; }
};

TEST_P(KnownRow, ReferenceHasTheKnownValues) {
  SKIP_IN_SINGLE_PRECISION();
  for (int k = 0; k < 3; k++) {
    // The values have nine decimals, and the reference a tolerance of 1e-10 a step.
    EXPECT_NEAR(referenceFor(row().setup->model)[3 * 128 + k], row().at_node_128[k], 2e-8);
  }
}

TEST_P(KnownRow, FixedStepErrorsAreWithinThreePercent) {
  SKIP_IN_SINGLE_PRECISION();
  for (int i = 0; i < 3; i++) {
    EXPECT_NEAR(fixedStepError(row(), "RKL2", 80 << i) / row().error[i], 1, 0.03) << (80 << i);
  }
}

TEST_P(KnownRow, EveryMethodConvergesAtSecondOrder) {
  SKIP_IN_SINGLE_PRECISION();
  for (const std::string& method : methodNames()) {
    const Real coarse = fixedStepError(row(), method, 160);
    const Real fine = fixedStepError(row(), method, 320);
    EXPECT_GT(std::log2(coarse / fine), 1.7) << method;
    EXPECT_LT(fine, 10 * row().error[2]) << method;
  }
}

TEST_P(KnownRow, AdaptiveRunsMeetTheTolerance) {
  for (const Real rtol : tolerances()) {
    for (const bool blocks : {true, false}) {
      const BrusselatorRun run(row().setup->model);
      if (blocks && !run.problem.fi) continue;
      if (blocks) run.useBlocks();
      ASSERT_OK(ExtSTS_SetTableName(run.mem, row().table));
      EXPECT_LT(relativeRms(run.solveWithin(rtol), referenceFor(run.model)), 10 * rtol)
          << "rtol " << rtol << ", blocks " << blocks;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Brusselator, KnownRow, testing::Range(0, int{BRUSSELATOR_1D_KNOWN}));

TEST(Adaptive, MeetsTheToleranceWithVeryStiffReactions) {
  SKIP_IN_SINGLE_PRECISION();
  for (const bool periodic : {true, false}) {
    for (const Real rtol : tolerances()) {
      for (const bool blocks : {true, false}) {
        const BrusselatorRun run({512, periodic, 0.5, 0.01, 1, 1e-6});
        if (blocks) run.useBlocks();
        EXPECT_LT(relativeRms(run.solveWithin(rtol), referenceFor(run.model)), 10 * rtol)
            << "rtol " << rtol << ", periodic " << periodic << ", blocks " << blocks;
      }
    }
  }
}

TEST(Adaptive, MeetsTheToleranceWhereDiffusionAloneMovesTheSolution) {
  for (const std::string& method : methodNames()) {
    for (const Real rtol : tolerances()) {
      Simulation sim({heat::diffusion}, heat::exact(0));
      ASSERT_OK(ExtSTS_SetTolerances(sim.mem, rtol, Real(1e-12)));
      ASSERT_OK(ExtSTSStepper_SetMethodName(sim.stepper, method.c_str()));
      ASSERT_OK(sim.evolve(5));
      EXPECT_LT(relativeRms(sim.values(), heat::exact(5)), 10 * rtol) << method << ' ' << rtol;
    }
  }
}

TEST(Adaptive, HeatHasTheKnownPeak) {
  Simulation sim({heat::diffusion}, heat::exact(0));
  ASSERT_OK(ExtSTS_SetTolerances(sim.mem, byPrecision(1e-6, 1e-5), Real(1e-6)));
  ASSERT_OK(sim.evolve(5));
  EXPECT_NEAR(sim.values()[heat::kPoints / 2], 0.00719, 2e-5);
}

TEST(FixedSteps, ThatAreUnstableEndInAnError) {
  const BrusselatorRun run({512, false, 0.5, 0.01, 0, 1});
  ASSERT_OK(ExtSTS_SetFixedStep(run.mem, Real(0.1)));
  Real t = 0;
  const std::string text = stderrOf(
      [&] { EXPECT_EQ(ExtSTS_Evolve(run.mem, 3, run.y, &t, ARK_NORMAL), ARK_ERR_FAILURE); });
  EXPECT_TRUE(mentions(text, "unstable"));
}

TEST(FixedSteps, MayFollowTheSteepRiseOfAPulse) {
  const auto pulse = [](Real t, Real /*y*/) {
    return std::exp(-100 * (t - Real(0.8)) * (t - Real(0.8)));
  };
  Simulation sim({linear(0), pointwise(pulse)}, {0});
  ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, Real(0.05)));
  ASSERT_OK(sim.evolve(2));
  EXPECT_NEAR(sim.first(), std::sqrt(kPi) / 10, 1e-5);
}

// The embedding sees only the negligible fE.
TEST(Adaptive, ThePapersEstimateMissesTheDiffusionErrorAndOursDoesNot) {
  for (const bool control : {true, false}) {
    Simulation sim({linear(-1), linear(Real(-1e-6))}, {1});
    ASSERT_OK(ExtSTSStepper_SetErrorControl(sim.stepper, control));
    ASSERT_OK(ExtSTS_SetInitStep(sim.mem, 3));
    ASSERT_EQ(sim.evolveToStop(3), ARK_TSTOP_RETURN);
    const Real error = std::abs(sim.first() / std::exp(Real(-3.000003)) - 1);
    EXPECT_TRUE(control ? error < 1e-3 : error > 0.5) << error;
  }
}

}  // namespace
