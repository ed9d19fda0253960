// A run that cannot finish, or cannot meet its tolerance, says so.
#include "test/support/line.hpp"

using namespace support;

namespace {

// Unknown 7 is far stiffer than the rest, and all follow cos t.
Terms oneStiffCell(Real rate) {
  return {[rate](Real t, const Real* y, Real* f, sunindextype n) {
    for (sunindextype i = 0; i < n; i++)
      f[i] = (i == 7 ? rate : 1) * (std::cos(t) - y[i]) - std::sin(t);
    return 0;
  }};
}

TEST(TheStageCap, EndsAHopelessRunAtOnceAndNamesTheUnknown) {
  SKIP_IN_SINGLE_PRECISION();
  for (const int task : {ARK_NORMAL, ARK_ONE_STEP}) {
    Simulation run(oneStiffCell(1e12), Values(10, 1));
    ASSERT_OK(ExtSTS_SetStopTime(run.mem, 1));
    int code = 0;
    const std::string printed = stderrOf([&] {
      for (int i = 0; i < 100 && code == 0; i++) code = run.evolve(1, task);
    });
    EXPECT_EQ(code, ARK_TOO_MUCH_WORK);
    for (const char* part : {"1e+12", "at unknown 7", "ExtSTSStepper_SetMaxStages"})
      EXPECT_TRUE(mentions(printed, part));
    EXPECT_LT(run.get(ExtSTS_GetNumSteps), 50);
    ASSERT_OK(ExtSTS_ClearStopTime(run.mem));
    EXPECT_OK(run.evolve(1e-4));
    EXPECT_NEAR(run.first(), std::cos(1e-4), 1e-9);
  }
}

TEST(Rounding, MeetsTheToleranceOrSaysThatItCannot) {
  int refusals = 0;
  for (const int n : {50, 200, 800, 3200}) {
    for (const Real rtol : {1e5 * kEps, 1e4 * kEps, 1e3 * kEps, 1e2 * kEps}) {
      const Real end = byPrecision(1e-4, 1), bump = byPrecision(1e-3, 1);
      const auto state = [&](Real t) {
        Values u = heat::exact(t, n);
        for (Real& value : u) value = 1 + bump * value;
        return u;
      };
      Simulation run({diffusion(Real(0.1L), 1, 1)}, state(0));
      ASSERT_OK(ExtSTS_SetTolerances(run.mem, rtol, rtol));
      int code = 0;
      stderrOf([&] { code = run.evolve(end); });
      refusals += code == ARK_TOO_MUCH_ACC;
      if (code == ARK_TOO_MUCH_ACC) continue;
      ASSERT_OK(code);
      EXPECT_LT(tolerancesOff(run.values(), state(end), rtol, rtol), 20) << n << ", " << rtol;
    }
  }
  EXPECT_LE(refusals, kSingle ? 8 : 0);
}

}  // namespace
