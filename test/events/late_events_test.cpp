// Terms that change late in a long step, against closed forms.
#include "test/support/line.hpp"

using namespace support;

namespace {

using LateEvents = NeedsDouble;

Term after(Real start, const Term& term) {
  return scaled([start](Real t) { return t > start ? 1 : 0; }, term);
}

TEST_F(LateEvents, DiffusionThatIsSwitchedOnIsSeen) {
  EXPECT_NEAR(highest(sine(std::exp(-sineDecay() / 5))), 0.820502, 1e-6);
  for (const Real start : {0.8, 0.37, 0.9, 0.99, 0.999}) {
    for (const Real rtol : {1e-2, 1e-4, 1e-6}) {
      Simulation sim({after(start, heat::diffusion)}, sine());
      ASSERT_OK(ExtSTS_SetTolerances(sim.mem, rtol, kDefaultAtol));
      ASSERT_EQ(sim.evolveToStop(1), ARK_TSTOP_RETURN);
      EXPECT_LE(tolerancesOff(sim.values(), sine(std::exp(-sineDecay() * (1 - start))), rtol), 20)
          << "from " << start << " at rtol " << rtol;
    }
  }
}

TEST_F(LateEvents, ASmoothRampOfDiffusionIsSeen) {
  for (const Real middle : {0.9, 0.83, 0.97, 1.0}) {
    for (const Real width : {0.02, 0.004}) {
      const auto ramp = [=](Real t) { return (1 + std::tanh((t - middle) / width)) / 2; };
      const auto area = [=](Real t) {
        return (t + width * std::log(std::cosh((t - middle) / width))) / 2;
      };
      Simulation sim({scaled(ramp, heat::diffusion)}, sine());
      ASSERT_EQ(sim.evolveToStop(1), ARK_TSTOP_RETURN);
      EXPECT_LE(tolerancesOff(sim.values(), sine(std::exp(sineDecay() * (area(0) - area(1))))), 10)
          << middle << ", width " << width;
    }
  }
}

// Users choose round numbers, for their ramps as for their steps.
TEST_F(LateEvents, ARampInTheVeryMiddleOfAStepIsSeen) {
  for (const auto term : kEveryTerm) {
    for (const Real middle : {0.05, 0.15, 0.25, 0.75}) {
      const auto ramp = [=](Real t) { return (1 + std::tanh((t - middle) * 1000)) / 2; };
      Simulation sim(adding({linear(0)}, term, scaled(ramp, linear(-1))), {1});
      ASSERT_OK(ExtSTS_SetInitStep(sim.mem, 0.1));
      ASSERT_OK(ExtSTS_SetMaxStep(sim.mem, 0.1));
      ASSERT_EQ(sim.evolveToStop(1), ARK_TSTOP_RETURN);
      EXPECT_LE(tolerancesOff(sim.values(), {std::exp(middle - 1)}), 10)
          << nameOf(term) << " at " << middle;
    }
  }
}

// y = 1 + t up to the level, and then relaxes towards level + 1/5. From 1.9 it ends at 1.978694.
TEST_F(LateEvents, AThresholdOnTheStateIsSeenInEveryTerm) {
  for (const auto term : kEveryTerm) {
    for (const Real level : {1.9, 1.5, 1.8, 1.96}) {
      const Term drain = pointwise([=](Real, Real y) { return -5 * std::max(y - level, Real(0)); });
      Simulation sim(adding({linear(0), source({1})}, term, drain), {1});
      ASSERT_EQ(sim.evolveToStop(1), ARK_TSTOP_RETURN);
      EXPECT_LE(tolerancesOff(sim.values(), {level + (1 - std::exp(-5 * (2 - level))) / 5}), 10)
          << nameOf(term) << " from " << level;
    }
  }
}

// In a long step the drain throws the later stages back under the level, so both ends look calm.
TEST_F(LateEvents, AThresholdThatOnlyAnInnerStageCrossesIsSeen) {
  const Term rate = pointwise([](Real, Real y) { return 1 - 6 * std::max(y - 2, Real(0)); });
  for (const char* table : {"EXTSTS_GIRALDO", "EXTSTS_SSP32", "EXTSTS_MIDPOINT", "EXTSTS_ERK43",
                            "ARKODE_IMEX_MRI_GARK_ARS222", "ARKODE_MRI_GARK_RALSTON2"}) {
    for (const Real h : {2, 3, 8}) {
      Simulation sim({linear(0), rate}, {1.5});
      ASSERT_OK(ExtSTS_SetTableName(sim.mem, table));
      ASSERT_OK(ExtSTS_SetInitStep(sim.mem, h));
      ASSERT_EQ(sim.evolveToStop(h), ARK_TSTOP_RETURN);
      EXPECT_LE(tolerancesOff(sim.values(), {2 + (1 - std::exp(3 - 6 * h)) / 6}), 20)
          << table << ", h " << h;
    }
  }
}

// From 0.9 the peak is 0.095176.
TEST_F(LateEvents, ASourceIsSeenByTablesThatEndOnAnStsStep) {
  const std::pair<const char*, Term Terms::*> cases[] = {
      {"EXTSTS_ERK43", &Terms::fe},
      {"EXTSTS_MIDPOINT", &Terms::fe},
      {"ARKODE_MRI_GARK_RALSTON2", &Terms::fe},
      {"ARKODE_IMEX_MRI_GARK_ARS222", &Terms::fe},
      {"ARKODE_IMEX_MRI_GARK_ARS222", &Terms::fi}};
  for (const auto& [table, term] : cases) {
    for (const Real start : {0.9, 0.7, 0.995}) {
      Simulation sim(adding({heat::diffusion}, term, after(start, source(sine()))), sine(0));
      ASSERT_OK(ExtSTS_SetTableName(sim.mem, table));
      ASSERT_EQ(sim.evolveToStop(1), ARK_TSTOP_RETURN) << table << " from " << start;
      const Real height = (1 - std::exp(-sineDecay() * (1 - start))) / sineDecay();
      EXPECT_LE(tolerancesOff(sim.values(), sine(height)), 20) << table << " from " << start;
    }
  }
}

// An estimate of h (f1 - f0) would overstate the short waves by h rho, and tie h to the mesh.
TEST_F(LateEvents, WatchingForThemDoesNotShortenStepsOnFinerMeshes) {
  const auto attempts = [](int n) {
    Values y0 = sine(1, n);
    for (int i = 0; i < n; i++) y0[i] *= 1 + Real(i % 2 ? 1e-6 : -1e-6);
    Simulation sim({heat::diffusion}, y0);
    EXPECT_EQ(sim.evolveToStop(1), ARK_TSTOP_RETURN);
    EXPECT_LE(tolerancesOff(sim.values(), heat::exact(1, n)), 10);
    return sim.get(ExtSTS_GetNumStepAttempts);
  };
  EXPECT_LE(attempts(400), 2 * attempts(12));
}

// At rates near 2.5 and 4.1, Giraldo's estimate of the first step passes through zero.
TEST_F(LateEvents, AJumpInARateIsSeenWhereTheEmbeddingMissesIt) {
  for (const char* table : {"EXTSTS_GIRALDO", "EXTSTS_IMEX43"}) {
    for (int i = 100; i <= 600; i++) {
      const Real rate = Real(i) / 100;
      const Term decay = scaled([=](Real t) { return t > 0.485 ? rate : 0; }, linear(-1));
      Simulation sim({linear(0), {}, decay}, {1});
      ASSERT_FALSE(ExtSTS_SetTableName(sim.mem, table) || ExtSTS_SetBlockSize(sim.mem, 1) ||
                   ExtSTS_SetTolerances(sim.mem, 1e-3, 1e-5) || ExtSTS_SetInitStep(sim.mem, 1));
      ASSERT_GE(sim.evolveToStop(1), 0);
      EXPECT_LE(tolerancesOff(sim.values(), {std::exp(-rate * Real(0.515))}, 1e-3, 1e-5), 20)
          << table << " at a rate of " << rate;
    }
  }
}

}  // namespace
