// The chain of first-order STS steps, which the defaults take where stages are many.
#include "test/choice/choosing.hpp"

namespace {

using namespace support;

class Chain : public NeedsDouble {};

// It has no name to ask for, so these tests make sure that it is what they are testing.
constexpr const char* kChain = "Steps all explicit by the chain";

// An overstated radius asks for the stages of a fine grid, and so for the chain.
struct Chained : Choosing {
  Chained(const Terms& problem, const Values& y0) : Choosing(problem, y0) {
    EXPECT_OK(ExtSTSStepper_SetSpectralRadius(stepper, 1e6));
  }

  // Steps of size h from then on, once the defaults have settled on the chain.
  void settleAt(Real h, Real until) {
    EXPECT_OK(ExtSTS_SetMaxStep(mem, h));
    EXPECT_GE(evolveToStop(until), 0);
  }

  void evolveByChain(Real stop) {
    const long others = steps() - statistic(kChain);
    EXPECT_GE(evolveToStop(stop), 0);
    EXPECT_EQ(steps() - statistic(kChain), others);
  }
};

Term ring(Real d) {
  return [d](Real /*t*/, const Real* y, Real* f, sunindextype n) {
    for (sunindextype i = 0; i < n; i++)
      f[i] = d * Real(n) * Real(n) * ((y[(i + n - 1) % n] - y[i]) + (y[(i + 1) % n] - y[i]));
    return 0;
  };
}

// The solution for ring(d) and advection(speed), from 2 + the sum of sin(2 pi k x) / k^2.
Values waves(int n, Real d, Real speed, Real t) {
  Values y(n, 2);
  for (int k = 1; k <= 3; k++) {
    const Real angle = 2 * kPi * k / n;
    const Real height = std::exp(-4 * d * n * n * std::pow(std::sin(angle / 2), 2) * t) / (k * k);
    for (int i = 0; i < n; i++)
      y[i] += height * std::sin(angle * i - speed * n * std::sin(angle) * t);
  }
  return y;
}

TEST_F(Chain, FollowsAParabolaFromEitherTermExactly) {
  const auto rising = [](Real rate) { return pointwise([=](Real t, Real) { return rate * t; }); };
  Chained run({rising(2), rising(6)}, {1});
  run.settleAt(0.01, 1);
  const Real before = run.first();
  run.evolveByChain(2);
  EXPECT_NEAR(run.first() - before, 4 * (2 * 2 - 1), 1e-10);
}

TEST_F(Chain, ConvergesAtNearlyThirdOrderOnANonlinearProblem) {
  const Terms terms = {
      scaled([](Real t) { return 1 + std::sin(2 * t) / 2; }, diffusion(0.02, 1, 1, 2)),
      pointwise([](Real t, Real u) { return 3 * std::cos(3 * t) * std::sqrt(u); })};
  const auto errorAt = [&](Real h) {
    Chained run(terms, Values(4, 1));
    EXPECT_OK(ExtSTS_SetTolerances(run.mem, 1e-3, 1e-2));
    run.settleAt(h, 1);
    const Values exact = reference(terms, run.values(), {1, 2}, 1e-13);
    run.evolveByChain(2);
    return maxDifference(run.values(), exact);
  };
  EXPECT_LT(36 * errorAt(0.025), errorAt(0.1));
}

TEST_F(Chain, TakesAFineGridWithFewerStagesAndLessErrorThanErk43) {
  constexpr int kPoints = 1500;
  const Terms terms = {ring(0.02), advection(1)};
  Choosing chosen(terms, waves(kPoints, 0.02, 1, 0)), named(terms, chosen.values());
  ASSERT_OK(ExtSTS_SetTableName(named.mem, "EXTSTS_ERK43"));
  ASSERT_OK(ExtSTSStepper_SetMethodName(named.stepper, "ROCK2"));
  for (Choosing* run : {&chosen, &named}) ASSERT_GE(run->evolveToStop(1), 0);
  const Values exact = waves(kPoints, 0.02, 1, 1);
  EXPECT_GT(chosen.statistic(kChain), 0.8 * double(chosen.steps()));
  EXPECT_LE(tolerancesOff(chosen.values(), exact), 1);
  EXPECT_LT(maxDifference(chosen.values(), exact), maxDifference(named.values(), exact));
  EXPECT_LT(chosen.statistic("fD evals"), named.statistic("fD evals"));
}

TEST_F(Chain, IsStableForAdvectionAtLongSteps) {
  constexpr Real kDiffusivity = 0.01, kStep = 2.5 * kDiffusivity;
  Values y0 = waves(100, kDiffusivity, 1, 0);
  y0[50] += 1;  // every wavelength
  Chained run({ring(kDiffusivity), advection(1)}, y0);
  run.settleAt(kStep, 30);
  const long steps = run.steps();
  run.evolveByChain(90);
  EXPECT_LE(run.steps() - steps, 60 / kStep + 2);
  EXPECT_LT(maxDifference(run.values(), Values(100, 2.01)), 1e-9);
}

TEST_F(Chain, KeepsASteadyStateInWhichTheTermsCancel) {
  Values rates = sine();
  for (Real& rate : rates) rate *= sineDecay();
  Chained run({heat::diffusion, source(rates)}, sine(2));
  run.settleAt(0.5, 40);
  run.evolveByChain(50);
  EXPECT_LT(maxDifference(run.values(), sine()), 1e-9);
}

TEST_F(Chain, GivesOutputWithinItsFirstStepAfterAStop) {
  const Terms terms = {ring(0.02), advection(1)};
  Chained run(terms, waves(32, 0.02, 1, 0));
  ASSERT_GE(run.evolveToStop(0.3), 0);
  const long links = run.statistic(kChain);
  ASSERT_OK(run.evolve(0.305));
  EXPECT_EQ(run.statistic(kChain), links + 1);
  EXPECT_LE(tolerancesOff(run.values(), waves(32, 0.02, 1, 0.305)), 1);
}

// That output takes half the step again, with a table that does not cancel a link's error.
TEST_F(Chain, LeavesNoFirstOrderStepToATableThatIsNamedBeforeTheOutput) {
  Chained run({ring(0.02), advection(1)}, waves(32, 0.02, 1, 0));
  ASSERT_GE(run.evolveToStop(0.3), 0);
  const long links = run.statistic(kChain);
  ASSERT_OK(run.evolve(1, ARK_ONE_STEP));
  ASSERT_EQ(run.statistic(kChain), links + 1);
  const Real middle = (Real(0.3) + run.t) / 2;
  ASSERT_OK(ExtSTS_SetTableName(run.mem, "EXTSTS_ERK43"));
  ASSERT_OK(ExtSTS_GetDky(run.mem, middle, 0, run.y));
  EXPECT_LE(tolerancesOff(run.values(), waves(32, 0.02, 1, middle)), 0.1);
}

}  // namespace
