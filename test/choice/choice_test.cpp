// What the defaults save, and when they leave the choice to the user.
#include <sunnonlinsol/sunnonlinsol_newton.h>

#include "test/choice/choosing.hpp"
#include "test/support/brusselator.hpp"

namespace {

using namespace support;

// Relaxes to 2 + sin 3t, which it follows exactly from there, whatever the rate.
Term relaxation(const std::function<Real(Real t)>& rate) {
  return pointwise(
      [rate](Real t, Real y) { return rate(t) * (2 + std::sin(3 * t) - y) + 3 * std::cos(3 * t); });
}

Terms stiffChemistry(const std::function<Real(Real t)>& rate) {
  return {diffusion(0.01, kInsulated, kInsulated), {}, relaxation(rate)};
}

// In its front, diffusion and reaction nearly cancel.
Terms bistable() {
  return {diffusion(1, kInsulated, kInsulated), {}, pointwise([](Real /*t*/, Real u) {
            return 800 * u * (1 - u) * (u - Real(0.45));
          })};
}

Values front() {
  return sampled([](Real x) { return 1 / (1 + std::exp(20 * (x - Real(0.3)))); }, 100);
}

class Defaults : public NeedsDouble {};

TEST_F(Defaults, TakeAFrontWithFewerCallsThanATable) {
  Choosing chosen(bistable(), front()), named(bistable(), front());
  ASSERT_OK(ExtSTS_SetTableName(named.mem, "EXTSTS_GIRALDO"));
  for (Choosing* run : {&chosen, &named}) ASSERT_OK(run->evolve(0.1));
  chosen.expectRight(front());
  EXPECT_LT(chosen.calls(), named.calls());
}

// Late in this run y'' passes near zero, and for a moment the reaction's part is the larger.
TEST_F(Defaults, DoNotTakeAnInflectionForAFront) {
  for (const Real rtol : {5e-5, 3e-5, 2e-5}) {
    const BrusselatorRun run({512, false, 0.5, 0.1, 1, 1e-2});
    run.useBlocks();
    run.solveWithin(rtol);
    long fd = 0, fe = 0, fi = 0;
    ASSERT_OK(ExtSTS_GetNumRhsEvals(run.mem, &fd, &fe, &fi));
    EXPECT_LT(8 * fi, fd) << rtol;
  }
}

Terms unsplit(const Terms& terms) {
  return {[terms](Real t, const Real* y, Real* f, sunindextype n) {
    Values reaction(n);
    terms.fd(t, y, f, n);
    terms.fi(t, y, reaction.data(), n);
    for (sunindextype i = 0; i < n; i++) f[i] += reaction[i];
    return 0;
  }};
}

TEST_F(Defaults, TakeThatFrontAtThirdOrderAtATightTolerance) {
  Choosing chosen(bistable(), front()), second_order(unsplit(bistable()), front());
  ASSERT_OK(ExtSTSStepper_SetMethodName(second_order.stepper, "ROCK2"));
  for (Choosing* run : {&chosen, &second_order}) {
    ASSERT_OK(ExtSTS_SetTolerances(run->mem, 1e-7, 1e-9));
    ASSERT_OK(run->evolve(0.1));
  }
  const Values exact = reference(bistable(), front(), {0, 0.1}, 1e-11);
  EXPECT_LT(5 * maxDifference(chosen.values(), exact), maxDifference(second_order.values(), exact));
  EXPECT_LT(chosen.statistic("fD evals"), second_order.statistic("fD evals"));
}

// This is why the defaults pay for RKC3's longer sums.
TEST_F(Defaults, HaveTheMoreAccurateThirdOrderMethodInAFront) {
  const Values exact = reference(bistable(), front(), {0, 0.03}, 1e-11);
  const auto errorOf = [&](const char* method) {
    Simulation run(unsplit(bistable()), front());
    EXPECT_OK(ExtSTSStepper_SetMethodName(run.stepper, method));
    EXPECT_OK(ExtSTS_SetFixedStep(run.mem, 1e-3));
    EXPECT_EQ(run.evolveToStop(0.03), ARK_TSTOP_RETURN);
    return maxDifference(run.values(), exact);
  };
  EXPECT_LT(10 * errorOf("RKC3"), errorOf("ROCK3"));
}

TEST_F(Defaults, DoAsWellAsRkl2BesideAMovingWallValue) {
  const Terms terms = {[](Real t, const Real* y, Real* f, sunindextype n) {
    return diffusion(1, 1 + std::sin(10 * t) / 2, kInsulated)(t, y, f, n);
  }};
  const Values y0(200, 1);
  Choosing chosen(terms, y0), named(terms, y0);
  ASSERT_OK(ExtSTSStepper_SetMethodName(named.stepper, "RKL2"));
  for (Choosing* run : {&chosen, &named}) ASSERT_OK(run->evolve(2));
  EXPECT_LE(tolerancesOff(chosen.values(), named.values(), kDefaultRtol, 1e-6), 1);
  EXPECT_LT(chosen.calls(), named.calls());
}

TEST_F(Defaults, LeaveNoRipplesOnceTheSolutionHasSettled) {
  const Values y0 = sampled([](Real x) { return 1000 * (2 + std::cos(kPi * x)); });
  const Values level(y0.size(), 1);
  const Term settling = pointwise([](Real /*t*/, Real u) { return 300 * (1 - u); });
  for (const Real rtol : {1e-5, 1e-6, 1e-7}) {
    Choosing run({diffusion(0.2, kInsulated, kInsulated), settling}, y0);
    ASSERT_OK(ExtSTS_SetTolerances(run.mem, rtol, rtol / 100));
    ASSERT_OK(ExtSTS_SetMaxNumSteps(run.mem, -1));
    ASSERT_EQ(run.evolveToStop(4), ARK_TSTOP_RETURN);
    EXPECT_LT(maxDifference(run.values(), level), rtol / 1000) << rtol;
  }
}

TEST_F(Defaults, AreRightUnderACapOfTwoStages) {
  Choosing run({diffusion(1e-4, kInsulated, kInsulated), {}, linear(-1)}, front());
  ASSERT_OK(ExtSTSStepper_SetMaxStages(run.stepper, 2));
  ASSERT_OK(run.evolve(1));
  run.expectRight(front());
}

TEST_F(Defaults, TakeVeryStiffChemistryInFewCalls) {
  Choosing run(stiffChemistry([](Real) { return 1e9; }), Values(kLinePoints, 2));
  ASSERT_OK(run.evolve(2));
  EXPECT_NEAR(run.first(), 2 + std::sin(6.0), 10 * kDefaultRtol);
  EXPECT_LT(run.calls(), 10000);
}

TEST_F(Defaults, TakeAdvectionBetterThanAnStsMethodAlone) {
  const Terms terms = {diffusion(0.003, kInsulated, kInsulated), advection(1)};
  const Values y0 = sampled([](Real x) { return 2 + std::sin(2 * kPi * x); }, 200);
  Choosing run(terms, y0);
  Choosing alone({sum(terms.fd, terms.fe)}, y0);
  ASSERT_OK(ExtSTSStepper_SetMethodName(alone.stepper, "RKC2"));
  for (Choosing* each : {&run, &alone}) ASSERT_OK(each->evolve(1));
  run.expectRight(y0);
  const Values exact = reference(terms, y0, {0, 1});
  EXPECT_LT(run.statistic("fD evals"), 1.2 * double(alone.statistic("fD evals")));
  EXPECT_LT(5 * relativeRms(run.values(), exact), relativeRms(alone.values(), exact));
}

TEST_F(Defaults, BeatATableOnResolvedAdvectionAtATightTolerance) {
  const Terms terms = {diffusion(0.03, kInsulated, kInsulated), advection(0.02)};
  const Values y0 = sampled([](Real x) { return 2 + std::cos(4 * kPi * x); }, 100);
  Choosing chosen(terms, y0), named(terms, y0);
  ASSERT_OK(ExtSTS_SetTableName(named.mem, "EXTSTS_ERK43"));
  for (Choosing* run : {&chosen, &named}) {
    ASSERT_OK(ExtSTS_SetTolerances(run->mem, 1e-7, 1e-9));
    ASSERT_GE(run->evolveToStop(0.3), 0);
  }
  const Values exact = reference(terms, y0, {0, 0.3}, 1e-12);
  EXPECT_LT(5 * maxDifference(chosen.values(), exact), maxDifference(named.values(), exact));
}

// Each step has the least three stages of RKC3, of which the first is the end of the step before.
TEST_F(Defaults, SpendNoCallOnTheEndOfASmoothLoneStep) {
  Choosing run({diffusion(1e-4, kInsulated, kInsulated), {}, linear(-1)}, front());
  ASSERT_OK(ExtSTS_SetTolerances(run.mem, 1e-6, 1e-9));
  ASSERT_OK(run.evolve(2));
  EXPECT_LT(run.statistic("fD evals"), 3.5 * double(run.steps()));
}

TEST_F(Defaults, FollowStiffnessThatComesAndGoes) {
  const auto rate = [](Real t) { return std::pow(Real(10), 8 * std::exp(-std::pow(t - 6, 2))); };
  Choosing run(stiffChemistry(rate), Values(kLinePoints, 2));
  const auto iterationsAStep = [&](Real from, Real to) {
    EXPECT_OK(run.evolve(from));
    const long steps = run.steps(), solves = run.solves();
    EXPECT_OK(run.evolve(to));
    EXPECT_NEAR(run.first(), 2 + std::sin(3 * to), 20 * kDefaultRtol);
    return double(run.solves() - solves) / double(run.steps() - steps);
  };
  EXPECT_LT(iterationsAStep(0.1, 4), 1);
  EXPECT_GT(iterationsAStep(5.7, 6.3), 2);
  EXPECT_LT(iterationsAStep(8, 12), 1);
}

// Two species, of which only the first diffuses.
TEST_F(Defaults, DoNotKeepAStiffOscillationAlive) {
  const Term spinning = pairwise([](Real t, Real u, Real v) {
    const Real a = u - 2 - std::cos(t), b = v - 2 - std::sin(t);
    return std::pair(-10 * a + 1000 * b - std::sin(t), -1000 * a - 10 * b + std::cos(t));
  });
  for (const Real rtol : {1e-2, 1e-3, 1e-4}) {
    Choosing run({firstOfTwo(diffusion(0.1, kInsulated, kInsulated)), {}, spinning},
                 pairs(3, 2, 20));
    ASSERT_OK(ExtSTS_SetBlockSize(run.mem, 2));
    ASSERT_OK(ExtSTS_SetTolerances(run.mem, rtol, 1e-9));
    ASSERT_OK(run.evolve(5));
    EXPECT_NEAR(run.first(), 2 + std::cos(5.0), 2 * rtol);
    EXPECT_LT(run.steps(), 1000) << rtol;  // there are 800 periods
  }
}

// Upwind differences for two interleaved species, which flow in with the given values.
Term wind(Real speed, const std::function<std::pair<Real, Real>(Real t)>& inflow) {
  return [=](Real t, const Real* y, Real* f, sunindextype n) {
    const auto [u, v] = inflow(t);
    for (sunindextype i = 0; i < n; i++)
      f[i] = speed * Real(n) / 2 * ((i >= 2 ? y[i - 2] : i == 0 ? u : v) - y[i]);
    return 0;
  };
}

Values withSquares(const std::function<Real(Real x)>& profile) {
  Values y;
  for (const Real u : sampled(profile, 50)) y.insert(y.end(), {u, u * u});
  return y;
}

// v is held at u^2, and uses u up.
Terms chemistryInAWind(Real d, Real speed,
                       const std::function<std::pair<Real, Real>(Real t)>& inflow) {
  return {
      firstOfTwo(diffusion(d, kInsulated, kInsulated)), wind(speed, inflow),
      pairwise([](Real, Real u, Real v) { return std::pair(-v / 2, Real(1e9) * (u * u - v)); })};
}

TEST_F(Defaults, TakeStiffChemistryInAWindAtThirdOrder) {
  const Terms terms =
      chemistryInAWind(0.01, 0.05, [](Real) { return std::pair<Real, Real>(1, 1); });
  const Values y0 =
      withSquares([](Real x) { return 1 + std::exp(-100 * std::pow(x - Real(0.4), 2)); });
  Choosing chosen(terms, y0), named(terms, y0);
  ASSERT_OK(ExtSTS_SetTableName(named.mem, "EXTSTS_IMEX43"));
  for (Choosing* run : {&chosen, &named}) {
    ASSERT_OK(ExtSTS_SetBlockSize(run->mem, 2));
    ASSERT_OK(ExtSTS_SetTolerances(run->mem, 1e-6, 1e-9));
    ASSERT_GE(run->evolveToStop(1), 0);
  }
  Terms in_equilibrium = terms;
  in_equilibrium.fi = pairwise([](Real, Real u, Real) { return std::pair(-u * u / 2, Real(0)); });
  Values exact = reference(in_equilibrium, y0, {0, 1}, 1e-11);
  for (size_t i = 0; i < exact.size(); i += 2) exact[i + 1] = exact[i] * exact[i];
  EXPECT_LT(5 * maxDifference(chosen.values(), exact), maxDifference(named.values(), exact));
  EXPECT_LT(chosen.statistic("fI evals"), 1.3 * double(named.statistic("fI evals")));
}

// 2 u <-> v is in equilibrium, to which the solves come only so near.
TEST_F(Defaults, CostNoMoreAsANonlinearEquilibriumGrowsStiffer) {
  const Values y0 = withSquares([](Real x) { return 2 + std::cos(kPi * x); });
  const auto solve = [&](Real rate, Values* y) {
    const Term binding = pairwise([rate](Real, Real u, Real v) {
      return std::pair(2 * rate * (v - u * u), rate * (u * u - v));
    });
    Choosing run({firstOfTwo(diffusion(0.01, kInsulated, kInsulated)),
                  wind(0.2, [](Real) { return std::pair<Real, Real>(3, 9); }), binding},
                 y0);
    EXPECT_OK(ExtSTS_SetBlockSize(run.mem, 2));
    EXPECT_OK(run.evolve(1));
    *y = run.values();
    return run.calls();
  };
  Values stiff, stiffer;
  EXPECT_LT(solve(1e11, &stiffer), 1.5 * double(solve(1e6, &stiff)));
  EXPECT_LE(tolerancesOff(stiffer, stiff), 1);
}

// The inflow is out of equilibrium, so Giraldo's steps end far from it.
TEST_F(Defaults, DoNotBlameImex43ForTheStepsBeforeIt) {
  const Terms terms = chemistryInAWind(
      1e-3, 1, [](Real t) { return std::pair<Real, Real>(1 + std::sin(6 * t) / 2, 1); });
  const auto callsOf = [&](const char* table) {
    Choosing run(terms, pairs(1, 1, 100));
    EXPECT_OK(ExtSTS_SetBlockSize(run.mem, 2));
    EXPECT_OK(ExtSTS_SetTolerances(run.mem, 3e-4, 1e-7));
    EXPECT_OK(table ? ExtSTS_SetTableName(run.mem, table) : 0);
    EXPECT_OK(run.evolve(2));
    return run.calls();
  };
  EXPECT_LT(callsOf(nullptr), 2 * callsOf("EXTSTS_IMEX43"));
}

// A hump is blown out through a layer at a wall, and the solution settles at the walls' value.
Terms outflow(Real speed, Real wall) {
  return {diffusion(0.1, wall, wall), [=](Real /*t*/, const Real* y, Real* f, sunindextype n) {
            for (sunindextype i = 0; i < n; i++)
              f[i] = speed * Real(n + 1) *
                     ((i > 0 ? y[i - 1] : wall) - (i + 1 < n ? y[i + 1] : wall)) / 2;
            return 0;
          }};
}

Values hump(Real wall, int points) {
  return sampled([=](Real x) { return wall + 20 * std::pow(x * (1 - x), Real(1.5)); }, points);
}

// Errors in the layer keep the steps short, but far from the limit of stability.
TEST_F(Defaults, TakeAboutAsManyStepsOnAFinerGridAtAnOutflowLayer) {
  Choosing coarse(outflow(1, 0), hump(0, 100)), fine(outflow(1, 0), hump(0, 1000));
  for (Choosing* run : {&coarse, &fine}) ASSERT_OK(run->evolve(2));
  EXPECT_LT(fine.steps(), 1.3 * double(coarse.steps()));
}

TEST_F(Defaults, SettleWithinTheToleranceAtTheLimitOfStability) {
  for (const int points : {60, 200}) {
    const Values exact = reference(outflow(2, 1), hump(1, points), {0, 3}, 1e-12);
    for (int k = 0; k <= 40; k += 2) {  // single runs scatter a thousandfold
      const Real rtol = 3e-4 * std::pow(0.1, k / 40.0);
      Choosing run(outflow(2, 1), hump(1, points));
      ASSERT_OK(ExtSTS_SetTolerances(run.mem, rtol, kDefaultAtol));
      ASSERT_GE(run.evolveToStop(3), 0);
      EXPECT_LT(tolerancesOff(run.values(), exact, rtol), 3) << points << ", " << rtol;
    }
  }
}

TEST_F(Defaults, CostNoMoreAtALooseTolerance) {
  const Term exchange = pairwise([](Real, Real energy, Real heat) {
    const Real rate = Real(3e5) * (std::pow(heat, Real(4)) - energy);
    return std::pair(rate, -rate);
  });
  Values y0 = pairs(1e-3, 0.2, 20);
  y0[0] = y0[2] = 5;
  const auto callsAt = [&](Real rtol) {
    Choosing run({firstOfTwo(diffusion(0.1, kInsulated, kInsulated)), {}, exchange}, y0);
    EXPECT_OK(ExtSTS_SetBlockSize(run.mem, 2));
    EXPECT_OK(ExtSTS_SetTolerances(run.mem, rtol, 1e-9));
    EXPECT_OK(run.evolve(1));
    return run.calls();
  };
  EXPECT_LE(callsAt(1e-2), 1.2 * double(callsAt(1e-3)));
}

TEST_F(Defaults, DoNotStepFarPastOutputsAtWhichTheRunIsReset) {
  const auto callsWith = [](bool stops) {
    const Values y0 = sampled([](Real x) { return 2 + std::cos(kPi * x); }, 200);
    Choosing run({diffusion(1, kInsulated, kInsulated)}, y0);
    for (int i = 1; i <= 100; i++) {
      EXPECT_OK(ExtSTS_Reset(run.mem, run.t, run.y));
      EXPECT_GE(stops ? run.evolveToStop(Real(i) / 10) : run.evolve(Real(i) / 10), 0);
    }
    EXPECT_NEAR(run.first(), 2, 10 * kDefaultRtol);
    return run.calls();
  };
  EXPECT_LE(callsWith(false), 5 * callsWith(true) / 2);
}

TEST_F(Defaults, RepeatExactly) {
  const Terms terms = adding(bistable(), &Terms::fe, advection(0.1));
  Choosing first(terms, front()), second(terms, front());
  ASSERT_OK(first.evolve(0.05));
  ASSERT_OK(second.evolve(0.05));
  EXPECT_EQ(first.values(), second.values());
  first.expectRight(front());
}

TEST_F(Defaults, YieldToWhateverTheUserNames) {
  const Context ctx;
  const NonlinearSolver newton = SUNNonlinSol_Newton(serial(front(), ctx), ctx);
  const std::function<int(Choosing&)> options[] = {
      [](Choosing& run) { return ExtSTS_SetTableName(run.mem, "EXTSTS_GIRALDO"); },
      [](Choosing& run) { return ExtSTSStepper_SetMethodName(run.stepper, "RKL2"); },
      [](Choosing& run) { return ExtSTS_SetFixedStep(run.mem, 1e-4); },
      [&](Choosing& run) { return ExtSTS_SetNonlinearSolver(run.mem, newton); }};
  for (const auto& option : options) {
    Choosing run(bistable(), front());
    ASSERT_OK(option(run));
    ASSERT_OK(run.evolve(0.01));
    EXPECT_GE(run.get(ExtSTS_GetNumNonlinSolvIters), 2 * run.steps());
  }
}

}  // namespace
