// Dear reactions, large blocks and restarts: what they cost in calls.
#include <algorithm>
#include <chrono>
#include <limits>

#include "test/choice/choosing.hpp"

namespace {

using namespace support;

class Costs : public NeedsDouble {};

Terms front() {
  return {diffusion(0.01, 1, 0), {}, pointwise([](Real, Real u) { return 8 * u * (1 - u); })};
}
Values frontStart(int points) {
  return sampled([](Real x) { return 1 / (1 + std::exp(30 * (x - 0.2))); }, points);
}

TEST_F(Costs, OfADearReactionKeepItOutOfManyStages) {
  const Values y0 = sine(1, 400);
  const Terms terms = {diffusion(0.1), {}, pointwise([](Real, Real u) { return u * (1 - u); })};
  Choosing plain(terms, y0), told(terms, y0);
  ASSERT_OK(ExtSTS_SetTermCosts(told.mem, 2, 0, 60));
  ASSERT_OK(plain.evolve(0.5));
  ASSERT_OK(told.evolve(0.5));
  told.expectRight(y0);
  const auto cost = [](const Choosing& run) {
    return run.statistic("fD evals") + 30 * run.statistic("fI evals");
  };
  EXPECT_LT(cost(told), 0.7 * double(cost(plain)));
}

TEST_F(Costs, ThatAreNotFiniteOrNegativeAreRefused) {
  const Choosing run(front(), frontStart(10));
  for (const Values& costs : {Values{0, 1, 1}, {1, -1, 1}, {1, 1, NAN}, {INFINITY, 1, 1}}) {
    EXPECT_TRUE(mentions(stderrOf([&] {
                           EXPECT_EQ(ExtSTS_SetTermCosts(run.mem, costs[0], costs[1], costs[2]),
                                     ARK_ILL_INPUT);
                         }),
                         "costs"));
  }
  EXPECT_OK(ExtSTS_SetTermCosts(run.mem, 0, 0, 0));
}

TEST_F(Costs, OfTermsInSinglePrecisionAreNoHigherOnceThatIsSaid) {
  const Values y0 = sine(1, 200);
  const Terms exact = {diffusion(0.1), {}, pointwise([](Real, Real u) { return u * (1 - u); })};
  Terms rounded = exact;
  rounded.fd = [fd = exact.fd](Real t, const Real* y, Real* f, sunindextype n) {
    const int flag = fd(t, y, f, n);
    std::transform(f, f + n, f, [](Real value) { return float(value); });
    return flag;
  };
  Choosing plain(exact, y0), told(rounded, y0);
  for (const Real roundoff : {Real(-1), Real(0.1), Real(NAN)}) {
    const auto set = [&] { EXPECT_EQ(ExtSTS_SetTermRoundoff(told.mem, roundoff), ARK_ILL_INPUT); };
    EXPECT_TRUE(mentions(stderrOf(set), "roundoff"));
  }
  ASSERT_OK(ExtSTS_SetTermRoundoff(told.mem, std::numeric_limits<float>::epsilon()));
  ASSERT_OK(plain.evolve(0.5));
  ASSERT_OK(told.evolve(0.5));
  told.expectRight(y0);
  EXPECT_LT(told.calls(), 1.1 * double(plain.calls()));
}

TEST_F(Costs, AreSaidToBeWorthGivingUntilTheyAreGiven) {
  using Clock = std::chrono::steady_clock;
  Terms terms = front();
  terms.fi = [rate = terms.fi](Real t, const Real* y, Real* f, sunindextype n) {
    for (const auto start = Clock::now(); Clock::now() - start < std::chrono::milliseconds(1);)
      continue;
    return rate(t, y, f, n);
  };
  Choosing run(terms, frontStart(10));
  ASSERT_OK(run.evolve(0.1));
  EXPECT_EQ(run.statistic("Term costs are worth giving"), 1);
  ASSERT_OK(ExtSTS_SetTableName(run.mem, "EXTSTS_GIRALDO"));
  ASSERT_OK(run.evolve(0.2));
  EXPECT_EQ(run.statistic("Term costs are worth giving"), 0);
}

// The front is a few of 20,000 unknowns, so it always stands out.
TEST_F(Costs, BlocksAddUnderAFifthToAThinFront) {
  const int points = 20000;
  const Terms terms = {diffusion(1.0 / points / points, 1, 0), {}, pointwise([](Real, Real u) {
                         return 4 * u * (1 - u) * (u - 0.1);
                       })};
  Values y0(points);
  std::fill_n(y0.begin(), 10, 1);
  long calls[2] = {};
  for (const int block_size : {0, 1}) {
    Choosing run(terms, y0);
    ASSERT_OK(ExtSTS_SetTolerances(run.mem, 1e-4, 1e-4));
    ASSERT_OK(ExtSTS_SetBlockSize(run.mem, block_size));
    ASSERT_OK(run.evolve(400));
    calls[block_size] = run.calls();
  }
  EXPECT_LT(calls[1], 1.2 * double(calls[0]));
}

// A chain of fast exchanges, some of which need row swaps. It is linear, so J hardly needs
// renewing.
TEST_F(Costs, AJacobianOfManySpeciesServesEveryStepSize) {
  constexpr int kSpecies = 8, kPoints = 11;
  const Term chain = [](Real /*t*/, const Real* y, Real* f, sunindextype n) {
    std::fill(f, f + n, Real(0));
    for (sunindextype i = 0; i < n; i++) {
      if (i % kSpecies == kSpecies - 1) continue;
      const Real flux = std::pow(Real(3), Real(i % kSpecies)) * (y[i] - y[i + 1] / 9);
      f[i] -= flux;
      f[i + 1] += 5 * flux;
    }
    return 0;
  };
  const Values y0 = sine(1, kSpecies * kPoints);
  Choosing run({bySpecies(std::vector<Term>(kSpecies, diffusion(0.01))), {}, chain}, y0);
  ASSERT_OK(ExtSTS_SetBlockSize(run.mem, kSpecies));
  ASSERT_OK(ExtSTS_SetTableName(run.mem, "EXTSTS_GIRALDO"));
  ASSERT_OK(run.evolve(3));
  run.expectRight(y0);
  EXPECT_LE(run.get(ExtSTS_GetNumJacEvals), run.steps() / 10);
  EXPECT_LT(run.solves(), 2 * 3 * run.get(ExtSTS_GetNumStepAttempts));
}

TEST_F(Costs, ANewIntegratorTakesAtMostTwentyMoreCallsOfFd) {
  constexpr int kIntervals = 50;
  const Values y0 = frontStart(200);
  Choosing going_on(front(), y0);
  Values y = y0;
  long calls = 0;
  for (int i = 1; i <= kIntervals; i++) {
    ASSERT_EQ(going_on.evolveToStop(Real(i) / kIntervals), ARK_TSTOP_RETURN);
    Choosing anew(front(), y);
    ASSERT_EQ(anew.evolveToStop(Real(1) / kIntervals), ARK_TSTOP_RETURN);
    y = anew.values();
    calls += anew.statistic("fD evals");
  }
  EXPECT_LE(tolerancesOff(y, reference(front(), y0, {0, 1}), kDefaultRtol, 1e-6), 10);
  EXPECT_LE(calls - going_on.statistic("fD evals"), 20 * kIntervals);
}

}  // namespace
