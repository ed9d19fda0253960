// Where CVODE is right, so are we, and at a bounded cost.
#include "test/promise/contest.hpp"
#include "test/promise/generator.hpp"
#include "test/promise/hard_cases.hpp"
#include "test/support/line.hpp"

namespace promise {

void PrintTo(const Medium& medium, std::ostream* out) { *out << medium.name; }

namespace {

using namespace support;

Medium named(const std::string& name) {
  for (const Medium& medium : hardCases()) {
    if (medium.name == name) return medium;
  }
  throw std::invalid_argument(name);
}

std::vector<SetUp> namedSetUps() {
  std::vector<SetUp> set_ups = {
      {"EXTSTS_GIRALDO"}, {"ARKODE_IMEX_MRI_GARK_ARS222"}, {"", "ROCK2"}, {}};
  set_ups.back().solves = true;
  if (EXTSTS_SUNDIALS_AT_LEAST(7, 2)) set_ups.push_back({"EXTSTS_GIRALDO", "", true});
  return set_ups;
}

void expectPromise(const Contest& contest, const SetUp& set_up, long most_calls) {
  const Run run = contest.ours(set_up, most_calls);
  EXPECT_TRUE(contest.keepsPromise(run, set_up))
      << set_up.table << ' ' << set_up.method << ' ' << set_up.under_mristep << ": " << run.error
      << " against " << contest.peer().error << ' ' << run.message;
}

class HardCase : public testing::TestWithParam<Medium> {};

TEST_P(HardCase, IsRightAndDoesNotStall) {
  const Contest contest(GetParam());
  ASSERT_TRUE(contest.hasReference());
  expectPromise(contest, {}, std::min(50 * contest.peer().calls, 30000L));
  // Its instability magnifies any splitting error some hundredfold, which only the defaults avoid.
  if (GetParam().name == "ExchangeInFe") return;
  for (const promise::SetUp& set_up : namedSetUps()) expectPromise(contest, set_up, 30000);
}

INSTANTIATE_TEST_SUITE_P(, HardCase, testing::ValuesIn(hardCases()),
                         [](const auto& each) { return each.param.name; });

TEST(RandomProblems, AreRightAndDoNotStall) {
  int judged = 0;
  for (unsigned seed = 1; seed <= 60; seed++) {
    SCOPED_TRACE(seed);
    const Contest contest(randomMedium(seed));
    if (!contest.peerIsRight()) continue;
    judged++;
    expectPromise(contest, {}, 100 * contest.peer().calls);
    expectPromise(contest, namedSetUps()[seed % namedSetUps().size()], 20000);
  }
  EXPECT_GT(judged, 50);
}

// A square root in fE, whose radius is once measured where its slope is 3e9.
TEST(RandomProblems, OutliveAnInfiniteSlope) {
  const Contest contest(randomMedium(70030));
  expectPromise(contest, {}, 30 * contest.peer().calls);
}

// Chemotaxis at rtol 1e-2, which rejects one step in eight as its peak sharpens.
TEST(RandomProblems, StayAccurateThroughManyRejections) {
  const Contest contest(randomMedium(50487));
  expectPromise(contest, {}, 30 * contest.peer().calls);
}

TEST(Stiffness, CostsNoMoreAsTheRateGrows) {
  EXPECT_LT(Contest(named("ConsumedInflowFasterStill")).ours().calls,
            1.5 * double(Contest(named("ConsumedInflow")).ours().calls));
}

TEST(Units, DoNotChangeTheWork) {
  Medium medium = named("FarUnit");
  const long far = Contest(medium).ours().calls;
  medium.units = {};
  const long plain = Contest(medium).ours().calls;
  medium.time_unit = 1e-12;
  EXPECT_NEAR(far, plain, 0.2 * double(plain));
  EXPECT_NEAR(Contest(medium).ours().calls, plain, 0.2 * double(plain));
}

// These two defeat CVODE, so what must hold is worked out by hand.

// The first cells hold under 0.1 at the start, and lose 1 in a unit of time.
TEST(BeyondCvode, IceMeltsDownToItsBed) {
  const Medium medium = iceOnABed();
  const promise::Run run = Contest::alone(medium, 5000);
  ASSERT_TRUE(run.finished) << run.message;
  for (int i = 0; i < 8; i++)
    EXPECT_NEAR(run.states[0][i], 500 - 100 * (i + 0.5) / medium.cells, 1e-3);
}

// Behind the front c = 1 and q = 2, so it moves at a third of the speed.
TEST(BeyondCvode, ASorbedFrontLagsTheFlow) {
  const Medium medium = freundlichColumn();
  const promise::Run run = Contest::alone(medium, 50000);
  ASSERT_TRUE(run.finished) << run.message;
  const Numbers& y = run.states[0];
  double mass = 0;
  for (const double amount : y) mass += amount / medium.cells;
  EXPECT_NEAR(mass, 1, 0.01);  // what flows in, and a little that diffuses in
  EXPECT_NEAR(y[10], 1, 1e-3);
  EXPECT_NEAR(y[11], 2, 1e-3);
  EXPECT_LT(y[50] + y[51], 1e-6);
  EXPECT_GE(lowest(y), 0);
}

TEST(AReset, MayPlantASeedInAStateAtRest) {
  const Medium seeded = named("Seed");
  const auto term = [&](int part) -> Term {
    return [&, part](Real t, const Real* y, Real* f, sunindextype) {
      return seeded.evaluate(part, t, y, f), 0;
    };
  };
  const Values exact = Contest(seeded).reference().states[0];
  for (const bool comes_to_rest : {true, false}) {
    Values y0(seeded.length(), 0.9);
    for (int i = 0; i < seeded.length(); i += 2) y0[i] = 1.3;
    Simulation run({term(Medium::kDiffusion), {}, term(Medium::kImplicit)}, y0);
    const Real when = comes_to_rest ? 500 : 0.01;
    ASSERT_OK(ExtSTS_SetBlockSize(run.mem, 2));
    ASSERT_OK(run.evolve(when));
    ASSERT_OK(ExtSTS_Reset(run.mem, when, serial(seeded.initialState(), run.ctx)));
    ASSERT_OK(run.evolve(when + seeded.end));
    EXPECT_LT(tolerancesOff(run.values(), exact), 20) << when;
  }
}

}  // namespace
}  // namespace promise
