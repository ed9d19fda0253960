// A user's limit on the step, and how often the spectral radius is renewed.
#include "test/hooks/program.hpp"
#include "test/support/bare_mristep.hpp"

namespace hooks {
namespace {

using StepLimit = NeedsDouble;
using RadiusFrequency = NeedsDouble;

Limit constant(Real h) {
  return {[h](Real, Real) { return h; }};
}

TEST_F(StepLimit, SetsEveryStepFromTheStateAtItsStart) {
  const std::pair<Real, Real> given_and_used[] = {{0, 0.5}, {0.9, 0.9}, {1, 1}, {-3, 0.5}};
  for (const auto& [given, fraction] : given_and_used) {
    for (const Real direction : {1, -1}) {
      SCOPED_TRACE(testing::Message() << "fraction " << given << ", direction " << direction);
      Limit limit = {[](Real t, Real y) { return (1 + t * t) / (100 * y); }};
      Simulation sim({linear(-direction / 10), linear(direction / 2)}, {1});
      ASSERT_OK(ExtSTS_SetStabilityFn(sim.mem, Limit::call, &limit));
      ASSERT_FALSE(given != 0 && ExtSTS_SetCFLFraction(sim.mem, given));
      ASSERT_OK(ExtSTS_SetInitStep(sim.mem, 1));
      for (int step = 1; step <= 40; step++) {
        const Real start = sim.t, longest = fraction * limit.h(start, sim.first());
        ASSERT_OK(sim.evolve(direction, ARK_ONE_STEP));
        ASSERT_NEAR(direction * (sim.t - start), longest, 1e-14) << "step " << step;
      }
      EXPECT_EQ(sim.get(ExtSTS_GetNumExpSteps), 40);
      EXPECT_NEAR(sim.first(), std::exp(0.4 * direction * sim.t), kDefaultRtol);
    }
  }
}

TEST_F(StepLimit, ThatDoesNotBindChangesNothing) {
  for (const Real h : {0.0, 0.1}) {
    Simulation plain(balanced(), sine());
    ASSERT_OK(ExtSTS_SetFixedStep(plain.mem, h));
    ASSERT_OK(plain.evolve(1));
    for (const Real value : Values{0, -1e-3, INFINITY, h > 0 ? Real(1e-3) : 100}) {
      Limit limit = constant(value);
      Simulation sim(balanced(), sine());
      ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, h));
      ASSERT_OK(ExtSTS_SetStabilityFn(sim.mem, Limit::call, &limit));
      testing::internal::CaptureStdout();
      const std::string errors = stderrOf([&] { EXPECT_OK(sim.evolve(1)); });
      const std::string printed = testing::internal::GetCapturedStdout() + errors;
      EXPECT_TRUE(h > 0 ? bool(mentions(printed, "SetStabilityFn")) : printed.empty()) << printed;
      EXPECT_EQ(sim.values(), plain.values()) << value << ", h " << h;
      EXPECT_EQ(sim.get(ExtSTS_GetNumExpSteps), 0);
    }
  }
}

TEST_F(StepLimit, HoldsAfterAResetAndBeforeAStopUntilItIsTurnedOff) {
  Limit limit = constant(0.02);
  Simulation sim({linear(-0.01)}, {1});
  ASSERT_OK(ExtSTS_SetStabilityFn(sim.mem, Limit::call, &limit));
  for (const Real stop : {0.0301, 0.0401001, 0.1}) {  // each tempts to stretch the last step
    ASSERT_OK(ExtSTS_Reset(sim.mem, sim.t, sim.y));
    ASSERT_OK(ExtSTS_SetStopTime(sim.mem, stop));
    while (sim.t < stop) {
      ASSERT_GE(sim.evolve(1, ARK_ONE_STEP), 0);
      EXPECT_LE(sim.get(ExtSTS_GetLastStep), 0.01 * (1 + 1e-12));
    }
  }
  const long steps = sim.get(ExtSTS_GetNumSteps);
  ASSERT_OK(ExtSTS_SetStabilityFn(sim.mem, nullptr, nullptr));
  ASSERT_OK(sim.evolve(2));
  EXPECT_LT(sim.get(ExtSTS_GetNumSteps) - steps, 10);
}

TEST_F(StepLimit, ThatFailsOrIsNaNEndsTheCallAndNotTheRun) {
  for (Limit limit : {Limit{constant(0.1).h, -1}, constant(NAN)}) {
    Simulation sim(balanced(), sine());
    ASSERT_OK(sim.evolve(0.3));
    ASSERT_OK(ExtSTS_SetStabilityFn(sim.mem, Limit::call, &limit));
    EXPECT_TRUE(mentions(stderrOf([&] { EXPECT_LT(sim.evolve(1), 0); }), "tability"));
    limit = constant(0.1);
    ASSERT_OK(sim.evolve(1));
    EXPECT_LE(tolerancesOff(sim.values(), heat::exact(1, kLinePoints)), 10);
  }
}

#if EXTSTS_SUNDIALS_AT_LEAST(7, 2)

// The user's limit binds in the first half, and the diffusion error must in the second.
TEST_F(StepLimit, OfAUserAppliesBesideOursOnAnAttachedMRIStep) {
  for (const bool attach_first : {false, true}) {
    SCOPED_TRACE(attach_first ? "attached first" : "attached last");
    Limit limit = {[](Real t, Real) { return t < 0.5 ? 0.01 : 100; }};
    BareMRIStep bare({heat::diffusion, linear(-1e-9)}, sine(), "EXTSTS_GIRALDO");
    ASSERT_FALSE(attach_first && ExtSTSStepper_Attach(bare.stepper, bare.mri));
    ASSERT_OK(ARKodeSetStabilityFn(bare.mri, Limit::call, &limit));
    ASSERT_OK(ARKodeSetCFLFraction(bare.mri, 0.8));
    ASSERT_FALSE(!attach_first && ExtSTSStepper_Attach(bare.stepper, bare.mri));
    ASSERT_OK(ARKodeSetInitStep(bare.mri, 0.008));
    ASSERT_OK(ARKodeSetStopTime(bare.mri, 3));
    while (bare.t < 3) {
      const Real start = bare.t;
      ASSERT_GE(ARKodeEvolve(bare.mri, 3, bare.y, &bare.t, ARK_ONE_STEP), 0);
      if (start >= 0.5) continue;
      ASSERT_LT(bare.t - start, 0.008 + 1e-12);
      ASSERT_TRUE(start < 0.2 || bare.t - start > 0.008 - 1e-12) << start;  // past the start-up
    }
    EXPECT_LE(tolerancesOff(bare.values(), heat::exact(3, kLinePoints)), 20);
    long failures = 0;
    ASSERT_OK(MRIStepGetNumInnerStepperFails(bare.mri, &failures));
    EXPECT_LE(failures, 5);
  }
}

#endif

TEST_F(RadiusFrequency, SetsTheNumberOfRenewals) {
  for (const bool by_callback : {true, false}) {
    for (const auto& [frequency, renewals] : {std::pair(1, 60), {7, 9}, {30, 2}, {0, 1}}) {
      SCOPED_TRACE(testing::Message() << "every " << frequency << ", callback " << by_callback);
      HookedRun run(Program({heat::diffusion}), sine(), 1.0 / 64);
      run.program.radius = heat::radius(kLinePoints);
      ASSERT_OK(
          ExtSTSStepper_SetDomEigFn(run.stepper, by_callback ? Program::eigenvalue : nullptr));
      ASSERT_OK(ExtSTS_SetDomEigFrequency(run.mem, frequency));
      ASSERT_EQ(run.evolveToStop(60.0 / 64), ARK_TSTOP_RETURN);
      EXPECT_EQ(run.get(ExtSTSStepper_GetNumRadiusUpdates), renewals);
      EXPECT_EQ(run.program.eigenvalue_calls, by_callback ? renewals : 0);

      ASSERT_OK(ExtSTS_Reset(run.mem, run.t, run.y));
      ASSERT_OK(run.evolve(2, ARK_ONE_STEP));
      EXPECT_EQ(run.get(ExtSTSStepper_GetNumRadiusUpdates), renewals + 1);
      EXPECT_LE(tolerancesOff(run.values(), heat::exact(run.t, kLinePoints)), 1);
    }
  }
}

TEST_F(RadiusFrequency, OfZeroStillFollowsARadiusThatGrows) {
  const Values rough = sampled([](Real x) { return x < 0.5 ? 1 : 0; });
  const Terms terms = {scaled([](Real t) { return std::pow(Real(100), t - 1); }, heat::diffusion)};
  Simulation sim(terms, rough);
  ASSERT_OK(ExtSTS_SetDomEigFrequency(sim.mem, 0));
  ASSERT_EQ(sim.evolveToStop(1.2), ARK_TSTOP_RETURN);
  EXPECT_LE(tolerancesOff(sim.values(), reference(terms, rough, {0, 1.2})), 20);
}

}  // namespace
}  // namespace hooks
