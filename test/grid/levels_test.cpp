// Fine grids, on which a fast step goes through coarser ones.
#include <complex>
#include <numeric>

#include "test/grid/box.hpp"

namespace {

using namespace support;

class Levels : public NeedsDouble {};

double stepsByLevels(const Simulation& run) { return statistic(run.mem, "Fast steps by levels"); }

long double total(const Values& y) { return std::accumulate(y.begin(), y.end(), 0.0L); }

// Modes of the differences: cosines between walls without flux, and sines otherwise.
Values modes(const Box& box, Real t, int most = 3) {
  const Species& only = box.species[0];
  return box.state([&](Point x, int /*s*/) {
    Real sum = 0;
    for (int k = 1; k <= most; k++) {
      Real mode = Real(1) / Real(k);
      for (int axis = 0; axis < box.dimensions(); axis++) {
        const Real n = Real(box.n[axis]), wave = kPi * Real(k) * (box.periodic[axis] ? 2 : 1);
        const bool is_sine = box.periodic[axis] || only.walls[axis][0].kind == Wall::kDirichlet;
        mode *= (is_sine ? std::sin(wave * x[axis]) : std::cos(wave * x[axis])) *
                std::exp(-t * only.d[axis] * std::pow(2 * n * std::sin(wave / n / 2), 2));
      }
      sum += mode;
    }
    return 3 + sum;
  });
}

Box fineBox(std::vector<sunindextype> n, int walls, Point d = {1, 1, 1}) {
  Box box = {std::move(n), {{d}}};
  for (int axis = 0; axis < box.dimensions(); axis++) {
    box.periodic[axis] = (walls + axis) % 3 == 0;
    for (Wall& wall : box.species[0].walls[axis]) {
      if ((walls + axis) % 3 == 1) wall = {Wall::kDirichlet, 3};
    }
  }
  return box;
}

TEST_F(Levels, FollowTheModesOfAnyBox) {
  const std::vector<sunindextype> sizes[] = {
      {2001}, {192, 160}, {257, 131}, {17, 1000}, {129, 9, 70}};
  for (const auto& n : sizes) {
    for (int walls = 0; walls < 3; walls++) {
      SCOPED_TRACE(testing::Message() << n[0] << ' ' << walls);
      const Box box = fineBox(n, walls, {1, walls ? Real(1) : Real(0.1), 1});
      GridSimulation run(box, modes(box, 0));
      const Real rtol = walls == 2 ? 1e-5 : 1e-4;
      ASSERT_OK(ExtSTS_SetTolerances(run.mem, rtol, 1e-9));
      for (const Real t : {0.003, 0.03, 0.3}) {
        ASSERT_OK(run.evolve(t));
        EXPECT_LT(tolerancesOff(run.values(), modes(box, t), rtol), 1);
      }
      EXPECT_GT(stepsByLevels(run), 0);
    }
  }
}

TEST_F(Levels, AreOfSecondOrderAtFixedSteps) {
  const Box box = fineBox({300, 255}, 1);
  Values errors;
  for (const Real h : {0.02, 0.005}) {
    GridSimulation run(box, modes(box, 0, 1));
    ASSERT_OK(ExtSTS_SetFixedStep(run.mem, h));
    ASSERT_OK(run.evolve(0.04));
    errors.push_back(maxDifference(run.values(), modes(box, 0.04, 1)));
    EXPECT_GT(stepsByLevels(run), 0);
  }
  EXPECT_LT(errors[0], 3e-4);
  EXPECT_GT(errors[0] / errors[1], 12);
}

TEST_F(Levels, ConserveMassInEitherPrecision) {
  for (const Real rtol : {1e-3, 1e-6}) {
    Box box = {{203, 181}, {{{1, 1}}}, {true, false}};
    box.species[0].walls[1][0].value = 2;
    const Values y0 = box.state(bumpy);
    GridSimulation run(box, y0);
    ASSERT_OK(ExtSTS_SetTolerances(run.mem, rtol, 1e-9));
    ASSERT_OK(run.evolveToStop(1) - ARK_TSTOP_RETURN);
    EXPECT_NEAR(double((total(run.values()) - total(y0)) / box.cells()), 2, 1e-12);
    EXPECT_GT(stepsByLevels(run), 0);
  }
}

TEST_F(Levels, KeepAUniformStateUniform) {
  const Box box = {{259, 131}, {{{1, 1}}}, {true, false}};
  GridSimulation run(box, Values(box.cells(), 1), linear(1));
  ASSERT_OK(ExtSTS_SetFixedStep(run.mem, 0.1));
  ASSERT_OK(run.evolve(1));
  EXPECT_LT(highest(run.values()) - lowest(run.values()), 1e-12);
  EXPECT_GT(stepsByLevels(run), 0);
}

TEST_F(Levels, MakeALongRestCheap) {
  for (int walls = 0; walls < 3; walls++) {
    const Box box = fineBox({100, 77}, walls);
    GridSimulation run(box, modes(box, 0));
    ASSERT_OK(run.evolve(1e9));
    EXPECT_LT(tolerancesOff(run.values(), Values(box.cells(), 3)), 1);
    EXPECT_LT(run.get(ExtSTSStepper_GetNumRhsEvals), 5000);
  }
}

TEST_F(Levels, AreRightInAnyMediumOrGiveWay) {
  const std::function<Real(Point)> shapes[] = {
      [](Point x) { return 1 + std::sin(5 * x[0] + 3 * x[1]) / 2; },
      [](Point x) { return x[0] + x[1] / 3 < 0.6 ? 1 : 0.01; },
      [](Point x) { return std::hypot(x[0] - 0.5, x[1] - 0.5) < 0.2 ? 1 : 0.3; },
      [](Point x) { return 1 + std::sin(1e4 * x[0] * x[1]) / 2; },
      {}};
  for (const auto& shape : shapes) {
    SCOPED_TRACE(&shape - shapes);
    Box box = {{200, 191}, {{{1, 1}, shape}}};
    box.species[0].walls[0][0] = {Wall::kRobin, 2, 5};
    const Term drive =
        scaled([](Real t) { return std::cos(3 * t); }, source(Values(box.cells(), 1)));
    const Values y0 =
        box.state([](Point x, int) { return 2 + std::cos(kPi * x[0]) * std::cos(kPi * x[1]); });
    GridSimulation run(box, y0, drive), tight(box, y0, drive);
    ASSERT_OK(ExtSTSStepper_SetMethodName(tight.stepper, "RKC3"));
    ASSERT_OK(ExtSTS_SetTolerances(tight.mem, 1e-6, 1e-9));
    ASSERT_OK(run.evolve(1));
    ASSERT_OK(tight.evolve(1));
    EXPECT_LT(tolerancesOff(run.values(), tight.values()), 3);
    EXPECT_EQ(stepsByLevels(tight), 0);
    EXPECT_TRUE((&shape != shapes && shape) || stepsByLevels(run) > 20);
  }
}

// u = Re exp(i w t) cosh(k (1 - x)) / cosh k, with k^2 = i w.
TEST_F(Levels, SolveBesideAWallThatMoves) {
  Box box = {{600, 64}, {{{1, 1}}}};
  box.species[0].walls[0][0] = {Wall::kDirichlet, 1, 0, 0, 6};
  const auto wave = [&](Real t) {
    const std::complex<Real> k = std::sqrt(std::complex<Real>(0, 6));
    return box.state([&](Point x, int) {
      return (std::exp(k * k * t) * std::cosh(k * (1 - x[0])) / std::cosh(k)).real();
    });
  };
  GridSimulation run(box, wave(0));
  ASSERT_OK(ExtSTS_SetTolerances(run.mem, 1e-3, 1e-4));
  ASSERT_OK(run.evolve(1));
  EXPECT_LT(tolerancesOff(run.values(), wave(1), 1e-3, 1e-4), 1);
  EXPECT_GT(run.get(ExtSTSStepper_GetNumSolvedSteps), 20);
}

// Two layers in series carry one flux.
TEST_F(Levels, ALineWithAJumpGoesBySolves) {
  Box box = {{4000}, {{{1}, [](Point x) { return x[0] < 0.5 ? 1e4 : 1; }}}};
  box.species[0].walls[0][0] = {Wall::kDirichlet, 1};
  box.species[0].walls[0][1] = {Wall::kDirichlet, 2};
  GridSimulation run(box, Values(4000, 1));
  ASSERT_OK(run.evolve(10));
  const Real flux = 1 / (0.5 / 1e4 + 0.5);
  const Values steady = box.state(
      [&](Point x, int) { return x[0] < 0.5 ? 1 + flux * x[0] / 1e4 : 2 - flux * (1 - x[0]); });
  EXPECT_LT(tolerancesOff(run.values(), steady), 1);
  EXPECT_LT(run.get(ExtSTSStepper_GetNumRhsEvals), 5000);
}

TEST_F(Levels, FloatsDoNotLimitTheUnits) {
  const Box box = fineBox({128, 128}, 2);
  for (const Real unit : {1e-60, 1e60}) {
    Box closed = box;
    closed.periodic = {};
    closed.species[0].walls[1][0] = closed.species[0].walls[1][1] = {};
    closed.species.push_back(closed.species[0]);
    const auto both = [&](Real t) {
      Values y;
      for (const Real u : modes({closed.n, {closed.species[0]}}, t))
        y.insert(y.end(), {u, unit * u});
      return y;
    };
    GridSimulation run(closed, both(0));
    ASSERT_OK(ExtSTS_SetTolerances(run.mem, 1e-4, 1e-100));
    ASSERT_OK(run.evolve(0.05));
    EXPECT_LT(tolerancesOff(run.values(), both(0.05), 1e-4, 0), 1);
  }
}

}  // namespace
