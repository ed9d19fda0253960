// Runs that start within a tolerance of a steady state.
#include "test/choice/choosing.hpp"

namespace {

using namespace support;

class NearRest : public NeedsDouble {};

Term insulated(Real d) { return diffusion(d, kInsulated, kInsulated); }

// Schnakenberg's kinetics, which only diffusion makes unstable. A third species relaxes to u^2.
Terms turing(Real relaxation) {
  const Term kinetics = [relaxation](Real /*t*/, const Real* y, Real* f, sunindextype n) {
    for (sunindextype i = 0; i < n; i += 3) {
      const Real u = y[i], v = y[i + 1], w = y[i + 2];
      const Real conversion = (relaxation > 0 ? w : u * u) * v;
      f[i] = 100 * (Real(0.1305) - u + conversion);
      f[i + 1] = 100 * (Real(0.7695) - conversion);
      f[i + 2] = relaxation * (u * u - w);
    }
    return 0;
  };
  return {bySpecies({insulated(0.05), insulated(1), insulated(0.05)}), {}, kinetics};
}

Values seededTuringState() {
  Values y;
  for (const Real seed : sampled([](Real x) { return 2e-4 * std::exp(-100 * x * x); }))
    y.insert(y.end(), {Real(0.9) + seed, Real(0.95), Real(0.81)});
  return y;
}

TEST_F(NearRest, ATuringPatternGrowsFromASeedBelowTheTolerance) {
  for (const Real relaxation : {0.0, 1e5}) {
    const Values exact = reference(turing(relaxation), seededTuringState(), {0, 0.6});
    ASSERT_GT(relativeRms(seededTuringState(), exact), 0.2);
    for (const Real rtol : {1e-2, 1e-3, 1e-4}) {
      Choosing run(turing(relaxation), seededTuringState());
      ASSERT_OK(ExtSTS_SetBlockSize(run.mem, 3));
      ASSERT_OK(ExtSTS_SetTolerances(run.mem, rtol, rtol / 100));
      ASSERT_OK(run.evolve(1e4, ARK_ONE_STEP));  // so far off that it does not bound the first step
      ASSERT_OK(run.evolve(0.6));
      EXPECT_LT(relativeRms(run.values(), exact), 0.03) << relaxation << ", " << rtol;
    }
  }
}

// Diffusion and a mild reaction nearly cancel in the growing mode, so a few parted steps spoil it.
TEST_F(NearRest, ATuringPatternIsNotSpoiltBySplitting) {
  Choosing run(turing(0), seededTuringState());
  ASSERT_OK(ExtSTS_SetBlockSize(run.mem, 3));
  ASSERT_OK(run.evolve(0.6));
  const Values exact = reference(turing(0), seededTuringState(), {0, 0.6});
  EXPECT_LT(relativeRms(run.values(), exact), 5 * kDefaultRtol);
}

TEST_F(NearRest, ATighterToleranceGivesABetterPattern) {
  const Values exact = reference(turing(1e5), seededTuringState(), {0, 0.6});
  const auto errorAt = [&](Real rtol) {
    Choosing run(turing(1e5), seededTuringState());
    EXPECT_OK(ExtSTS_SetBlockSize(run.mem, 3));
    EXPECT_OK(ExtSTS_SetTolerances(run.mem, rtol, rtol / 100));
    EXPECT_OK(run.evolve(0.6));
    return relativeRms(run.values(), exact);
  };
  EXPECT_LT(10 * errorAt(1e-6), errorAt(1e-4));
}

TEST_F(NearRest, ASeedGrowsAtItsRateInAnyTerm) {
  const Term logistic = pointwise([](Real /*t*/, Real y) { return 40 * (y - 1) * (2 - y); });
  const Real seed = 1e-5, grown = seed * std::exp(Real(12));
  for (const auto where : kEveryTerm) {
    Choosing run(adding({insulated(1)}, where, logistic), Values(kLinePoints, 1 + seed));
    ASSERT_OK(run.evolve(0.3));
    EXPECT_NEAR(run.first(), 1 + grown / (1 - seed + grown), 0.01) << nameOf(where);
  }
}

TEST_F(NearRest, ASteadyStateTakesFewSteps) {
  Choosing run({insulated(1), {}, pointwise([](Real /*t*/, Real y) { return 1e6 * (2 - y * y); })},
               Values(kLinePoints, std::sqrt(Real(2))));
  ASSERT_OK(run.evolve(100));
  EXPECT_NEAR(run.first(), std::sqrt(Real(2)), 1e-8);
  EXPECT_LT(run.steps(), 20);
}

TEST_F(NearRest, TheMinimumStepNeedMeetOnlyTheUsersTolerance) {
  const Term switched_on = pointwise([](Real t, Real /*y*/) { return t > 0.5 ? 1 : 0; });
  Choosing run({insulated(1), switched_on}, Values(kLinePoints, 1));
  ASSERT_OK(ExtSTS_SetMinStep(run.mem, 2e-5));
  ASSERT_OK(run.evolve(1));
  EXPECT_NEAR(run.first(), 1.5, 10 * kDefaultRtol);
}

TEST_F(NearRest, NoiseBelowTheUsersToleranceCostsFewSteps) {
  const Term noise = pointwise([](Real t, Real /*y*/) { return 1e-4 * std::sin(1e9 * t); });
  Choosing run({insulated(1), noise}, Values(kLinePoints, 1));
  ASSERT_OK(run.evolve(1));
  EXPECT_NEAR(run.first(), 1, kDefaultRtol);
  EXPECT_LT(run.steps(), 200);
}

TEST_F(NearRest, AnOutflowBelowTheUsersToleranceDoesNotBreakAConstraint) {
  Choosing run({insulated(1), source(Values(kLinePoints, -1e-7))}, Values(kLinePoints, 0));
  ASSERT_OK(ExtSTS_SetConstraints(run.mem, serial(Values(kLinePoints, 1), run.ctx)));
  ASSERT_OK(run.evolve(1));
  EXPECT_EQ(lowest(run.values()), 0);
}

int evenWeights(N_Vector /*y*/, N_Vector weights, void* /*data*/) {
  N_VConst(1000, weights);
  return 0;
}

TEST_F(NearRest, TheWeightsThatACallbackReadsAreTheUsers) {
  Choosing run({insulated(1), linear(-1e-3)}, Values(kLinePoints, 1));
  ASSERT_OK(ExtSTS_SetWeightFn(run.mem, evenWeights));
  for (int step = 0; step < 2; step++) ASSERT_OK(run.evolve(1, ARK_ONE_STEP));
  const Vector weights = N_VClone(run.y);
  Values seen;
  run.terms.fe = [&](Real t, const Real* y, Real* f, sunindextype n) {
    EXPECT_OK(ExtSTS_GetErrWeights(run.mem, weights));
    seen.push_back(N_VMaxNorm(weights));
    return linear(-1e-3)(t, y, f, n);
  };
  ASSERT_OK(run.evolve(1, ARK_ONE_STEP));
  ASSERT_FALSE(seen.empty());
  EXPECT_NEAR(highest(seen), 1000, 1e-9);
}

}  // namespace
