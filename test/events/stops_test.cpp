// Stop times and targets on the edge of a source, within rounding of t, and at late times.
#include "test/support/line.hpp"

using namespace support;

namespace {

using Stops = NeedsDouble;

void crossPulse(Term Terms::*term, Real on, Real off, bool has_start, bool has_end) {
  SCOPED_TRACE(testing::Message() << nameOf(term) << " on " << (has_start ? '[' : '(') << on << ", "
                                  << off << (has_end ? ']' : ')'));
  const auto pulse = [=](Real t) {
    return (t > on && t < off) || (has_start && t == on) || (has_end && t == off) ? 1 : 0;
  };
  const Values spot = sampled([](Real x) { return 100 * std::exp(-25 * std::pow(2 * x - 1, 2)); });
  const Terms terms = adding({heat::diffusion}, term, scaled(pulse, source(spot)));
  const Real atol = 1e-12;
  Simulation sim(terms, sine(0), on - 1);
  ASSERT_OK(ExtSTS_SetTolerances(sim.mem, kDefaultRtol, atol));

  ASSERT_EQ(sim.evolveToStop(on), ARK_TSTOP_RETURN);
  EXPECT_LE(sim.get(ExtSTS_GetNumSteps), 12);
  EXPECT_EQ(sim.get(ExtSTS_GetNumStepAttempts), sim.get(ExtSTS_GetNumSteps));
  EXPECT_LE(maxDifference(sim.values(), sine(0)), atol);

  Values exact = sine(0);
  for (const Real stop : {off, off + Real(0.1)}) {
    exact = reference(terms, exact, {sim.t, stop}, 1e-12);
    ASSERT_EQ(sim.evolveToStop(stop), ARK_TSTOP_RETURN);
    EXPECT_LE(tolerancesOff(sim.values(), exact, kDefaultRtol, atol), 20) << "at " << stop;
  }
}

TEST_F(Stops, OnTheEdgesOfASourceWhicheverSideOwnsThem) {
  for (const auto term : kEveryTerm) {
    crossPulse(term, 100, 100.01, true, false);
    crossPulse(term, 100, 100.01, false, true);
    crossPulse(term, 0, 0.3, true, true);
    crossPulse(term, -7.3, -7.25, false, false);
  }
}

void creep(Real from, Real target, Real h, bool stops, bool by_reset) {
  SCOPED_TRACE(testing::Message() << target - from << " after " << from << ", h " << h << ", stop "
                                  << stops << ", reset " << by_reset);
  Simulation sim({heat::diffusion, linear(0)}, sine(), from - Real(0.5));
  ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, h));
  ASSERT_OK(by_reset ? ExtSTS_Reset(sim.mem, from, sim.y)
                     : sim.evolveToStop(from) - ARK_TSTOP_RETURN);
  const Values before = sim.values();
  ASSERT_GE(stops ? sim.evolveToStop(target) : sim.evolve(target), 0);
  EXPECT_EQ(sim.t, target);
  EXPECT_LE(maxDifference(sim.values(), before), 2 * (target - from) + 4 * kEps);

  ASSERT_EQ(sim.evolveToStop(target + 1), ARK_TSTOP_RETURN);
  EXPECT_LE(tolerancesOff(sim.values(), heat::exact(by_reset ? 1 : 1.5, kLinePoints)), 10);
  EXPECT_LE(sim.get(ExtSTS_GetNumSteps), h == 0 ? 70 : 152);
}

TEST_F(Stops, AFewRoundingsAheadAreReachedAtOnce) {
  for (const Real from : {0.7, -3.1, 86400.0}) {
    Real target = from;
    for (int roundings = 1; roundings <= 64; roundings++) {  // 4 from 0.7 is 70 times 0.01, summed
      target = std::nextafter(target, Real(INFINITY));
      if (roundings != 1 && roundings != 4 && roundings != 17 && roundings != 64) continue;
      for (int way = 0; way < 8; way++) creep(from, target, way & 1 ? 0.01 : 0, way & 2, way & 4);
    }
  }
}

TEST_F(Stops, AFastStartAtALateTimeIsAsFromZero) {
  const Terms cases[] = {
      {diffusion(0.1, 1, 0)},
      {heat::diffusion, source(sine(1000))},
      {heat::diffusion, {}, pointwise([](Real, Real y) { return 500 - 500 * y; })}};
  for (const Terms& terms : cases) {
    Simulation early(terms, sine(0));
    ASSERT_EQ(early.evolveToStop(1), ARK_TSTOP_RETURN);
    const Values exact = reference(terms, sine(0), {0, 1});
    for (const Real t0 : {1.7e9, -1.7e9, 3e7, 1e11}) {
      SCOPED_TRACE(testing::Message() << "case " << &terms - cases << " from " << t0);
      Simulation late(terms, sine(0), t0);
      EXPECT_EQ(late.evolveToStop(t0 + 1), ARK_TSTOP_RETURN);
      EXPECT_EQ(late.t, t0 + 1);
      EXPECT_LE(tolerancesOff(late.values(), exact), 10);
      EXPECT_LE(late.get(ExtSTS_GetNumSteps), 5 * early.get(ExtSTS_GetNumSteps) / 4);
    }
  }
}

}  // namespace
