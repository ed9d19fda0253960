// Seeded random problems and options, and the growth of rounding errors within a step.
#include "test/support/dice.hpp"
#include "test/trust/problem.hpp"

namespace trust {
namespace {

std::vector<std::string> tablesFor(const Problem& problem) {
  const MRISTEP_METHOD_TYPE with_fi = problem.has_fe ? MRISTEP_IMEX : MRISTEP_IMPLICIT;
  std::vector<std::string> names;
  while (const char* name =
             ExtSTSCoupling_Name(int(names.size()), problem.has_fi ? with_fi : MRISTEP_EXPLICIT)) {
    names.emplace_back(name);
  }
  return names;
}

struct Draw {
  Problem problem;
  std::string table, method, kernel;
  int block_size, max_stages;
  bool radius_given;

  explicit Draw(Dice& dice) {
    problem.n = 2 * (1 + dice.below(10));
    problem.diffusivity = dice.decades(-1.5, 0);
    problem.speed = dice.between(-0.5, 0.5);
    problem.rate = dice.decades(-1, 1);
    problem.frequency = dice.between(0.5, 3);
    problem.has_fe = dice.below(3) > 0;
    problem.has_fi = dice.below(2) > 0;
    problem.y_unit = dice.decades(-6, 6);
    problem.t_unit = dice.decades(-6, 6) * (dice.below(4) == 0 ? -1 : 1);
    problem.t0 = dice.between(-1, 1) * problem.t_unit;
    table = dice.below(3) == 0 ? "EXTSTS_GIRALDO" : dice.among(tablesFor(problem));
    method = dice.among(methodNames());
    kernel = dice.among<std::string>({"auto", "nvector", "portable"});
    block_size = problem.has_fi ? dice.below(3) : 0;
    max_stages = dice.among<int>({10, kSingle ? 10 : 100});
    radius_given = dice.below(2) > 0;
  }

  void apply(Run& run) const {
    EXPECT_OK(ExtSTS_SetTableName(run.mem, table.c_str()));
    EXPECT_OK(ExtSTS_SetBlockSize(run.mem, block_size));
    EXPECT_OK(ExtSTSStepper_SetMethodName(run.stepper, method.c_str()));
    EXPECT_OK(ExtSTSStepper_SetKernelName(run.stepper, kernel.c_str()));
    EXPECT_OK(ExtSTSStepper_SetMaxStages(run.stepper, max_stages));
    if (!radius_given) return;
    EXPECT_OK(ExtSTSStepper_SetSpectralRadius(run.stepper, std::abs(problem.radius())));
  }

  std::string describe(unsigned seed) const {
    return "seed " + std::to_string(seed) + ": " + table + ", " + method + ", " + kernel;
  }
};

constexpr double kEnd = 0.5;

// Outputs and stops at random times.
void wander(Run& run, Dice& dice, bool with_stops, Real bound) {
  double time = 0;
  while ((time += dice.decades(-4, -0.5)) < kEnd) {
    const Real tout = run.problem.at(time);
    const Real lead = (tout - run.get(ExtSTS_GetCurrentTime)) / Real(run.problem.t_unit);
    N_VConst(NAN, run.y);
    if (with_stops && lead > 0 && dice.below(2) == 0) {
      ASSERT_EQ(run.evolveToStop(tout), ARK_TSTOP_RETURN) << run.message();
    } else {
      ASSERT_OK(run.evolve(tout)) << run.message();
    }
    ASSERT_EQ(run.t, tout);
    ASSERT_LE(run.error(), bound) << "at " << time;
  }
}

TEST(RandomProblems, AdaptiveStepsMeetTheTolerance) {
  const Muted muted;
  int solved = 0;
  constexpr int kSeeds = 150;
  for (unsigned seed = 1; seed <= kSeeds; seed++) {
    Dice dice(seed);
    const Draw draw(dice);
    SCOPED_TRACE(draw.describe(seed));
    trust::Run run(draw.problem);
    draw.apply(run);
    const Real rtol = Real(dice.decades(byPrecision(-5.5, -3.5), -2.5));
    ASSERT_OK(ExtSTS_SetTolerances(run.mem, rtol, rtol * Real(draw.problem.y_unit) / 100));
    if (run.evolve(draw.problem.at(1e-4)) < 0) {
      EXPECT_TRUE(mentions(run.message(), "no embedding"));
      continue;
    }
    wander(run, dice, true, 10 * rtol);
    EXPECT_TRUE(run.reaches(kEnd, 10 * rtol));
    solved++;
  }
  EXPECT_GT(solved, kSeeds / 2);
}

TEST(RandomProblems, OutputsDoNotChangeTheSteps) {
  for (unsigned seed = 1001; seed <= 1100; seed++) {
    Dice dice(seed);
    const Draw draw(dice);
    SCOPED_TRACE(draw.describe(seed));
    const double step = 0.01;
    trust::Run direct(draw.problem, step);
    trust::Run wandering(draw.problem, step);
    draw.apply(direct);
    draw.apply(wandering);
    const Real bound =
        Real(draw.table.find("EULER") == std::string::npos ? 20 * step * step : step);
    EXPECT_TRUE(direct.reaches(kEnd, bound));
    wander(wandering, dice, false, bound);
    EXPECT_TRUE(wandering.reaches(kEnd, bound));
    EXPECT_LE(maxDifference(direct.values(), wandering.values()), 100 * kEps * draw.problem.y_unit);
  }
}

// One STS step of s stages, at the edge of stability, of 1D diffusion about a rough profile that
// rises steadily. Exact arithmetic would follow it, so the error is rounding, in every mode.
Real roundingOfAStep(const std::string& method, int s) {
  constexpr int n = 200;
  Dice dice(s);
  Values y0(n);
  for (Real& value : y0) value = Real(dice.between(0.5, 1));
  const Real rise = 1 / (Real(s) * Real(s));
  const Term fd = [&](Real /*t*/, const Real* y, Real* f, sunindextype /*n*/) {
    const auto offset = [&](int i) { return y[i % n] - y0[i % n]; };
    for (int i = 0; i < n; i++)
      f[i] = rise + (offset(i + n - 1) - 2 * offset(i) + offset(i + 1)) / 4;
    return 0;
  };
  Simulation run({fd}, y0);
  EXPECT_OK(ExtSTS_SetTableName(run.mem, "ARKODE_HEUN_EULER_2_1_2"));  // one STS step
  EXPECT_OK(ExtSTSStepper_SetMethodName(run.stepper, method.c_str()));
  EXPECT_OK(ExtSTSStepper_SetSpectralRadius(run.stepper, 1));
  EXPECT_OK(ExtSTSStepper_SetMaxStages(run.stepper, s));

  // The refusal of a longer step names the longest.
  const Muted muted;
  EXPECT_OK(ExtSTS_SetFixedStep(run.mem, Real(s) * Real(s)));
  EXPECT_LT(run.evolve(1, ARK_ONE_STEP), 0);
  const std::string refusal = run.message();
  EXPECT_OK(
      ExtSTS_SetFixedStep(run.mem, Real(std::stod(refusal.substr(refusal.find("h = ") + 4)))));
  EXPECT_OK(run.evolve(1, ARK_ONE_STEP)) << run.message();
  EXPECT_NEAR(run.get(ExtSTSStepper_GetMaxNumStages), s, 1);
  for (Real& value : y0) value += rise * run.t;
  return maxDifference(run.values(), y0);
}

// --gtest_output=xml records the figures, in units of the machine epsilon.
TEST(Rounding, StaysSmallUpToTheDefaultCap) {
  for (const std::string& method : methodNames()) {
    // Their two finishing stages multiply earlier errors by about s^4.
    const bool steep = isOrthogonal(method);
    const int cap = int(steep ? byPrecision(200, 10) : byPrecision(2000, 100));
    for (const int s : {10, 30, 100, 200, 1000, 2000}) {
      if (s > cap) break;
      const Real growth = roundingOfAStep(method, s) / kEps;
      RecordProperty(method + "_" + std::to_string(s), testing::PrintToString(double(growth)));
      EXPECT_LE(growth, steep ? 2 * std::pow(s, 4) : s * s) << method << ", " << s << " stages";
    }
  }
}

}  // namespace
}  // namespace trust
