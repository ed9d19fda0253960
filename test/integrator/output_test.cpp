// What ExtSTS_Evolve returns: dense output, stop times, single steps and roots.
#include "test/support/fixtures.hpp"

using namespace support;

namespace {

// All three terms, and y = exp(-t).
Terms decay() { return {linear(-0.5), linear(-0.25), linear(-0.25)}; }

// y = cos t + 2 solves it, with the work shared among the terms.
Terms wave() {
  return {pointwise([](Real t, Real y) { return -5 * (y - std::cos(t) - 2); }),
          pointwise([](Real t, Real /*y*/) { return -std::sin(t); })};
}

Terms heatWithReaction() {
  return {heat::diffusion, linear(Real(0.3)), pointwise([](Real, Real y) { return -50 * y * y; })};
}

TEST(Output, FixedStepsIgnoreOutputTimesAndTheOutputVector) {
  const auto solve = [](int outputs, int block_size) {
    Simulation sim(heatWithReaction(), heat::exact(0));
    EXPECT_OK(ExtSTS_SetBlockSize(sim.mem, block_size));
    EXPECT_OK(ExtSTS_SetFixedStep(sim.mem, Real(0.01L)));
    for (int i = 1; i <= outputs; i++) {
      N_VConst(i % 2 ? 7 : NAN, sim.y);
      EXPECT_OK(sim.evolve(Real(0.2L) * Real(i) / Real(outputs)));
    }
    EXPECT_EQ(sim.get(ExtSTS_GetNumSteps), 20);
    return sim.values();
  };
  for (const int block_size : {0, 1}) {
    for (const int outputs : {3, 20, 97}) {
      EXPECT_LE(maxDifference(solve(outputs, block_size), solve(1, block_size)), 10 * kEps);
    }
  }
}

TEST(Output, BetweenStepsIsAsAccurateAsAtTheirEnds) {
  SKIP_IN_SINGLE_PRECISION();
  Simulation sim({heat::diffusion}, heat::exact(0));
  ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, Real(0.01)));
  const auto errorAt = [&](Real t) {
    EXPECT_OK(sim.evolve(t));
    EXPECT_EQ(sim.t, t);
    return maxDifference(sim.values(), heat::exact(t));
  };
  const Real in_first_step = errorAt(Real(0.0025));
  const Real between = errorAt(Real(0.105));
  const Real at_end = errorAt(Real(0.11));
  EXPECT_LT(between, 1.5 * at_end);
  EXPECT_LT(in_first_step, at_end);
}

TEST(Output, IsExactForAQuadraticFromTheFirstStepOn) {
  Simulation sim({pointwise([](Real t, Real /*y*/) { return 2 * t; })}, {0});
  ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, 1));
  for (const Real t : {Real(0.3), Real(1.3), Real(2.9)}) {
    ASSERT_OK(sim.evolve(t));
    const Real derivatives[] = {t * t, 2 * t, 2};
    for (int k = 0; k < 3; k++) {
      ASSERT_OK(ExtSTS_GetDky(sim.mem, t, k, sim.y));
      EXPECT_NEAR(sim.first(), derivatives[k], 200 * kEps) << t << ' ' << k;
    }
  }
}

TEST(Output, DoesNotReachAcrossAStop) {
  Real slope = 1;
  Simulation sim({linear(0), pointwise([&](Real, Real) { return slope; })}, {0});
  ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, 0.5));
  ASSERT_EQ(sim.evolveToStop(1), ARK_TSTOP_RETURN);
  slope = -1;
  ASSERT_OK(sim.evolve(Real(1.2)));
  EXPECT_NEAR(sim.first(), 0.8, 20 * kEps);
}

TEST(Output, AtTheInitialTimeIsTheInitialState) {
  Simulation sim(decay(), {1}, 2);
  N_VConst(7, sim.y);
  ASSERT_OK(sim.evolve(2));
  EXPECT_EQ(sim.first(), 1);
  EXPECT_EQ(sim.get(ExtSTS_GetNumSteps), 0);
}

TEST(StopTime, IsHitExactlyAndNeverPassed) {
  for (const Real fixed : {Real(0), Real(0.07)}) {
    for (const Real sign : {Real(1), Real(-1)}) {
      Real farthest = 0;
      const Term watched = pointwise([&](Real t, Real y) {
        farthest = std::max(farthest, sign * t);
        return -y / 3;
      });
      Simulation sim({watched, watched, watched}, {1});
      ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, fixed));
      for (const Real stop : {Real(0.1), Real(0.3), Real(0.3001), Real(1.1)}) {
        ASSERT_OK(ExtSTS_SetStopTime(sim.mem, sign * stop));
        ASSERT_EQ(sim.evolve(sign * 5), ARK_TSTOP_RETURN);
        EXPECT_EQ(sim.t, sign * stop);
        EXPECT_LE(farthest, stop);
        EXPECT_NEAR(sim.first() / std::exp(-sim.t), 1, 5e-4);
      }
      ASSERT_OK(sim.evolve(sign * 2));  // the stop is cleared once it is returned
    }
  }
}

TEST(StopTime, CanBeCleared) {
  Simulation sim(decay(), {1});
  ASSERT_OK(ExtSTS_SetStopTime(sim.mem, 0.5));
  ASSERT_OK(ExtSTS_ClearStopTime(sim.mem));
  ASSERT_OK(sim.evolve(1));
  EXPECT_NEAR(sim.first(), 0.36788, 1e-4);
}

TEST(OneStep, ReturnsEachStepWithinTheBounds) {
  Simulation sim(decay(), {1});
  ASSERT_OK(ExtSTS_SetMinStep(sim.mem, Real(0.001)));
  ASSERT_OK(ExtSTS_SetMaxStep(sim.mem, Real(0.01)));
  ASSERT_OK(ExtSTS_SetInitStep(sim.mem, Real(0.002)));
  for (long step = 1; step <= 20; step++) {
    const Real before = sim.t;
    ASSERT_OK(sim.evolve(1, ARK_ONE_STEP));
    EXPECT_EQ(sim.get(ExtSTS_GetNumSteps), step);
    EXPECT_EQ(sim.get(ExtSTS_GetCurrentTime), sim.t);
    EXPECT_EQ(sim.get(ExtSTS_GetLastStep), sim.t - before);
    EXPECT_NEAR(sim.t - before, step == 1 ? 0.002 : 0.01, 4 * kEps);
    EXPECT_NEAR(sim.first(), std::exp(-sim.t), 1e-5);
  }
}

TEST(Direction, TurnsRoundAfterAReset) {
  Simulation sim(decay(), {1});
  ASSERT_OK(sim.evolve(1));
  EXPECT_TRUE(mentions(stderrOf([&] { EXPECT_EQ(sim.evolve(0), ARK_ILL_INPUT); }), "ExtSTS_Reset"));
  ASSERT_OK(ExtSTS_Reset(sim.mem, sim.t, sim.y));
  ASSERT_OK(sim.evolve(0));
  EXPECT_NEAR(sim.first(), 1, 1e-3);
  EXPECT_LT(sim.get(ExtSTS_GetCurrentStep), 0);
}

// Zero at the odd multiples of pi / 2, at t = 0 and 1, and always.
int events(Real t, N_Vector y, Real* g, void* /*data*/) {
  g[0] = valuesOf(y)[0] - 2;
  g[1] = t * (t - 1);
  g[2] = 0;
  return 0;
}

TEST(Roots, ComeInOrderAmongTheOutputs) {
  const struct {
    Real t;
    std::vector<int> found;
  } expected[] = {{1, {0, 1, 0}}, {kPi / 2, {-1, 0, 0}}, {3 * kPi / 2, {1, 0, 0}}};
  for (const int task : {ARK_NORMAL, ARK_ONE_STEP}) {
    Simulation sim(wave(), {3});
    ASSERT_OK(ExtSTS_RootInit(sim.mem, 3, events));
    size_t roots = 0;
    for (Real tout = Real(0.013); sim.t < 5;) {
      const Real before = sim.t;
      const int code = sim.evolve(tout, task);
      ASSERT_GE(code, 0);
      ASSERT_GE(sim.t, before);
      EXPECT_NEAR(sim.first(), std::cos(sim.t) + 2, 1e-3);
      if (code == ARK_SUCCESS) tout += Real(0.013);
      if (code != ARK_ROOT_RETURN) continue;
      ASSERT_LT(roots, 3U);
      std::vector<int> found(3);
      ASSERT_OK(ExtSTS_GetRootInfo(sim.mem, found.data()));
      EXPECT_EQ(found, expected[roots].found);
      EXPECT_NEAR(sim.t, expected[roots].t, roots == 0 ? 100 * kEps : 1e-3);
      roots++;
    }
    EXPECT_EQ(roots, 3U);
  }
}

TEST(Roots, ObeyTheirDirectionsAndLeaveTheSolutionAlone) {
  Simulation plain(wave(), {3});
  ASSERT_OK(plain.evolve(5));
  Simulation sim(wave(), {3});
  const int directions[] = {1, -1, 0};
  ASSERT_OK(ExtSTS_RootInit(sim.mem, 3, events));
  ASSERT_OK(ExtSTS_SetRootDirection(sim.mem, directions));
  ASSERT_EQ(sim.evolve(5), ARK_ROOT_RETURN);
  EXPECT_NEAR(sim.t, 3 * kPi / 2, 1e-3);
  ASSERT_OK(sim.evolve(5));
  EXPECT_EQ(sim.first(), plain.first());
}

TEST(Roots, AreFoundBackwardsInTheFirstStepFromAZero) {
  Simulation sim(decay(), {1}, 1);
  ASSERT_OK(ExtSTS_RootInit(sim.mem, 3, events));
  ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, Real(1.1)));
  ASSERT_EQ(sim.evolve(-1), ARK_ROOT_RETURN);
  EXPECT_NEAR(sim.t, 1 - std::log(2), 0.05);
  ASSERT_EQ(sim.evolve(-1), ARK_ROOT_RETURN);
  EXPECT_NEAR(sim.t, 0, 100 * kEps);
}

}  // namespace
