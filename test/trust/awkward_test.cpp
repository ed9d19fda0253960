// Awkward data, radii and units, and runs that are changed on the way.
#include "test/trust/problem.hpp"

namespace trust {
namespace {

// Every STS method, at adaptive and at fixed steps.
class Awkward : public testing::TestWithParam<std::tuple<std::string, double>> {
 protected:
  void SetUp() override {
    if (hasLowCap(std::get<0>(GetParam())) && step() > 0) {
      GTEST_SKIP() << "in single precision this method's stage cap is too low for this step";
    }
  }
  static double step() { return std::get<1>(GetParam()); }
  static Real bound() { return boundFor(step()); }
  static void choose(Simulation& run) {
    EXPECT_OK(ExtSTSStepper_SetMethodName(run.stepper, std::get<0>(GetParam()).c_str()));
  }
  static void chooseAll(Simulation& run) {
    choose(run);
    EXPECT_OK(ExtSTS_SetFixedStep(run.mem, Real(step())));
    EXPECT_OK(ExtSTS_SetTolerances(run.mem, kRtol, kRtol / 100));
  }
  // With GMRES and with blocks.
  static void expectSolved(const Problem& problem) {
    for (int block_size = 0; block_size <= problem.has_fi; block_size++) {
      trust::Run run(problem, step());
      choose(run);
      ASSERT_OK(ExtSTS_SetBlockSize(run.mem, block_size));
      EXPECT_TRUE(run.reaches(0.51, bound())) << "block size " << block_size;
      EXPECT_TRUE(run.reaches(1, bound())) << "block size " << block_size;
    }
  }
};

INSTANTIATE_TEST_SUITE_P(
    , Awkward, testing::Combine(testing::ValuesIn(methodNames()), testing::Values(0.0, kStep)),
    [](const auto& info) {
      return std::get<0>(info.param) + (std::get<1>(info.param) == 0 ? "Adaptive" : "Fixed");
    });

int ringDiffusion(Real /*t*/, const Real* y, Real* f, sunindextype n) {
  for (sunindextype i = 0; i < n; i++) {
    f[i] = 1000 * ((y[(i + 1) % n] - y[i]) + (y[(i + n - 1) % n] - y[i]));
  }
  return 0;
}

TEST_P(Awkward, ZeroStaysZero) {
  Simulation run({heat::diffusion, linear(1), linear(-50)}, Values(20, 0));
  chooseAll(run);
  ASSERT_OK(run.evolve(Real(0.99)));
  EXPECT_EQ(run.values(), Values(20, 0));
}

TEST_P(Awkward, AConstantStaysConstant) {
  Simulation run({ringDiffusion}, Values(20, Real(0.7)));
  chooseAll(run);
  ASSERT_OK(run.evolve(Real(0.99)));
  EXPECT_LE(maxDifference(run.values(), Values(20, Real(0.7))), 1000 * kEps);
}

// Flat data shows the power iteration nothing but the eigenvalue zero.
TEST_P(Awkward, FlatDataMeetsASourceLater) {
  constexpr int n = 20;
  const auto wave = [](sunindextype i) { return std::cos(2 * kPi * Real(i) / n); };
  const Real decay = 4000 * std::pow(std::sin(kPi / n), Real(2));
  const auto amplitude = [](Real t) {
    return t > Real(0.3) ? std::pow(t - Real(0.3), Real(3)) : 0;
  };
  const Term source = [&](Real t, const Real*, Real* f, sunindextype) {
    const Real slope = t > Real(0.3) ? 3 * std::pow(t - Real(0.3), Real(2)) : 0;
    for (int i = 0; i < n; i++) f[i] = (slope + decay * amplitude(t)) * wave(i);
    return 0;
  };
  for (const Real level : {Real(0), Real(1)}) {
    Simulation run({ringDiffusion, source}, Values(n, level));
    chooseAll(run);
    ASSERT_OK(run.evolve(1));
    Values exact(n);
    for (int i = 0; i < n; i++) exact[i] = level + amplitude(1) * wave(i);
    // A source that diffusion balances is only first order at a fixed step.
    EXPECT_LE(maxDifference(run.values(), exact), step() > 0 ? Real(step()) : bound()) << level;
  }
}

TEST_P(Awkward, ASingleUnknown) {
  Problem problem;
  problem.n = 1;
  expectSolved(problem);
}

TEST_P(Awkward, DiffusionIsZero) {
  Simulation run({linear(0), linear(-1)}, {1, 2});
  chooseAll(run);
  ASSERT_OK(run.evolve(1));
  EXPECT_NEAR(run.first(), std::exp(Real(-1)), bound());
  EXPECT_EQ(run.get(ExtSTSStepper_GetMaxNumStages), orderOf(std::get<0>(GetParam())));
}

TEST_P(Awkward, DiffusionVanishesAndReturns) {
  Problem problem;
  problem.stiffening = [](double time, double) { return time > 0.2 && time < 0.8 ? 0 : 10; };
  expectSolved(problem);
}

TEST_P(Awkward, DiffusionStiffensSmoothlyInTime) {
  Problem problem;
  problem.diffusivity = 0.25;  // within single precision's stage cap
  problem.stiffening = [](double time, double) { return std::pow(1000, time); };
  expectSolved(problem);
}

TEST_P(Awkward, DiffusionStiffensAtOnce) {
  for (const double when : {0.3, 0.305, 0.319, 0.995}) {
    SCOPED_TRACE(when);
    Problem problem;
    problem.diffusivity = 0.05;
    problem.stiffening = [when](double time, double) { return time > when ? 1000 : 1; };
    expectSolved(problem);
  }
}

// The radius at both ends of a fixed step is the small one.
TEST_P(Awkward, DiffusionIsStiffForAMoment) {
  // The step is taken again with 90 stages, whose rounding alone is 1e-2 in single precision.
  if (step() > 0) SKIP_IN_SINGLE_PRECISION();
  Problem problem;
  problem.stiffening = [](double time, double) { return time > 0.485 && time < 0.495 ? 1000 : 1; };
  const Muted muted;
  trust::Run run(problem, step());
  choose(run);
  if (run.evolve(Real(0.51)) < 0) {
    EXPECT_NEAR(run.t, Real(0.48), Real(1e-5)) << run.message();
  }
  EXPECT_LE(run.error(), bound());
}

// fD = -y1 (y2 - cos t) - sin t, while y1 grows from 10 to 10000.
TEST_P(Awkward, DiffusionStiffensWithTheState) {
  const Term fd = [](Real t, const Real* y, Real* f, sunindextype) {
    f[0] = 0;
    f[1] = -y[0] * (y[1] - std::cos(t)) - std::sin(t);
    return 0;
  };
  const Term fe = [](Real, const Real* y, Real* f, sunindextype) {
    f[0] = std::log(Real(1000)) * y[0];
    f[1] = 0;
    return 0;
  };
  Simulation run({fd, fe}, {10, 1});
  chooseAll(run);
  ASSERT_OK(run.evolve(1));
  EXPECT_NEAR(run.values()[1], std::cos(Real(1)), bound());
}

TEST_P(Awkward, NonlinearDiffusionStiffensWithTheState) {
  Problem problem;
  problem.diffusivity = 0.01;
  problem.stiffening = [](double, double u) { return 1 + 500 * (1 + std::tanh(10 * (u - 1.35))); };
  expectSolved(problem);
}

TEST_P(Awkward, ExtremeUnits) {
  const double huge = byPrecision(1e100, 1e12);
  for (const double y_unit : {1 / huge, 1.0, huge}) {
    for (const double t_unit : {1 / huge, 1.0, huge, -1.0}) {
      SCOPED_TRACE(testing::Message() << "y in " << y_unit << ", t in " << t_unit);
      Problem problem;
      problem.y_unit = y_unit;
      problem.t_unit = t_unit;
      expectSolved(problem);
    }
  }
}

TEST_P(Awkward, UnitsWhoseSquaresOverflow) {
  const double huge = byPrecision(1e200, 1e25);
  for (const double unit : {1 / huge, huge}) {
    for (double Problem::*which : {&Problem::y_unit, &Problem::t_unit}) {
      SCOPED_TRACE(testing::Message() << (which == &Problem::y_unit ? "y" : "t") << " in " << unit);
      Problem problem;
      problem.*which = unit;
      expectSolved(problem);
    }
  }
}

// A number density beside a temperature, say.
TEST_P(Awkward, UnknownsOfVeryDifferentSizes) {
  const Term fd = [](Real, const Real* y, Real* f, sunindextype) {
    f[0] = -y[0];
    f[1] = -y[1] * y[1] * y[1];
    return 0;
  };
  Simulation run({fd}, {Real(1e19), 1});
  chooseAll(run);
  ASSERT_OK(ExtSTS_SetMaxNumSteps(run.mem, 200));
  ASSERT_OK(run.evolve(1));
  EXPECT_NEAR(run.values()[1], 1 / std::sqrt(Real(3)), bound());
  EXPECT_LE(run.get(ExtSTSStepper_GetMaxNumStages), 3);
}

// fD is defined only for y >= 0, which the solution respects.
TEST_P(Awkward, AFractionalPowerOfDataThatTouchesZero) {
  Values y0(20, 0);
  for (int i = 0; i < 10; i++) y0[i] = 1 / Real(i + 1);
  Simulation run({pointwise([](Real, Real y) { return -y * std::sqrt(y); })}, y0);
  chooseAll(run);
  ASSERT_OK(run.evolve(1));
  EXPECT_NEAR(run.first(), Real(4) / 9, bound());
}

TEST_P(Awkward, ALateStart) {
  for (const double t0 : {byPrecision(1e9, 100), -byPrecision(1e9, 100)}) {
    Problem problem;
    problem.t0 = t0;
    expectSolved(problem);
  }
}

TEST_P(Awkward, AStartSoLateThatStepsAreLostInRounding) {
  const Muted muted;
  for (const double resolution : {1e-5, 1e-4, 1e-3, 1e-2, 1e-1}) {
    Problem problem;
    problem.t0 = std::exp2(std::round(std::log2(resolution / double(kEps))));
    trust::Run run(problem, step());
    choose(run);
    if (run.evolve(problem.at(1)) < 0) {
      EXPECT_TRUE(mentions(run.message(), "rounding") || mentions(run.message(), "minimum step"))
          << run.message();
    }
    EXPECT_LE(run.error(), bound()) << "t is resolved to " << resolution;
  }
}

TEST_P(Awkward, AGivenRadiusThatIsTooSmall) {
  for (const double part : {0.99, 0.97, 0.9, 0.5, 0.1, 0.0}) {
    Problem problem;
    problem.n = 30;
    problem.diffusivity = 5;
    trust::Run run(problem, step());
    choose(run);
    ASSERT_OK(ExtSTSStepper_SetSpectralRadius(run.stepper, Real(part) * problem.radius()));
    for (int i = 1; i <= 50; i++) ASSERT_TRUE(run.reaches(i * kStep, bound())) << part;
  }
}

TEST_P(Awkward, AGivenRadiusThatIsTooSmallForRoughData) {
  constexpr int n = 20;
  for (const double part : {0.99, 0.97, 0.9, 0.5, 0.1, 0.0}) {
    Values y0(n);
    for (int i = 0; i < n; i++) y0[i] = i % 2 ? 0 : 2;  // 1 plus the stiffest mode
    Simulation run({ringDiffusion}, y0);
    chooseAll(run);
    ASSERT_OK(ExtSTSStepper_SetSpectralRadius(run.stepper, Real(part * 4000)));
    for (int i = 1; i <= 50; i++) {
      ASSERT_OK(run.evolve(Real(i * kStep)));
      ASSERT_LE(maxDifference(run.values(), Values(n, 1)), 1) << part << " at step " << i;
    }
  }
}

TEST_P(Awkward, OptionsChangeAfterEveryOutput) {
  trust::Run run({}, step());
  choose(run);
  ExtSTS mem = run.mem;
  ExtSTSStepper stepper = run.stepper;
  const std::function<int()> changes[] = {
      [&] { return ExtSTSStepper_SetSpectralRadius(stepper, run.problem.radius()); },
      [&] { return ExtSTS_SetBlockSize(mem, 1); },
      [&] { return ExtSTSStepper_SetKernelName(stepper, "nvector"); },
      [&] { return ExtSTS_SetTableName(mem, "ARKODE_IMEX_MRI_GARK_ARS222"); },
      [&] { return ExtSTSStepper_SetMethodName(stepper, "RKG2"); },
      [&] { return ExtSTSStepper_SetDomEigFn(stepper, nullptr); },
      [&] { return ExtSTS_SetFixedStep(mem, Real(step() == 0 ? 1e-3 : 0)); },
      [&] { return ExtSTS_SetBlockSize(mem, 3); },
      [&] { return ExtSTS_SetFixedStep(mem, Real(step())); },
      [&] { return ExtSTSStepper_SetMaxStages(stepper, 7); },
      [&] { return ExtSTS_SetTolerances(mem, kRtol / 2, kRtol / 100); },
      [&] { return ExtSTSStepper_SetSafetyFactor(stepper, Real(1.5)); },
      [&] { return ExtSTS_SetBlockSize(mem, 0); },
      [&] { return ExtSTSStepper_SetKernelName(stepper, "portable"); },
      [&] { return ExtSTS_SetMaxStep(mem, Real(1e-3)); }};
  int count = 0;
  for (const auto& change : changes) {
    ASSERT_TRUE(run.reaches(0.0513 * ++count, bound())) << count;
    ASSERT_OK(change());
    ASSERT_TRUE(run.reaches(0.0513 * count + 1e-5, bound())) << count;  // within the same step
  }
  EXPECT_TRUE(run.reaches(1, bound()));
}

TEST_P(Awkward, ResizeToAFinerAndACoarserMesh) {
  Problem problem;
  trust::Run run(problem, step());
  choose(run);
  ASSERT_OK(ExtSTS_SetBlockSize(run.mem, 1));
  double time = 0.25;
  ASSERT_TRUE(run.reaches(time, bound()));
  for (const int n : {60, 1, 7}) {
    problem.n = n;
    ASSERT_OK(run.resize(problem));
    ASSERT_TRUE(run.reaches(time += 0.25, bound())) << n;
  }
}

TEST_P(Awkward, ARestartFromASavedTimeStateAndStepGoesOnAsBefore) {
  Problem problem;
  problem.has_fi = false;  // Newton's first guess is not among what is saved
  const auto prepare = [&](Simulation& run) {
    chooseAll(run);
    EXPECT_OK(ExtSTSStepper_SetSpectralRadius(run.stepper, problem.radius()));
  };
  trust::Run first(problem);
  prepare(first);
  while (first.t < Real(0.3)) ASSERT_OK(first.evolve(1, ARK_ONE_STEP));
  Simulation second(problem.terms(), first.values(), first.t);
  prepare(second);
  ASSERT_OK(ExtSTS_SetInitStep(second.mem, first.get(ExtSTS_GetCurrentStep)));
  ASSERT_OK(first.evolve(1, ARK_ONE_STEP));
  ASSERT_OK(second.evolve(1, ARK_ONE_STEP));
  EXPECT_NEAR(second.t, first.t, 4 * kEps);
  EXPECT_LE(maxDifference(second.values(), first.values()), 100 * kEps);
  ASSERT_OK(second.evolve(1));
  EXPECT_LE(problem.error(1, second.values()), bound());
}

TEST(Changes, DenseOutputOfTheFirstStepSurvivesANewRadius) {
  Simulation run({heat::diffusion}, heat::exact(0));
  N_VGetArrayPointer(run.y)[50] += Real(1e-4);
  ASSERT_OK(ExtSTS_Reset(run.mem, 0, run.y));
  ASSERT_OK(ExtSTS_SetFixedStep(run.mem, Real(0.05)));
  ASSERT_OK(run.evolve(1, ARK_ONE_STEP));
  ASSERT_OK(ExtSTSStepper_SetSpectralRadius(run.stepper, heat::radius()));
  ASSERT_OK(ExtSTS_GetDky(run.mem, Real(0.025), 0, run.y));
  EXPECT_LE(maxDifference(run.values(), heat::exact(Real(0.025))), Real(2e-4));
}

// y' = y^2 from 1 has no solution beyond t = 1.
TEST(BlowUp, EndsInAnErrorBeforeItsTime) {
  const Muted muted;
  const Term square = pointwise([](Real, Real y) { return y * y; });
  for (const Terms& terms : {Terms{square}, {linear(0), square}, {linear(0), {}, square}}) {
    Simulation run(terms, {1});
    EXPECT_LT(run.evolve(2), 0);
    EXPECT_NEAR(run.t, 1, Real(0.01));
    EXPECT_TRUE(std::isfinite(run.first()));
    EXPECT_GT(run.first(), 100);
  }
}

TEST(Silence, NothingIsPrintedThroughRejectionsAndRetries) {
  for (const int block_size : {0, 1}) {
    trust::Run run;
    int calls = 0;
    run.terms.fi = [&, fi = run.terms.fi](Real t, const Real* y, Real* f, sunindextype n) {
      return ++calls == 40 ? 1 : fi(t, y, f, n);
    };
    ASSERT_OK(ExtSTS_SetBlockSize(run.mem, block_size));
    ASSERT_OK(ExtSTS_SetInitStep(run.mem, 1));
    testing::internal::CaptureStdout();
    EXPECT_EQ(stderrOf([&] { EXPECT_TRUE(run.reaches(1, kAdaptiveBound)); }), "");
    EXPECT_EQ(testing::internal::GetCapturedStdout(), "");
    EXPECT_GT(run.get(ExtSTS_GetNumErrTestFails), 0);
    EXPECT_GT(run.get(ExtSTS_GetNumStepSolveFails), 0);
    EXPECT_EQ(run.message(), "");
  }
}

}  // namespace
}  // namespace trust
