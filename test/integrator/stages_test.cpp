// Stage counts, stage times, the stage cap and the spectral radius.
#include "test/support/fixtures.hpp"

using namespace support;

namespace {

// A table whose step is one STS step.
void takeOneStsStepAStep(const Simulation& sim, const std::string& method, Real radius) {
  const Coupling euler = MRIStepCoupling_Alloc(1, 2, MRISTEP_EXPLICIT);
  euler->q = 1;
  euler->c[1] = euler->W[0][1][0] = 1;
  ASSERT_OK(ExtSTS_SetCoupling(sim.mem, euler));
  ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, 1));
  ASSERT_OK(ExtSTSStepper_SetMethodName(sim.stepper, method.c_str()));
  ASSERT_OK(ExtSTSStepper_SetSafetyFactor(sim.stepper, 1));
  ASSERT_OK(ExtSTSStepper_SetSpectralRadius(sim.stepper, radius));
}

Real legendreBound(int s) { return Real(s * s + s - 2) / 2; }

TEST(Stages, ChebyshevTakesEnoughOfThem) {
  for (const auto& [lambda, stages] : {std::pair{-2.5, 3}, {-10.3, 5}, {-64.9, 11}}) {
    Simulation sim({linear(Real(lambda))}, {1});
    takeOneStsStepAStep(sim, "RKC2", Real(-lambda));
    ASSERT_OK(sim.evolve(1));
    EXPECT_EQ(sim.get(ExtSTSStepper_GetMaxNumStages), stages);
    EXPECT_EQ(sim.get(ExtSTSStepper_GetNumRhsEvals), stages + 1);  // and one at the end
    EXPECT_LE(std::abs(sim.first()), 1);
  }
}

TEST(Stages, GiveTheLegendrePolynomialOnEveryKernel) {
  for (const char* kernel : {"auto", "nvector"}) {
    for (const int s : {2, 3, 4, 20, 200, 2000}) {
      if (kSingle && s > 20) continue;
      const long double x = -0.7L;  // the polynomial's argument, 1 + z w1
      Simulation sim({linear(Real((x - 1) * legendreBound(s) / 2))}, {1});
      takeOneStsStepAStep(sim, "RKL2", legendreBound(s) * Real(0.9999));
      ASSERT_OK(ExtSTSStepper_SetKernelName(sim.stepper, kernel));
      ASSERT_OK(sim.evolve(1));
      ASSERT_EQ(sim.get(ExtSTSStepper_GetMaxNumStages), s);
      const long double b = legendreBound(s) / (s * (s + 1.0L));
      EXPECT_NEAR(sim.first(), 1 - b + b * std::legendrel(s, x), 10 * s * s * kEps) << s;
    }
  }
}

TEST(Stages, HaveTheRightTimes) {
  for (const std::string& method : methodNames()) {
    for (int s = 2; s <= (hasLowCap(method) ? 6 : 50); s++) {
      Simulation sim({pointwise([](Real t, Real /*y*/) { return 2 * t; })}, {0});
      takeOneStsStepAStep(sim, method, legendreBound(s));
      ASSERT_OK(sim.evolve(1));
      EXPECT_NEAR(sim.first(), 1, 10 * s * s * kEps) << method << ' ' << s;
    }
    const auto error = [&](Real h) {
      Simulation sim({pointwise([](Real t, Real /*y*/) { return std::cos(t); })}, {0});
      takeOneStsStepAStep(sim, method, 20 / h);
      ExtSTS_SetFixedStep(sim.mem, h);
      EXPECT_OK(sim.evolve(1));
      return std::abs(sim.first() - std::sin(Real(1)));
    };
    const Real step = byPrecision(0.25, 0.5);  // so that rounding stays well below the errors
    EXPECT_NEAR(std::log2(error(step) / error(step / 2)), orderOf(method), 0.15) << method;
  }
}

TEST(StageCap, IsReachedButNotPassed) {
  for (const Real lambda : {Real(-53.9), Real(-54.1)}) {
    Simulation sim({linear(lambda)}, {1});
    takeOneStsStepAStep(sim, "RKL2", -lambda);
    ASSERT_OK(ExtSTSStepper_SetMaxStages(sim.stepper, 10));
    stderrOf([&] { EXPECT_EQ(sim.evolve(1), lambda > -54 ? ARK_SUCCESS : ARK_INNERSTEP_FAIL); });
    EXPECT_EQ(sim.get(ExtSTSStepper_GetMaxNumStages), lambda > -54 ? 10 : 0);
  }
}

TEST(StageCap, ShortensAdaptiveSteps) {
  Simulation sim({heat::diffusion}, heat::exact(0));
  ASSERT_OK(ExtSTSStepper_SetMaxStages(sim.stepper, 5));
  ASSERT_OK(sim.evolve(1));
  EXPECT_LT(relativeRms(sim.values(), heat::exact(1)), 1e-4);
  EXPECT_EQ(sim.get(ExtSTSStepper_GetMaxNumStages), 5);
  EXPECT_EQ(sim.get(ExtSTS_GetNumStepSolveFails), 0);
}

TEST(StageCap, AtFixedStepsNamesAStepThatWorks) {
  Simulation sim({heat::diffusion}, heat::exact(0));
  ASSERT_OK(ExtSTSStepper_SetMaxStages(sim.stepper, 5));
  ASSERT_OK(ExtSTSStepper_SetSpectralRadius(sim.stepper, heat::radius()));
  ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, Real(0.1)));
  const std::string text = stderrOf([&] { EXPECT_EQ(sim.evolve(1), ARK_INNERSTEP_FAIL); });
  EXPECT_TRUE(mentions(text, "cap of 5 stages"));
  EXPECT_EQ(sim.values(), heat::exact(0));

  const double largest = std::stod(text.substr(text.find("h = ") + 4));
  EXPECT_NEAR(largest * (2 - std::sqrt(2)) * 1.01 * heat::radius(), legendreBound(5), 0.02);
  ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, Real(largest)));
  ASSERT_OK(sim.evolve(Real(0.1)));
  EXPECT_LT(relativeRms(sim.values(), heat::exact(Real(0.1))), 1e-4);
}

// The real form of lambda = -100 + 5i.
int spiral(Real /*t*/, const Real* y, Real* f, sunindextype /*n*/) {
  f[0] = -100 * y[0] - 5 * y[1];
  f[1] = 5 * y[0] - 100 * y[1];
  return 0;
}

TEST(Radius, AComplexEigenvalueNeverGrows) {
  const auto eigenvalue = [](Real, N_Vector, N_Vector, Real* real, Real* imaginary, void*, N_Vector,
                             N_Vector, N_Vector) {
    *real = -100;
    *imaginary = 5;
    return 0;
  };
  for (const std::string& method : methodNames()) {
    if (hasLowCap(method)) continue;
    Simulation sim({spiral}, {1, 0});
    takeOneStsStepAStep(sim, method, 0);
    ASSERT_OK(ExtSTSStepper_SetDomEigFn(sim.stepper, eigenvalue));
    int code = 0;
    const std::string text = stderrOf([&] { code = sim.evolve(1); });
    EXPECT_TRUE(code == ARK_SUCCESS || mentions(text, "complex eigenvalue")) << method;
    EXPECT_LE(std::hypot(sim.values()[0], sim.values()[1]), 1) << method;

    ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, 0));
    ASSERT_OK(sim.evolve(100));
    EXPECT_LT(std::hypot(sim.values()[0], sim.values()[1]), 1e-7) << method;
  }
}

TEST(Radius, TheCallbackSeesTheCurrentStateAndItsFd) {
  static Values seen;
  seen.clear();
  Simulation sim({pointwise([](Real /*t*/, Real y) { return -y * y * y; })}, {10});
  ExtSTSStepper_SetDomEigFn(sim.stepper, [](Real, N_Vector y, N_Vector f, Real* real,
                                            Real* imaginary, void*, N_Vector, N_Vector, N_Vector) {
    const Real u = valuesOf(y)[0];
    seen.push_back(u);
    EXPECT_EQ(valuesOf(f)[0], -u * u * u);
    *real = -3 * u * u;
    *imaginary = 0;
    return 0;
  });
  N_VConst(0, sim.y);
  ASSERT_OK(sim.evolve(1));
  EXPECT_EQ(seen.at(0), 10);
  EXPECT_NEAR(sim.first(), 10 / std::sqrt(201), 1e-3);
}

TEST(Radius, TheEstimateIgnoresTheForcing) {
  Simulation sim({linear(-1000), pointwise([](Real, Real) { return Real(1e6); })}, {1});
  ASSERT_OK(sim.evolve(1));
  EXPECT_NEAR(sim.get(ExtSTSStepper_GetSpectralRadius), 1000, 10);
  EXPECT_NEAR(sim.first(), 1000, 1);
}

TEST(Radius, TheEstimateIsCloseCheapAndCounted) {
  long calls = 0;
  Simulation sim({[&](Real t, const Real* y, Real* f, sunindextype n) {
                   calls++;
                   return heat::diffusion(t, y, f, n);
                 }},
                 heat::exact(0));
  ASSERT_OK(sim.evolve(Real(1e-4)));  // from a state that is itself the slowest mode
  EXPECT_NEAR(sim.get(ExtSTSStepper_GetSpectralRadius) / heat::radius(), 0.97, 0.031);
  ASSERT_OK(sim.evolve(5));
  EXPECT_EQ(sim.get(ExtSTSStepper_GetNumRhsEvals), calls);
  EXPECT_GT(sim.get(ExtSTSStepper_GetNumRadiusUpdates), 1);
  EXPECT_GT(sim.get(ExtSTSStepper_GetNumRadiusRhsEvals), 0);
  EXPECT_LT(sim.get(ExtSTSStepper_GetNumRadiusRhsEvals), calls / 20);
}

TEST(Radius, IsRenewedByResetAndResize) {
  Real factor = 1;
  Simulation sim({[&](Real /*t*/, const Real* y, Real* f, sunindextype n) {
                   for (sunindextype i = 0; i < n; i++) f[i] = -100 * factor * Real(n) * y[i];
                   return 0;
                 }},
                 Values(2, 1));
  ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, Real(0.1)));
  const auto radiusOfNextStep = [&] {
    EXPECT_OK(sim.evolve(100, ARK_ONE_STEP));
    EXPECT_LE(N_VMaxNorm(sim.y), 1);
    return sim.get(ExtSTSStepper_GetSpectralRadius);
  };
  EXPECT_NEAR(radiusOfNextStep(), 200, 1);
  sim.y = serial(Values(20, 1), sim.ctx);
  ASSERT_OK(ExtSTS_Resize(sim.mem, sim.t, sim.y));
  EXPECT_NEAR(radiusOfNextStep(), 2000, 10);
  factor = Real(0.1);
  ASSERT_OK(ExtSTS_Reset(sim.mem, sim.t, sim.y));
  EXPECT_NEAR(radiusOfNextStep(), 200, 1);
}

}  // namespace
