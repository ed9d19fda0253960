// What the defaults make of reactions in a flow, and of reactions that are given in fE.
#include "test/choice/choosing.hpp"

namespace {

using namespace support;

using Flow = NeedsDouble;
using ReactionInFe = NeedsDouble;

Values pulse(int points) {
  return sampled([](Real x) { return std::exp(-200 * std::pow(x - 0.3F, 2)); }, points);
}

Terms frontInAWind(Real speed) {
  return {diffusion(0.002, kInsulated, kInsulated), advection(speed),
          pointwise([](Real /*t*/, Real u) { return 40 * u * (1 - u) * (u - 0.4F); })};
}

Terms mildGrowthInAWind() {
  return {diffusion(0.005, kInsulated, kInsulated), advection(0.6),
          pointwise([](Real /*t*/, Real u) { return 5 * u * (1 - u); })};
}

// Lotka and Volterra's cycles, out of step along the line.
Terms cycles(Real d) {
  const Term spreading = diffusion(d, kInsulated, kInsulated);
  return {bySpecies({spreading, spreading}), bySpecies({advection(0.1), advection(0.1)}),
          pairwise([](Real /*t*/, Real u, Real v) {
            return std::pair(8 * u * (1 - v), 6 * v * (u - 1));
          })};
}

Values startOfCycles(int points) {
  Values y0;
  for (const Real u : sampled([](Real x) { return 1 - std::cos(2 * kPi * x) / 2; }, points))
    y0.insert(y0.end(), {u, 2});
  return y0;
}

// At second order, the calls for a given error go with those of any run times the root of its
// error.
TEST_F(Flow, ReactionsInAWindTakeFewerCallsThanByGiraldosTable) {
  const struct {
    Terms terms;
    Values y0;
    int species;
    Real end;
  } cases[] = {
      {frontInAWind(1), pulse(200), 1, 0.4},     {frontInAWind(1), pulse(1000), 1, 0.2},
      {frontInAWind(0.01), pulse(200), 1, 2},    {mildGrowthInAWind(), pulse(300), 1, 0.6},
      {cycles(0.003), startOfCycles(100), 2, 2}, {cycles(0.3), startOfCycles(200), 2, 0.5}};
  for (const auto& c : cases) {
    Choosing chosen(c.terms, c.y0), named(c.terms, c.y0);
    ASSERT_OK(ExtSTS_SetTableName(named.mem, "EXTSTS_GIRALDO"));
    for (Choosing* run : {&chosen, &named}) {
      ASSERT_OK(ExtSTS_SetBlockSize(run->mem, c.species));
      ASSERT_OK(run->evolve(c.end));
    }
    const Values exact = reference(c.terms, c.y0, {0, c.end});
    const auto cost = [&](const Choosing& run) {
      return double(run.calls()) * std::sqrt(relativeRms(run.values(), exact));
    };
    EXPECT_LT(tolerancesOff(chosen.values(), exact, kDefaultRtol, 1e-6), 10) << &c - cases;
    EXPECT_LT(cost(chosen), cost(named)) << &c - cases;
  }
}

// Fed at the left with the value given; what reaches the right leaves.
Term throughflow(Real feed) {
  return [feed](Real /*t*/, const Real* y, Real* f, sunindextype n) {
    for (sunindextype i = 0; i < n; i++)
      f[i] = Real(n + 1) * ((i > 0 ? y[i - 1] : feed) - y[std::min(i + 1, n - 1)]) / 2;
    return 0;
  };
}

// Near its steady state, every scheme's record promises steps that advection does not allow.
TEST_F(Flow, ASettledReactorIsNeitherSolvedForNorPassedFromSchemeToScheme) {
  const Terms terms = {
      bySpecies({diffusion(0.005, 1, kInsulated), diffusion(0.008, 0, kInsulated)}),
      bySpecies({throughflow(1), throughflow(0)}), pairwise([](Real t, Real u, Real v) {
        const Real rate = (2 + std::sin(0.4 * t) / 5) * u * std::exp(2 * v / (1 + v));
        return std::pair<Real, Real>(-rate, 0.8 * rate - 2 * v);
      })};
  const Values y0 = pairs(1, 0, 200);
  Choosing run(terms, y0);
  ASSERT_OK(ExtSTS_SetBlockSize(run.mem, 2));
  ASSERT_OK(run.evolve(12));
  run.expectRight(y0);
  EXPECT_EQ(run.solves(), 0);
  EXPECT_LT(run.statistic("Changes of scheme"), 20);
}

// The power iteration loses the modes of the last product, which diffuses fastest, while there is
// none of it. Steps then fail mildly, again and again.
TEST_F(Flow, TheRadiusOfASpeciesThatBeganFlatIsFound) {
  const auto spread = [](Real d) { return diffusion(d, kInsulated, kInsulated); };
  const Term decay = [](Real /*t*/, const Real* y, Real* f, sunindextype n) {
    for (sunindextype i = 0; i < n; i += 3) {
      f[i] = -3 * y[i];
      f[i + 1] = 3 * y[i] - 8 * y[i + 1];
      f[i + 2] = 8 * y[i + 1] - y[i + 2] / 2;
    }
    return 0;
  };
  const Terms terms = {bySpecies({spread(0.005), spread(0.003), spread(0.01)}),
                       bySpecies(std::vector<Term>(3, advection(0.6))), decay};
  Values y0;
  for (const Real u : pulse(300)) y0.insert(y0.end(), {u, 0, 0});
  for (const Real rtol : {1e-5, 1e-6}) {
    Choosing run(terms, y0);
    ASSERT_OK(ExtSTS_SetBlockSize(run.mem, 3));
    ASSERT_OK(ExtSTS_SetTolerances(run.mem, rtol, rtol / 100));
    ASSERT_OK(run.evolve(1.5));
    EXPECT_LT(run.get(ExtSTS_GetNumErrTestFails), 15) << rtol;
  }
}

// y, fD and fE peak at the same points, in the species that diffuses more slowly. The estimates'
// noise is made from them, and must still reach the other species.
TEST_F(Flow, ARadiusIsFoundBesideANearlyLevelSpecies) {
  enum { POINTS = 100 };
  const Terms terms = {
      bySpecies({diffusion(0.8, kInsulated, kInsulated), diffusion(1, kInsulated, kInsulated)}),
      firstOfTwo(source(Values(POINTS, 1)))};
  Values y0;
  for (const Real wave : sampled([](Real x) { return std::cos(20 * kPi * x); }, POINTS))
    y0.insert(y0.end(), {5 + wave / 1000, (2 + wave) / 1000000});
  Choosing run(terms, y0);
  ASSERT_OK(run.evolve(1, ARK_ONE_STEP));
  EXPECT_GT(run.get(ExtSTSStepper_GetSpectralRadius), 0.92 * 4 * std::pow(POINTS + 1, 2));
}

// Schnakenberg's pattern grows from a bump, and errors grow with it.
TEST_F(ReactionInFe, MeetsTheToleranceAtAboutTheCostOfFi) {
  const Term spreading =
      bySpecies({diffusion(0.05, kInsulated, kInsulated), diffusion(1, kInsulated, kInsulated)});
  const Term reaction = pairwise([](Real /*t*/, Real u, Real v) {
    return std::pair<Real, Real>(100 * (0.1305 - u + u * u * v), 100 * (0.7695 - u * u * v));
  });
  Values y0;
  for (const Real u : pulse(64)) y0.insert(y0.end(), {Real(0.9) + u / 10, Real(0.95)});
  const Values exact = reference({spreading, reaction}, y0, {0, 0.5});
  long calls_in_fe = 0, calls_in_fi = 0;  // those of a single run scatter with the rounding
  for (const Real rtol : {1e-3, 1e-4, 1e-5, 1e-6}) {
    Choosing in_fe({spreading, reaction}, y0), in_fi({spreading, {}, reaction}, y0);
    ASSERT_OK(ExtSTS_SetBlockSize(in_fi.mem, 2));
    for (Choosing* run : {&in_fe, &in_fi}) {
      ASSERT_OK(ExtSTS_SetTolerances(run->mem, rtol, rtol / 100));
      ASSERT_GE(run->evolveToStop(0.5), 0);
    }
    EXPECT_LE(tolerancesOff(in_fe.values(), exact, rtol, rtol / 100), 10) << rtol;
    calls_in_fe += in_fe.calls();
    calls_in_fi += in_fi.calls();
  }
  EXPECT_LT(calls_in_fe, 1.15 * double(calls_in_fi));
}

// The reaction's radius hides that of the wind, which the stages do not stabilise.
TEST_F(ReactionInFe, IsStabilisedByThirdOrderStepsIfItOnlyDecays) {
  const Real rate = 3000;
  const Term relaxation = pairwise([rate](Real /*t*/, Real u, Real v) {
    return std::pair(2 * u * (1 - v), rate * (u * u - v));
  });
  Values y0;
  for (const Real u : pulse(64)) y0.insert(y0.end(), {1 + u, (1 + u) * (1 + u)});
  for (const Real speed : {0.0, 1.0}) {
    const Term spreading = diffusion(0.01, kInsulated, kInsulated);
    const Term wind = bySpecies({advection(speed), advection(speed)});
    Choosing run({bySpecies({spreading, spreading}), sum(wind, relaxation)}, y0);
    ASSERT_OK(run.evolve(1));
    run.expectRight(y0);
    EXPECT_LT(run.steps(), 120) << "held to h rho = 2, they need 160 to 300; speed " << speed;
  }
}

}  // namespace
