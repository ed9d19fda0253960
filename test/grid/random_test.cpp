// Random grids, walls and coefficients, against the same operator as a callback.
#include <cstdlib>

#include "test/grid/box.hpp"

namespace {

using namespace support;

// EXTSTS_SEEDS multiplies the number, for a longer search.
unsigned seeds(unsigned usual) {
  const char* factor = std::getenv("EXTSTS_SEEDS");
  return usual * (factor ? std::strtoul(factor, nullptr, 10) : 1);
}

TEST(RandomGrids, ApplyTheOperatorAndBoundItsRadius) {
  const Context ctx;
  for (unsigned seed = 0; seed < seeds(300); seed++) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Box box = randomBox(dice, 600);
    const Grid grid = box.grid(ctx);
    const Term fd = box.term();
    Values y = box.state([&](Point, int) { return dice.between(-1, 1); }), expected = y,
           at_zero = y;
    const auto length = sunindextype(y.size());
    fd(Real(0.3), y.data(), expected.data(), length);
    const Vector f = serial(Values(length, NAN), ctx);
    ASSERT_OK(ExtSTSGrid_Apply(grid, Real(0.3), serial(y, ctx), f));
    Real radius = 0, growth = 0;
    ASSERT_OK(ExtSTSGrid_GetSpectralRadius(grid, &radius));
    EXPECT_LE(maxDifference(valuesOf(f), expected), 100 * kEps * (radius + 1000));

    fd(0, Values(length, 0).data(), at_zero.data(), length);
    for (int i = 0; i < 40 && radius > 0; i++) {
      fd(0, y.data(), expected.data(), length);
      Real before = 0, after = 0;
      for (sunindextype k = 0; k < length; k++) {
        before += y[k] * y[k];
        y[k] = (expected[k] - at_zero[k]) / radius;
        after += y[k] * y[k];
      }
      growth = std::sqrt(after / before);
      for (Real& entry : y) entry /= std::sqrt(after);
    }
    if (radius == 0) continue;
    EXPECT_LT(growth, 1.001);
    EXPECT_GT(growth, 0.45);
  }
}

class RandomRuns : public NeedsDouble {};

TEST_F(RandomRuns, MeetTheTolerance) {
  double by_levels = 0;
  for (unsigned seed = 0; seed < seeds(60); seed++) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const Box box = randomBox(dice, 6000);
    const Real rate = dice.among<Real>({3, 3, 300}), end = dice.decades(-1.5, 0);
    const Real rtol = dice.among<Real>({1e-3, 1e-4, 1e-6});
    const Term drive = pointwise([](Real t, Real u) { return std::sin(5 * t) * u; });
    const Term reaction = pointwise([rate](Real /*t*/, Real u) { return rate * (1 - u * u); });
    const Terms terms = {box.term(), dice.below(2) ? drive : Term(),
                         dice.below(2) ? reaction : Term()};
    const Values y0 = box.state(bumpy);
    GridSimulation run(box, y0, terms.fe, terms.fi);
    if (terms.fi && !box.in_fields && dice.below(2)) run.startWithLocalReaction();
    if (dice.below(4) == 0) ExtSTS_SetTableName(run.mem, "EXTSTS_GIRALDO");
    if (dice.below(4) == 0) ExtSTSStepper_SetKernelName(run.stepper, "portable");
    ASSERT_OK(ExtSTS_SetTolerances(run.mem, rtol, 1e-9));
    ASSERT_OK(run.evolve(end));
    Simulation tight(terms, y0);
    ASSERT_OK(ExtSTS_SetTolerances(tight.mem, rtol / 100, 1e-11));
    ASSERT_OK(tight.evolve(end));
    EXPECT_LT(tolerancesOff(run.values(), tight.values(), rtol), 5);
    by_levels += statistic(run.mem, "Fast steps by levels");
  }
  EXPECT_GT(by_levels, 100);
}

// With one species and the same radius, the stages are the same but for rounding.
TEST_F(RandomRuns, TakeTheStagesOfTheNamedMethod) {
  for (unsigned seed = 0; seed < seeds(60); seed++) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Box box = randomBox(dice, 600);
    box.species.resize(1);
    const std::string method = dice.among(methodNames());
    const char* table = dice.among<const char*>({"EXTSTS_GIRALDO", "ARKODE_MRI_GARK_ERK33a"});
    const Values y0 = box.state(bumpy);
    GridSimulation run(box, y0, linear(-1));
    Simulation plain({box.term(), linear(-1)}, y0);
    Real radius = 0;
    ASSERT_OK(ExtSTSGrid_GetSpectralRadius(run.grid, &radius));
    ASSERT_OK(ExtSTSStepper_SetSpectralRadius(plain.stepper, radius));
    const Real h = dice.decades(0, 3) / std::max(radius, Real(1e4));
    for (Simulation* each : {static_cast<Simulation*>(&run), &plain}) {
      ASSERT_OK(ExtSTSStepper_SetBandwidth(each->stepper, -1, -1));
      ASSERT_OK(ExtSTSStepper_SetMethodName(each->stepper, method.c_str()));
      ASSERT_OK(ExtSTS_SetTableName(each->mem, table));
      ASSERT_OK(ExtSTSStepper_SetSafetyFactor(each->stepper, 1.001));
      ASSERT_OK(ExtSTS_SetFixedStep(each->mem, h));
      ASSERT_OK(each->evolve(2 * h));
    }
    EXPECT_LT(maxDifference(run.values(), plain.values()), 1e-10) << method << ' ' << table;
  }
}

}  // namespace
