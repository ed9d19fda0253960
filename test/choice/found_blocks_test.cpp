// The blocks that the defaults look for before they solve, when the user has declared none.
#include "test/choice/choosing.hpp"

namespace {

using namespace support;

class FoundBlocks : public NeedsDouble {};

constexpr int kPoints = 40, kSpecies = 3;

// Where species k of point p is.
using Index = int (*)(int p, int k);
int interleaved(int p, int k) { return p * kSpecies + k; }
int inFields(int p, int k) { return k * kPoints + p; }

Real rateAt(int p) { return std::pow(Real(10), 3 + 3 * Real(p) / kPoints); }
Real level(Real t, int p) { return 2 + std::sin(3 * t + Real(p) / 9); }

// Each species is drawn to the next, and the last to level(), at a rate that varies by three
// decades. All stay at level(). From the time `coupled` on, the points also pull on each other.
Terms cascade(Index at, Real coupled = INFINITY) {
  const Term fi = [=](Real t, const Real* y, Real* f, sunindextype /*n*/) {
    const auto excess = [&](int p, int k) { return y[at(p % kPoints, k)] - level(t, p % kPoints); };
    for (int p = 0; p < kPoints; p++) {
      for (int k = 0; k < kSpecies; k++) {
        const Real next = k + 1 < kSpecies ? excess(p, k + 1) : 0;
        f[at(p, k)] = rateAt(p) * (next - excess(p, k)) + 3 * std::cos(3 * t + Real(p) / 9);
        if (t > coupled) f[at(p, k)] += 1e4 * (excess(p + 1, k) - excess(p, k));
      }
    }
    return 0;
  };
  return {linear(0), {}, fi};
}

Values levels(Index at, Real t) {
  Values y(size_t{kPoints} * kSpecies);
  for (int i = 0; i < kPoints * kSpecies; i++)
    y[at(i / kSpecies, i % kSpecies)] = level(t, i / kSpecies);
  return y;
}

struct Undeclared : Simulation {
  Index at;

  explicit Undeclared(Index index, Real coupled = INFINITY)
      : Simulation(cascade(index, coupled), levels(index, 0)), at(index) {}

  // Returns the calls of fI so far.
  long follow(Real stop) {
    EXPECT_GE(evolveToStop(stop), 0);
    EXPECT_LE(tolerancesOff(values(), levels(at, stop)), 1);
    long fd = 0, fe = 0, fi = 0;
    EXPECT_OK(ExtSTS_GetNumRhsEvals(mem, &fd, &fe, &fi));
    return fi;
  }
  long linearIterations() const { return get(ExtSTS_GetNumLinIters); }
};

TEST_F(FoundBlocks, CostAboutWhatDeclaredOnesDoInEitherLayout) {
  for (const Index at : {interleaved, inFields}) {
    Undeclared found(at), declared(at);
    ASSERT_OK(ExtSTS_SetBlockSize(declared.mem, kSpecies));
    ASSERT_OK(ExtSTS_SetBlockLayout(
        declared.mem, at == inFields ? EXTSTS_LAYOUT_FIELDS : EXTSTS_LAYOUT_INTERLEAVED));
    EXPECT_LT(found.follow(6), 1.5 * double(declared.follow(6)));
    EXPECT_LT(found.get(ExtSTS_GetNumNonlinSolvIters),
              1.2 * double(declared.get(ExtSTS_GetNumNonlinSolvIters)));
  }
}

TEST_F(FoundBlocks, AreNotLookedForIfTheUserHasSaidOtherwise) {
  const std::function<int(ExtSTS)> options[] = {
      [](ExtSTS mem) { return ExtSTS_SetBlockSize(mem, 0); },
      [](ExtSTS mem) { return ExtSTS_SetTableName(mem, "EXTSTS_GIRALDO"); }};
  Undeclared found(interleaved);
  found.follow(0.2);
  for (const auto& option : options) {
    Undeclared run(interleaved);
    ASSERT_OK(option(run.mem));
    run.follow(0.2);
    EXPECT_GT(run.linearIterations(), 5 * found.linearIterations());
    EXPECT_EQ(run.get(ExtSTS_GetNumJacEvals), 0);
  }
}

TEST_F(FoundBlocks, DoNotReplaceThoseDeclaredJustAfterAStall) {
  for (int steps = 1; steps <= 8; steps++) {
    Undeclared run(interleaved);
    for (int i = 0; i < steps; i++) ASSERT_OK(run.evolve(1, ARK_ONE_STEP));
    const long setups = run.get(ExtSTS_GetNumJacEvals), calls = run.get(ExtSTS_GetNumLinRhsEvals);
    ASSERT_OK(ExtSTS_SetBlockSize(run.mem, 2 * kSpecies));
    run.follow(1);
    EXPECT_EQ(run.get(ExtSTS_GetNumLinRhsEvals) - calls,
              (run.get(ExtSTS_GetNumJacEvals) - setups) * 2 * kSpecies);
  }
}

TEST_F(FoundBlocks, AreNotSeenWherePointsAreCoupled) {
  Undeclared run(interleaved, -1);
  run.follow(0.04);  // later, the defaults give up on GMRES
  EXPECT_GT(run.linearIterations(), 5 * run.get(ExtSTS_GetNumNonlinSolvIters));
  EXPECT_EQ(run.get(ExtSTS_GetNumJacEvals), 0);
}

TEST_F(FoundBlocks, GiveWayToGmresWhenPointsBeginToCouple) {
  Undeclared run(interleaved, 1);
  run.follow(0.5);
  const long early = run.linearIterations();
  run.follow(1);
  EXPECT_EQ(run.linearIterations(), early);
  run.follow(1.01);
  const long setups = run.get(ExtSTS_GetNumJacEvals);
  EXPECT_GT(run.linearIterations(), early);
  run.follow(1.1);
  EXPECT_EQ(run.get(ExtSTS_GetNumJacEvals), setups);
}

// 2 u <-> v starts far from its equilibrium, and keeps u + v.
TEST_F(FoundBlocks, AreNotNeededForTheRightAnswer) {
  const Term binding = [](Real /*t*/, const Real* y, Real* f, sunindextype /*n*/) {
    for (int p = 0; p < kPoints; p++, y += 2, f += 2) {
      f[1] = std::pow(rateAt(p), Real(7) / 3) / 1e4 * (y[0] * y[0] - y[1]);
      f[0] = -f[1];
    }
    return 0;
  };
  constexpr Real kEnd = 0.02;
  const Values y0 = sampled([](Real x) { return 2 + std::sin(30 * x); }, 2 * kPoints);
  Values exact;
  for (size_t i = 0; i < y0.size(); i += 2) {
    const Real total = (y0[i] + y0[i + 1]) * std::exp(kEnd);
    const Real u = (std::sqrt(1 + 4 * total) - 1) / 2;
    exact.insert(exact.end(), {u, total - u});
  }
  Simulation run({linear(0), linear(1), binding}, y0);
  ASSERT_OK(ExtSTS_SetBlockSize(run.mem, 0));
  ASSERT_GE(run.evolveToStop(kEnd), 0);
  EXPECT_GT(run.get(ExtSTS_GetNumLinConvFails), 0);
  EXPECT_LE(tolerancesOff(run.values(), exact), 10);  // trusted stalls give over 100
}

}  // namespace
