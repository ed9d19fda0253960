// States that a step must not accept, radii that start far off, and going on after a failure.
#include "test/support/line.hpp"

using namespace support;

namespace {

using Domain = NeedsDouble;
using Radius = NeedsDouble;
using LooseTolerances = NeedsDouble;
using AfterAFailure = NeedsDouble;

// Steps to the end, and returns the lowest and the highest value that any step accepted.
std::pair<Real, Real> rangeUpTo(Simulation& sim, Real end) {
  std::pair<Real, Real> range = {INFINITY, -INFINITY};
  EXPECT_OK(ExtSTS_SetStopTime(sim.mem, end));
  for (int code = 0, steps = 0; code == ARK_SUCCESS && steps < 100000; steps++) {
    code = sim.evolve(end, ARK_ONE_STEP);
    range = {std::min(range.first, lowest(sim.values())),
             std::max(range.second, highest(sim.values()))};
  }
  EXPECT_EQ(sim.t, end) << sim.message();
  return range;
}

Term onlyIfPositive(const Term& term, int flag) {
  return [=](Real t, const Real* y, Real* f, sunindextype n) {
    return *std::min_element(y, y + n) > 0 ? term(t, y, f, n) : flag;
  };
}

TEST_F(Domain, NoStepEndsWhereATermIsNotDefined) {
  const Term porous = diffusion(0.01, kInsulated, kInsulated, 1.5);
  const Term plain = diffusion(0.01, kInsulated, kInsulated);
  const Term root = pointwise([](Real, Real y) { return -y * std::sqrt(y); });
  const Values y0 = sampled([](Real x) { return 1 + std::cos(kPi * x) / 2; });
  for (const Real rate : {30, 100}) {
    const Terms cases[] = {{porous, {}, linear(-rate)},
                           {porous, linear(-rate)},
                           {onlyIfPositive(plain, 1), {}, linear(-rate)},
                           {plain, root, linear(-rate)},
                           {plain, linear(-rate), onlyIfPositive(root, 1)}};
    for (const Terms& terms : cases) {
      SCOPED_TRACE(testing::Message() << "case " << &terms - cases << " at rate " << rate);
      Simulation sim(terms, y0);
      EXPECT_GE(rangeUpTo(sim, 1).first, 0);
      EXPECT_LE(highest(sim.values()), 10 * kDefaultAtol);  // the solution is below 1.5 exp(-30)
    }
  }
}

TEST_F(Radius, TheEstimatorKeepsTheSignsOfSmallValues) {
  for (const Values& y0 : {Values{1, 1e-12}, Values{1e-30, 1e6, 1}, Values{1e-20, 1e-25}}) {
    for (const Real rate : {0, 2}) {
      Simulation sim({onlyIfPositive(linear(-rate), -1)}, y0);
      ASSERT_EQ(sim.evolveToStop(0.1), ARK_TSTOP_RETURN) << y0[0] << " at rate " << rate;
      Values exact = y0;
      for (Real& value : exact) value *= std::exp(-rate / 10);
      EXPECT_LE(tolerancesOff(sim.values(), exact), rate > 0 ? 10 : 1e-10);
    }
  }
}

TEST_F(Radius, RisesFromAColdStartAtFixedSteps) {
  const struct {
    Real power, cold, h;
  } cases[] = {
      {3.5, 0.01, 0.01}, {3.5, 1e-4, 0.005}, {3, 0.01, 0.01}, {2, 0, 0.01}, {5, 0.1, 0.002}};
  for (const auto& [power, cold, h] : cases) {
    SCOPED_TRACE(testing::Message() << "power " << power << " from " << cold);
    const Terms terms = {diffusion(1 / power, 1, kInsulated, power)};
    const Values y0(kLinePoints, cold);
    const Values exact = reference(terms, y0, {0, 0.1}, 1e-8);
    Simulation given(terms, y0), estimated(terms, y0);
    ASSERT_OK(ExtSTSStepper_SetSpectralRadius(given.stepper, 9604));
    for (Simulation* sim : {&given, &estimated}) {
      ASSERT_OK(ExtSTS_SetFixedStep(sim->mem, h));
      EXPECT_EQ(sim->evolveToStop(0.1), ARK_TSTOP_RETURN);
    }
    EXPECT_LE(maxDifference(estimated.values(), exact),
              std::max<Real>(2e-3, 1.5 * maxDifference(given.values(), exact)));
  }
}

// Antibodies u enter tissue and bind to its sites v, which lie in [0, 1]; u and v alternate.
Terms penetration(const Real& inflow) {
  const Term transport = [&inflow](Real, const Real* y, Real* f, sunindextype n) {
    const Real points = Real(n) / 2;
    for (sunindextype i = 0; i < n; i += 2) {
      const Real depth = Real(i + 2) / Real(n) - 1, cube = depth * depth * depth;
      const Real left = i > 0 ? y[i - 2] : inflow, right = y[i + 2 < n ? i + 2 : i];
      f[i] = cube * points * (depth * points * (left - 2 * y[i] + right) + right - left) / 16;
      f[i + 1] = 0;
    }
    return 0;
  };
  const Term binding = [](Real, const Real* y, Real* f, sunindextype n) {
    for (sunindextype i = 0; i < n; i += 2) f[i] = f[i + 1] = -100 * y[i] * y[i + 1];
    return 0;
  };
  return {transport, {}, binding};
}

TEST_F(LooseTolerances, KeepAReactionFrontNearItsBounds) {
  for (const Real tolerance : {1e-2, 3e-3}) {
    for (const int block_size : {2, 0}) {
      SCOPED_TRACE(testing::Message() << "tolerance " << tolerance << ", blocks " << block_size);
      Real inflow = 2, least = 0, most = 1;
      Values y0(400);
      for (size_t i = 1; i < y0.size(); i += 2) y0[i] = 1;
      Simulation sim(penetration(inflow), y0);
      ASSERT_OK(ExtSTS_SetTolerances(sim.mem, tolerance, tolerance));
      ASSERT_OK(ExtSTS_SetBlockSize(sim.mem, block_size));
      for (const Real end : {5, 20}) {
        const auto range = rangeUpTo(sim, end);
        least = std::min(least, range.first);
        for (size_t i = 1; i < y0.size(); i += 2) most = std::max(most, sim.values()[i]);
        inflow = 0;
        ASSERT_OK(ExtSTS_Reset(sim.mem, sim.t, sim.y));
      }
      EXPECT_GE(least, -20 * tolerance);
      EXPECT_LE(most, 1 + 20 * tolerance);
    }
  }
}

// No flux through the sides x = 0 and y = 0 of the unit square, and u = 1 on the others.
int conduction(Real /*t*/, const Real* u, Real* f, sunindextype n) {
  const auto side = sunindextype(std::lround(std::sqrt(Real(n))));
  for (sunindextype i = 0; i < n; i++) {
    const auto across = [&](sunindextype at, sunindextype stride) {
      return u[at > 0 ? i - stride : i] - 2 * u[i] + (at + 1 < side ? u[i + stride] : 1);
    };
    f[i] = Real(n) * (across(i % side, 1) + across(i / side, side));
  }
  return 0;
}

// The solution lies in [1, 2], and has ignited by the end.
TEST_F(LooseTolerances, KeepAHotSpotPositive) {
  const Term burning =
      pointwise([](Real, Real u) { return (2 - u) * std::exp(20 * (1 - 1 / u)) / 4; });
  const struct {
    int side, block_size;
    Real rtol, atol;
  } cases[] = {{24, 1, 0.1, 1e-6}, {16, 1, 0.05, 1e-6}, {16, 1, 0.1, 0.1},
               {12, 1, 0.1, 0.1},  {12, 1, 0.2, 1e-6},  {8, 0, 0.1, 1e-6}};
  for (const auto& [side, block_size, rtol, atol] : cases) {
    SCOPED_TRACE(testing::Message() << side << " cells, blocks " << block_size << ", " << rtol);
    Simulation sim({conduction, {}, burning}, Values(side * side, 1));
    ASSERT_OK(ExtSTS_SetTolerances(sim.mem, rtol, atol));
    ASSERT_OK(ExtSTS_SetBlockSize(sim.mem, block_size));
    EXPECT_GT(rangeUpTo(sim, 0.5).first, 0);
    EXPECT_NEAR(sim.first(), 2, 2 * rtol);
  }
}

Terms heatInBalance() { return {heat::diffusion, linear(0.5), linear(-0.5)}; }

// The run must fail with a good state in hand, and after the cure end as if nothing had happened.
void failAndGoOn(Simulation& sim, const std::function<void()>& cure) {
  N_VConst(7, sim.y);
  EXPECT_NE(stderrOf([&] { EXPECT_LT(sim.evolveToStop(1), 0); }), "");
  EXPECT_LT(sim.t, 1);
  EXPECT_LE(tolerancesOff(sim.values(), heat::exact(sim.t, kLinePoints)), 10);
  const long steps = sim.get(ExtSTS_GetNumSteps);
  cure();
  ASSERT_EQ(sim.evolve(1), ARK_TSTOP_RETURN);
  EXPECT_LE(tolerancesOff(sim.values(), heat::exact(1, kLinePoints)), 10);
  EXPECT_LE(sim.get(ExtSTS_GetNumSteps) - steps, 120);
}

TEST_F(AfterAFailure, OfAnyTermTheRunGoesOn) {
  for (const auto term : kEveryTerm) {
    for (const int flag : {-1, 1, 0}) {  // with 0 the result is NaN
      for (const Real start : {-1.0, 0.0, 0.43, 0.9999}) {
        for (const Real h : {0.0, 0.01}) {
          SCOPED_TRACE(testing::Message()
                       << nameOf(term) << " gives " << flag << " after " << start << ", h " << h);
          bool broken = true;
          const Term fault = [&](Real t, const Real*, Real* f, sunindextype n) {
            std::fill_n(f, n, broken && t > start ? NAN : 0);
            return broken && t > start ? flag : 0;
          };
          Simulation sim(adding(heatInBalance(), term, fault), sine());
          ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, h));
          ASSERT_OK(ExtSTS_SetBlockSize(sim.mem, flag != 1));
          failAndGoOn(sim, [&] {
            EXPECT_LE(sim.t, std::max<Real>(start, 0));
            broken = false;
          });
        }
      }
    }
  }
}

TEST_F(AfterAFailure, CausedByAnOptionTheRunGoesOn) {
  using Setter = int (*)(Simulation&, bool bad);
  const Setter setters[] = {
      [](Simulation& sim, bool bad) { return ExtSTS_SetMaxNumSteps(sim.mem, bad ? 2 : 0); },
      [](Simulation& sim, bool bad) { return ExtSTS_SetMinStep(sim.mem, bad ? 0.7 : 0); },
      [](Simulation& sim, bool bad) {
        return ExtSTS_SetTolerances(sim.mem, bad ? kEps : kDefaultRtol, bad ? 0 : kDefaultAtol);
      },
      [](Simulation& sim, bool bad) -> int {
        return ExtSTSStepper_SetMaxStages(sim.stepper, 5) ||
               ExtSTS_SetFixedStep(sim.mem, bad ? 0.5 : 0.01);
      },
      [](Simulation& sim, bool bad) {
        return ExtSTS_RootInit(sim.mem, bad, [](Real t, N_Vector, Real* g, void*) {
          g[0] = 1;
          return t > 0.5 ? -1 : 0;
        });
      }};
  for (const Setter& set : setters) {
    for (const Real start : {0.0, 0.2}) {
      SCOPED_TRACE(testing::Message() << "option " << &set - setters << " at " << start);
      Simulation sim(heatInBalance(), sine());
      ASSERT_TRUE(start == 0 || sim.evolve(start) == ARK_SUCCESS);
      ASSERT_OK(set(sim, true));
      failAndGoOn(sim, [&] { EXPECT_OK(set(sim, false)); });
    }
  }
}

}  // namespace
