// The defaults keep to the tolerance in a moving reaction zone, and pay nothing where there is
// none.
#include "test/choice/choosing.hpp"
#include "test/support/brusselator.hpp"

namespace {

using namespace support;

class Zones : public NeedsDouble {};

// u soaks into v and binds to it. In the thin zone where they meet, u is below atol.
Terms soaking(Real diffusivity, Real inlet, Real rate) {
  return {firstOfTwo(diffusion(diffusivity, inlet, kInsulated)),
          {},
          pairwise([=](Real, Real u, Real v) { return std::pair(-rate * u * v, -rate * u * v); })};
}

using Preparation = std::function<int(ExtSTS)>;

void expectToReach(const Values& exact, const Terms& terms, const Values& y0, int species,
                   const Values& tolerances, const Preparation& prepare = {}) {
  for (const Real tolerance : tolerances) {
    Choosing run(terms, y0);
    ASSERT_OK(ExtSTS_SetBlockSize(run.mem, species));
    ASSERT_OK(ExtSTS_SetTolerances(run.mem, tolerance, tolerance));
    ASSERT_OK(prepare ? prepare(run.mem) : 0);
    ASSERT_OK(run.evolve(20));
    EXPECT_LE(tolerancesOff(run.values(), exact, tolerance, tolerance), 10) << tolerance;
  }
}

void expectWithinTolerance(const Terms& terms, int nodes) {
  const Values y0 = pairs(0, 1, nodes);
  expectToReach(reference(terms, y0, {0, 20}, 1e-7), terms, y0, 2, {1e-3, 3e-4, 1e-4, 3e-5, 1e-5});
}

TEST_F(Zones, KeepToTheToleranceWhereAThinOneMoves) {
  expectWithinTolerance(soaking(0.05, 0.1, 100), 200);
}

TEST_F(Zones, KeepToTheToleranceWhereNoiseHidesOne) {
  expectWithinTolerance(soaking(0.05, 0.1, 1000), 200);
}

TEST_F(Zones, KeepToTheToleranceWithinOneCell) {
  expectWithinTolerance(soaking(0.01, 2, 5000), 100);
}

// The same, with a third species that follows target(t, v) so fast that it calls for solves. It
// does not act on the others, so the reference can leave it out.
struct BesideAFastSpecies {
  static constexpr int kNodes = 200;
  Real rate;
  std::function<Real(Real t, Real v)> target;

  Terms terms() const {
    return {bySpecies({diffusion(0.05, 0.1, kInsulated), linear(0), linear(0)}),
            {},
            [*this](Real t, const Real* y, Real* f, sunindextype n) {
              for (sunindextype i = 0; i < n; i += 3) {
                f[i] = f[i + 1] = -100 * y[i] * y[i + 1];
                f[i + 2] = rate * (target(t, y[i + 1]) - y[i + 2]);
              }
              return 0;
            }};
  }

  Values withThird(Real t, const Values& two) const {
    Values y;
    for (size_t i = 0; i < two.size(); i += 2)
      y.insert(y.end(), {two[i], two[i + 1], target(t, two[i + 1])});
    return y;
  }

  void expectWithinTolerance(const Preparation& prepare = {}) const {
    const Values two = pairs(0, 1, kNodes);
    const Values exact = withThird(20, reference(soaking(0.05, 0.1, 100), two, {0, 20}, 1e-9));
    expectToReach(exact, terms(), withThird(0, two), 3, {1e-3, 1e-4, 1e-5, 1e-6}, prepare);
  }
};

Real halfOfV(Real /*t*/, Real v) { return v / 2; }

TEST_F(Zones, KeepToTheToleranceWhereSolvesAreMerelyCheaper) {
  BesideAFastSpecies{4e5, halfOfV}.expectWithinTolerance();
}

TEST_F(Zones, KeepToTheToleranceWhereSolvesCannotBeAvoided) {
  BesideAFastSpecies{1e9, [](Real, Real v) { return v * v; }}.expectWithinTolerance();
}

TEST_F(Zones, KeepToTheToleranceBesideALivelierProcess) {
  BesideAFastSpecies{1e9, [](Real t, Real) { return 1 + std::sin(t) / 100; }}
      .expectWithinTolerance();
}

TEST_F(Zones, KeepToTheToleranceWithAHookAfterEachStep) {
  BesideAFastSpecies{1e9, halfOfV}.expectWithinTolerance([](ExtSTS mem) {
    return ExtSTS_SetPostStepFn(mem, [](Real, N_Vector, long, void*) { return 0; });
  });
}

// The walls hold w off its equilibrium, so fI has a sharp edge there.
TEST_F(Zones, AreNotSeenInALayerAtAWall) {
  const BrusselatorRun run({512, false, 0.5, 0.1, 1, 1e-2});
  run.useBlocks();
  run.solveWithin(kDefaultRtol);
  long fd = 0, fe = 0, fi = 0;
  ASSERT_OK(ExtSTS_GetNumRhsEvals(run.mem, &fd, &fe, &fi));
  EXPECT_LT(10 * fi, fd);
}

void expectLittleMoreThanImex43sCalls(const Terms& terms, const Values& y0) {
  Choosing chosen(terms, y0), named(terms, y0);
  ASSERT_OK(ExtSTS_SetTableName(named.mem, "EXTSTS_IMEX43"));
  for (Choosing* run : {&chosen, &named}) {
    ASSERT_OK(ExtSTS_SetBlockSize(run->mem, 2));
    for (int t = 1; t <= 10; t++) ASSERT_GE(run->evolveToStop(t), 0);
  }
  EXPECT_LE(tolerancesOff(chosen.values(), named.values(), kDefaultRtol, 1e-6), 10);
  EXPECT_LT(chosen.calls(), 1.3 * double(named.calls()));
}

// v is held just off its equilibrium, so fI is sharp at the wall, yet mostly drives the solution.
TEST_F(Zones, AreNotSeenInALayerThatStandsStill) {
  const Term kinetics = pairwise([](Real t, Real u, Real v) {
    return std::pair(std::cos(3 * t) - u * v / 4, Real(2e5) * (1 - v));
  });
  const Terms terms = {
      bySpecies({diffusion(0.05, kInsulated, kInsulated), diffusion(0.05, 1.003, 1.003)}),
      {},
      kinetics};
  expectLittleMoreThanImex43sCalls(terms, pairs(2, 1, 200));
}

TEST_F(Zones, AreNotSeenInANarrowSourceThatIsSwitchedAtStopTimes) {
  const Term kinetics = [](Real t, const Real* y, Real* f, sunindextype n) {
    for (sunindextype i = 0; i < n; i += 2) {
      const bool is_on = std::fmod(t, 2) > 1 && std::abs(Real(i) / Real(n) - 0.5) < 0.01;
      f[i] = (is_on ? 2 : 1) + (std::cos(t) - y[i + 1]) / 2;
      f[i + 1] = Real(1e7) * (y[i] * y[i] - y[i + 1]);
    }
    return 0;
  };
  expectLittleMoreThanImex43sCalls(
      {firstOfTwo(diffusion(0.05, kInsulated, kInsulated)), {}, kinetics}, pairs(1, 1, 200));
}

}  // namespace
