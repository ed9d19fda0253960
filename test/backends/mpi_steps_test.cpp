// Faults on one process, and the reductions of a step.
#include "test/backends/mpi_backend.hpp"

namespace backends {
namespace {

// ---- Faults on the last process alone ----

std::vector<Mode> integratorModes() {
  std::vector<Mode> modes;
  std::copy_if(std::begin(kModes), std::end(kModes), std::back_inserter(modes),
               [](const Mode& mode) { return !mode.bare && !mode.by_stages; });
  return modes;
}

class OneProcess : public Battery {
 protected:
  // A flag of 0 stands for NaN.
  void failOnce(const std::string& victim, int flag, int call) {
    SCOPED_TRACE(victim + " gives " + std::to_string(flag) + " in call " + std::to_string(call));
    RingRun run(parallelBackend(unevenShares(call % 2 == 0), ctx), GetParam());
    int calls = 0;
    run.ring.meddle = [&](const std::string& term, Real /*t*/, Values& f) {
      if (term != victim || ++calls != call || !isLastRank()) return 0;
      if (flag == 0) f.back() = NAN;
      return flag;
    };
    const int code = evolveTogether(run);
    EXPECT_GE(calls, call);
    if (flag < 0) {
      EXPECT_EQ(code, ARK_RHSFUNC_FAIL);
      EXPECT_TRUE(mentions(run.message(), isLastRank() ? victim : "another process"));
    } else if (GetParam().step == 0) {
      EXPECT_OK(code) << run.message();
    } else if (flag > 0) {
      EXPECT_LT(code, 0);
    }
    EXPECT_OK(evolveTogether(run)) << run.message();
    expectRightEnd(run, GetParam());
  }
  void failEachTerm(int flag) {
    for (const std::string term : {"fD", "fE", "fI"}) {
      if (term == "fI" && GetParam().reaction == Reaction::kExplicit) continue;
      for (const int call : {1, 2, 3, 4, 7, 16}) failOnce(term, flag, call);
    }
  }
};
INSTANTIATE_TEST_SUITE_P(, OneProcess, testing::ValuesIn(integratorModes()),
                         testing::PrintToStringParamName());

TEST_P(OneProcess, HasARecoverableFailure) { failEachTerm(1); }
TEST_P(OneProcess, HasAFatalFailure) { failEachTerm(-1); }
TEST_P(OneProcess, GetsNan) { failEachTerm(0); }

TEST_P(OneProcess, FailsForEver) {
  RingRun run(parallelBackend(unevenShares(true), ctx), GetParam());
  run.ring.meddle = [](const std::string& term, Real t, Values& /*f*/) {
    return term == "fD" && t > kEnd / 2 && rank == 0 ? 1 : 0;  // even where it has no points
  };
  EXPECT_LT(evolveTogether(run), 0);
  EXPECT_LE(run.t, kEnd * Real(0.6));
  run.ring.meddle = nullptr;
  EXPECT_OK(evolveTogether(run));
  expectRightEnd(run, GetParam());
}

TEST(UndeclaredBlocks, AreFoundOnAllProcessesAlike) {
  SKIP_IN_SINGLE_PRECISION();
  const Context ctx;
  const auto solve = [&](Reaction reaction, ExtSTSLayout layout) {
    Mode mode = kAdaptive.byDefault("");
    mode.reaction = reaction;
    mode.layout = layout;
    RingRun run(parallelBackend(unevenShares(true), ctx), mode);
    const Backend& backend = run.ring.backend;
    run.ring.meddle = [&](const std::string& term, Real /*t*/, Values& f) {
      for (sunindextype p = 0; term == "fI" && p < backend.count; p++) {
        const Real rate =
            std::pow(Real(10), 3 + 5 * Real(backend.first + p) / Real(backend.points));
        for (int k = 0; k < kSpecies; k++) f[run.ring.index(p, k)] *= rate;
      }
      return 0;
    };
    EXPECT_OK(evolveTogether(run)) << run.message();
    long setups = 0;
    EXPECT_OK(ExtSTS_GetNumJacEvals(run.mem, &setups));
    EXPECT_GT(setups, 0);
    return run.values();
  };
  for (const ExtSTSLayout layout : {EXTSTS_LAYOUT_INTERLEAVED, EXTSTS_LAYOUT_FIELDS})
    EXPECT_LT(maxDifference(solve(Reaction::kUndeclared, layout), solve(Reaction::kBlocks, layout)),
              10 * kRtol);
}

int localEigenvalue(Real /*t*/, N_Vector, N_Vector, Real* real, Real* imaginary, void* /*data*/,
                    N_Vector, N_Vector, N_Vector) {
  *real = isLastRank() ? -kRadius : -1;
  *imaginary = 0;
  return 0;
}

TEST_P(OneProcess, KnowsALargerRadius) {
  for (const bool by_callback : {false, true}) {
    RingRun run(parallelBackend(unevenShares(by_callback), ctx), GetParam());
    EXPECT_OK(by_callback
                  ? ExtSTSStepper_SetDomEigFn(run.stepper, localEigenvalue)
                  : ExtSTSStepper_SetSpectralRadius(run.stepper, isLastRank() ? kRadius : 1));
    EXPECT_OK(evolveTogether(run));
    Real radius = 0;
    EXPECT_OK(ExtSTSStepper_GetSpectralRadius(run.stepper, &radius));
    EXPECT_EQ(radius, kRadius);
    expectRightEnd(run, GetParam());
  }
}

// Rows of I - gamma J that are equal to rounding at local point 2, whatever gamma is.
int singularAtOnePoint(Real /*t*/, N_Vector y, N_Vector /*f*/, Real* blocks, void* data) {
  const Ring& ring = *static_cast<Ring*>(data);
  const Values values = ring.backend.read(y);
  for (sunindextype p = 0; p < ring.backend.count; p++) {
    const Real slope = 4 * values[ring.index(p, 0)];
    const Real block[] = {-slope, 2, slope, -2};
    std::copy_n(block, 4, blocks + 4 * p);
  }
  if (isLastRank()) std::fill_n(blocks + 4 * 2, 4, std::ldexp(Real(1), 100));
  return 0;
}

TEST(OnePoint, IsSingularAndAllProcessesStopTogether) {
  const Context ctx;
  const Mode mode = {"Singular", kStep, true, Reaction::kBlocks};
  RingRun run(parallelBackend(unevenShares(false), ctx), mode);
  EXPECT_OK(ExtSTS_SetBlockJacFn(run.mem, singularAtOnePoint));
  EXPECT_EQ(evolveTogether(run), ARK_CONV_FAILURE);
  EXPECT_TRUE(mentions(run.message(), isLastRank() ? "point 2" : "another process"));
  EXPECT_EQ(run.values(), run.ring.start());
  EXPECT_OK(ExtSTS_SetBlockJacFn(run.mem, nullptr));
  EXPECT_OK(evolveTogether(run));
  expectRightEnd(run, mode);
}

TEST(OnePoint, HoldsNanAtTheStartAndAllProcessesRefuse) {
  const Context ctx;
  const Vector y =
      Ring{parallelBackend(unevenShares(false), ctx), EXTSTS_LAYOUT_INTERLEAVED}.startVector();
  if (isLastRank()) N_VGetArrayPointer(y)[0] = NAN;
  const auto create = [&] {
    EXPECT_EQ(ExtSTS_Create(Ring::fd, nullptr, nullptr, 0, y, ctx), nullptr);
  };
  EXPECT_TRUE(mentions(stderrOf(create), "NaN"));
}

// ---- Reductions ----

struct Budget {
  Mode mode;
  long each_step;  // beside one for each Newton iteration of the blocks
};
void PrintTo(const Budget& budget, std::ostream* out) { *out << budget.mode.name; }

// All processes must find that yout fits.
constexpr long kEachCall = 1;
// A renewal of the radius from the last mode.
constexpr long kEachRenewal = 5;
constexpr long kEachPowerIteration = 4;
// Of both estimates, in every tenth step.
constexpr long kEachFilter = 4;

class Reductions : public testing::TestWithParam<Budget> {
 protected:
  void SetUp() override {
    if (ranks == 1) GTEST_SKIP() << "one process needs none";
  }
};
INSTANTIATE_TEST_SUITE_P(
    , Reductions,
    testing::Values(Budget{{"FixedExplicit", kStep, true, Reaction::kExplicit}, 1},
                    Budget{{"AdaptiveExplicit", 0, true, Reaction::kExplicit}, 2},
                    Budget{{"AdaptiveEstimated", 0, false, Reaction::kExplicit}, 2},
                    Budget{{"FixedBlocks", kStep, true, Reaction::kBlocks}, 1},
                    Budget{{"AdaptiveBlocks", 0, true, Reaction::kBlocks}, 3}),
    testing::PrintToStringParamName());

TEST_P(Reductions, OfAStep) {
  const Context ctx;
  RingRun run(parallelBackend(unevenShares(false), ctx), GetParam().mode);
  EXPECT_OK(ExtSTS_SetMaxStep(run.mem, kStep / 4));
  const int start_up = GetParam().mode.step > 0 ? 3 : 40;
  for (int i = 0; i < start_up; i++) EXPECT_OK(run.evolve(1, ARK_ONE_STEP));
  long renewals = 0;
  long second_looks = 0, filters = 0;
  for (int i = 0; i < 30; i++) {
    auto before = run.counters();
    reductions = 0;
    EXPECT_OK(run.evolve(1, ARK_ONE_STEP));
    auto made = run.counters();
    for (auto& [name, count] : made) count -= before[name];
    renewals += made["radius updates"];
    const long beyond = reductions - kEachCall - GetParam().each_step * made["attempts"] -
                        made["iterations"] - kEachRenewal * made["radius updates"] -
                        kEachPowerIteration * made["radius fD"];
    const bool has_filtered = made["iterations"] > 0 && beyond == kEachFilter;
    if (has_filtered && ++filters <= 3) continue;
    // A second look that goes on to measure the damping takes 3.
    EXPECT_TRUE(beyond >= 0 && beyond <= 3) << beyond << " for " << testing::PrintToString(made);
    second_looks += beyond > 0;
  }
  // Now and then an adaptive step looks again at a large change of slope at its end.
  EXPECT_LE(second_looks, GetParam().mode.step > 0 ? 0 : 3);
  EXPECT_EQ(renewals > 0, !GetParam().mode.radius_given);
}

// Between two slow evaluations there is one STS step.
TEST_P(Reductions, NoneBetweenTheStagesOfAnStsStep) {
  const Context ctx;
  RingRun run(parallelBackend(unevenShares(false), ctx), GetParam().mode);
  EXPECT_OK(ExtSTSStepper_SetSpectralRadius(run.stepper, 100 * kRadius));
  for (int i = 0; i < 20; i++) EXPECT_OK(run.evolve(1, ARK_ONE_STEP));
  long at_last_stage = -1;
  long stages = 0;
  run.ring.meddle = [&](const std::string& term, Real /*t*/, Values& /*f*/) {
    if (term == "fD" && at_last_stage >= 0) {
      EXPECT_EQ(reductions, at_last_stage);
      stages++;
    }
    at_last_stage = term == "fD" ? reductions : -1;
    return 0;
  };
  EXPECT_OK(run.evolve(1, ARK_ONE_STEP));
  EXPECT_GT(stages, 20);
  EXPECT_GT(reductions, 0);
}

}  // namespace
}  // namespace backends
