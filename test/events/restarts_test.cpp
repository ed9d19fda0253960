// What a reset or a resize keeps: the step size, and the knowledge of a root just returned.
#include "test/support/line.hpp"

using namespace support;

namespace {

using Restarts = NeedsDouble;
using Restart = int (*)(ExtSTS, Real, N_Vector);

// Restarts after every step or, if interval > 0, after each interpolated output.
long stepsWith(Restart restart, const Terms& terms, Real end, Real interval) {
  Simulation sim(terms, sine());
  int code = 0;
  for (int call = 1; code >= 0 && sim.t != end && call < 1000; call++) {
    EXPECT_OK(ExtSTS_SetStopTime(sim.mem, end));
    code = interval > 0 ? sim.evolve(end * call * interval) : sim.evolve(end, ARK_ONE_STEP);
    EXPECT_FALSE(restart && restart(sim.mem, sim.t, sim.y));
  }
  EXPECT_EQ(sim.t, end);
  EXPECT_LE(tolerancesOff(sim.values(), heat::exact(1, kLinePoints)), 10);
  return sim.get(ExtSTS_GetNumStepAttempts);
}

TEST_F(Restarts, FromTheStateJustReturnedKeepTheStepSize) {
  const std::pair<Terms, Real> cases[] = {
      {{heat::diffusion}, 1},
      {{diffusion(-0.1)}, -1},
      {{heat::diffusion, linear(1), linear(-1)}, 1},
  };
  for (const auto& [terms, end] : cases) {
    const long plain = stepsWith(nullptr, terms, end, 0);
    for (const Restart restart : {ExtSTS_Reset, ExtSTS_Resize}) {
      EXPECT_LE(stepsWith(restart, terms, end, 0), 5 * plain / 4 + 2) << "to " << end;
      // Each restart throws away the rest of a step.
      EXPECT_LE(stepsWith(restart, terms, end, 0.125), 5 * plain / 4 + 8) << "to " << end;
    }
  }
}

TEST_F(Restarts, OnChangingMeshesKeepTheStepSize) {
  Simulation sim({heat::diffusion}, sine());
  for (int step = 0; sim.t < 1 && step < 1000; step++) {
    ASSERT_GE(sim.evolve(1, ARK_ONE_STEP), 0);
    const Real height = sim.first() / sine(1, int(sim.values().size()))[0];
    sim.y = serial(sine(height, step % 2 ? 200 : 300), sim.ctx);
    ASSERT_OK(ExtSTS_Resize(sim.mem, sim.t, sim.y));
  }
  EXPECT_LE(tolerancesOff(sim.values(), heat::exact(sim.t, int(sim.values().size()))), 10);
  EXPECT_LE(sim.get(ExtSTS_GetNumStepAttempts),
            5 * stepsWith(nullptr, {heat::diffusion}, 1, 0) / 4 + 2);
}

TEST_F(Restarts, WithAKeptStepStillResolveARoughNewState) {
  Simulation sim({heat::diffusion}, sine());
  ASSERT_OK(sim.evolve(1));
  const Values block = sampled([](Real x) { return x < 0.3 ? 2 : 1; });
  ASSERT_OK(ExtSTS_Reset(sim.mem, 1, serial(block, sim.ctx)));
  ASSERT_OK(sim.evolve(1.01));
  EXPECT_LE(tolerancesOff(sim.values(), reference(sim.terms, block, {1, 1.01})), 10);
}

// The user data. The heater goes off above the upper level and on below the lower.
struct Thermostat : Terms {
  Real lower = 0, upper = 0;

  static int levels(Real /*t*/, N_Vector y, Real* g, void* data) {
    const auto* self = static_cast<Thermostat*>(static_cast<Terms*>(data));
    g[0] = highest(valuesOf(y)) - self->upper;
    g[1] = highest(valuesOf(y)) - self->lower;
    return 0;
  }
};

// The peak p follows p' = decay (2 - p) with the heater on, and p' = -decay p with it off.
void switchSixTimes(Term Terms::*term, Restart restart, Real lower, Real upper) {
  SCOPED_TRACE(testing::Message() << nameOf(term) << " between " << lower << " and " << upper);
  bool heating = true;
  const Real unit = 1 / highest(sine());
  const Term heater = scaled([&](Real) { return heating; }, source(sine(2 * sineDecay() * unit)));
  Thermostat thermostat = {adding({heat::diffusion}, term, heater), lower, upper};
  Simulation sim(thermostat, sine(unit * (lower + upper) / 2));
  ASSERT_OK(ExtSTS_SetUserData(sim.mem, static_cast<Terms*>(&thermostat)));
  ASSERT_OK(ExtSTS_RootInit(sim.mem, 2, Thermostat::levels));
  for (int switches = 0; switches < 6; switches++, heating = !heating) {
    const Real start = sim.t, peak = highest(sim.values());
    ASSERT_OK(restart(sim.mem, sim.t, sim.y));
    ASSERT_EQ(sim.evolve(100), ARK_ROOT_RETURN);
    std::vector<int> found(2);
    ASSERT_OK(ExtSTS_GetRootInfo(sim.mem, found.data()));
    ASSERT_EQ(found, heating ? std::vector({1, 0}) : std::vector({0, -1})) << "switch " << switches;
    const Real ratio = heating ? (2 - peak) / (2 - upper) : peak / lower;
    EXPECT_NEAR(sim.t - start, std::log(ratio) / sineDecay(), 20 * kDefaultRtol);
  }
}

TEST_F(Restarts, AtARootDoNotFindItAgain) {
  for (const auto term : kEveryTerm) {
    for (const Restart restart : {ExtSTS_Reset, ExtSTS_Resize}) {
      switchSixTimes(term, restart, 0.8, 1.2);
      switchSixTimes(term, restart, 0.999, 1.001);
    }
  }
}

TEST_F(Restarts, AtARootStillFindATrueReturnSoonAfter) {
  Simulation ball({linear(0),
                   [](Real, const Real* y, Real* f, sunindextype) {
                     f[0] = y[1];
                     f[1] = -2;
                     return 0;
                   }},
                  {1, 0});
  ASSERT_OK(ExtSTS_RootInit(ball.mem, 1, [](Real, N_Vector y, Real* g, void*) {
    g[0] = N_VGetArrayPointer(y)[0];
    return 0;
  }));
  Real landing = 1;
  for (Real flight = 1; flight > 0.01; landing += flight, flight /= 2) {
    ASSERT_EQ(ball.evolve(4), ARK_ROOT_RETURN) << landing;
    ASSERT_NEAR(ball.t, landing, 1e-4);
    N_VGetArrayPointer(ball.y)[1] /= -2;
    ASSERT_OK(ExtSTS_Reset(ball.mem, ball.t, ball.y));
  }
}

}  // namespace
