// Inequality constraints, at the ends of steps and between them.
#include "test/hooks/program.hpp"

namespace hooks {
namespace {

using Constraints = NeedsDouble;

// Uptake that saturates, and so goes on below u = -1e-4. sign = -1 mirrors the problem in u.
Terms uptake(Term Terms::*term, Real rate, Real sign) {
  const Term sink = pointwise([=](Real, Real u) { return -rate * u / (Real(1e-4) + sign * u); });
  return adding({diffusion(0.1, sign, sign)}, term, sink);
}

void constrain(const Simulation& sim, const Values& kinds) {
  ASSERT_OK(ExtSTS_SetConstraints(sim.mem, serial(kinds, sim.ctx)));
}

void starve(Term Terms::*term, Real rate, Real kind, Real rtol, int block_size, Values exact) {
  SCOPED_TRACE(testing::Message() << nameOf(term) << ", rate " << rate << ", constraint " << kind
                                  << ", rtol " << rtol << ", blocks " << block_size);
  const Real sign = kind > 0 ? 1 : -1, atol = 1e-6;
  Simulation sim(uptake(term, rate, sign), Values(kLinePoints, sign));
  ASSERT_OK(ExtSTS_SetTolerances(sim.mem, rtol, atol));
  ASSERT_OK(ExtSTS_SetBlockSize(sim.mem, block_size));
  constrain(sim, Values(kLinePoints, kind));
  Real least = INFINITY;
  for (int i = 1; i <= 500; i++) {
    ASSERT_OK(sim.evolve(Real(i) / 1000));
    for (const Real u : sim.values()) least = std::min(least, sign * u);
  }
  EXPECT_TRUE(std::abs(kind) == 2 ? least > 0 : least >= 0) << least;
  for (Real& u : exact) u *= sign;
  EXPECT_LE(tolerancesOff(sim.values(), exact, rtol, atol), 10);
}

TEST_F(Constraints, KeepASaturatingUptakeFromGoingNegative) {
  for (const Real rate : {5, 3}) {
    const Values exact =
        reference(uptake(&Terms::fi, rate, 1), Values(kLinePoints, 1), {0, 0.5}, 1e-9);
    for (const int block_size : {0, 1}) starve(&Terms::fi, rate, 1, 1e-3, block_size, exact);
    starve(&Terms::fi, rate, rate == 5 ? -1 : 2, 1e-2, 1, exact);
    starve(&Terms::fd, rate, rate == 5 ? 1 : -2, 1e-3, 0, exact);
  }
}

// Far below atol the steps are long, and a quadratic through them dips under zero.
TEST_F(Constraints, HoldInTheDenseOutputAndForTheirOwnUnknownsOnly) {
  const Term decayAndFall = [](Real, const Real* y, Real* f, sunindextype) {
    return f[0] = -30 * y[0], f[1] = -30 * y[1], f[2] = -1, 0;
  };
  for (const auto term : kEveryTerm) {
    for (const Real kind : {1, 2}) {
      SCOPED_TRACE(testing::Message() << nameOf(term) << ", constraint " << kind);
      Simulation sim(adding({linear(0)}, term, decayAndFall), {1, -1, 0.5});
      ASSERT_OK(ExtSTS_SetTolerances(sim.mem, 1e-2, 1e-2));
      constrain(sim, {kind, -kind, 0});
      Real least = INFINITY;
      for (Real start = 0; start < 1; start = sim.t) {
        ASSERT_OK(sim.evolve(1, ARK_ONE_STEP));
        for (int i = 0; i <= 16; i++) {
          const Real t = start + (sim.t - start) * Real(i) / 16;
          const Values y = denseOutput(sim, t);
          least = std::min({least, y[0], -y[1]});
          EXPECT_LT(maxDifference(y, {std::exp(-30 * t), -std::exp(-30 * t), Real(0.5) - t}), 0.1);
        }
      }
      EXPECT_TRUE(kind == 2 ? least > 0 : least >= 0) << least;
    }
  }
}

TEST_F(Constraints, ThatNeverBindChangeNothing) {
  Simulation free(balanced(), sine()), bound(balanced(), sine());
  constrain(bound, Values(kLinePoints, 2));
  for (Simulation* sim : {&free, &bound}) ASSERT_OK(sim->evolve(1));
  EXPECT_LT(maxDifference(bound.values(), free.values()), 1e-12);
  EXPECT_EQ(Counts(bound.mem).fd, Counts(free.mem).fd);
}

TEST_F(Constraints, ThatTheSolutionBreaksEndInAnErrorUntilRemoved) {
  for (const Real h : {0.0, 0.03}) {
    Simulation sim({linear(0), source({-1})}, {0.5});
    ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, h));
    constrain(sim, {1});
    EXPECT_TRUE(mentions(stderrOf([&] { EXPECT_EQ(sim.evolve(1), ARK_CONSTR_FAIL); }), "onstrain"));
    EXPECT_GE(sim.first(), 0);
    EXPECT_NEAR(sim.t, 0.5, h + 1e-3);
    EXPECT_LT(sim.get(ExtSTS_GetNumStepAttempts), 1000);
    ASSERT_OK(ExtSTS_SetConstraints(sim.mem, nullptr));
    ASSERT_OK(sim.evolve(1));
    EXPECT_NEAR(sim.first(), -0.5, 20 * kDefaultAtol);  // steps may be clipped to the bound by atol
  }
}

TEST_F(Constraints, AreCheckedAgainstTheirFormAndTheStart) {
  const auto refused = [](const std::function<int()>& call) {
    return mentions(stderrOf([&] { EXPECT_EQ(call(), ARK_ILL_INPUT); }), "onstrain");
  };
  Simulation sim({linear(-1)}, {1, 0});
  for (const Values& bad : {Values{1, 3}, Values{0.5, 0}, Values{NAN, 0}, Values{1, 1, 1}}) {
    EXPECT_TRUE(refused([&] { return ExtSTS_SetConstraints(sim.mem, serial(bad, sim.ctx)); }))
        << bad[0] << ", " << bad[1];
  }
  for (const Values& broken : {Values{-1, 0}, Values{1, 2}}) {
    constrain(sim, broken);
    EXPECT_TRUE(refused([&] { return sim.evolve(1); }));
  }
  constrain(sim, {2, 1});
  ASSERT_OK(sim.evolve(1));

  sim.y = serial({1, 1, 1}, sim.ctx);
  ASSERT_OK(ExtSTS_Resize(sim.mem, 1, sim.y));
  EXPECT_TRUE(refused([&] { return sim.evolve(2); }));
  constrain(sim, {0, 0, 0});
  ASSERT_OK(sim.evolve(2));
  EXPECT_NEAR(sim.first(), std::exp(-1), 10 * kDefaultRtol);
}

}  // namespace
}  // namespace hooks
