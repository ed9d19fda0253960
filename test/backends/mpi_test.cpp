// The battery on distributed vectors, faults on one process, and the reductions of a step.
// No assertion here returns early on one process alone, which would leave the others waiting.
#include <mpi.h>
#include <nvector/nvector_parallel.h>

#include "test/backends/battery.hpp"

#ifdef HAVE_NVECMPIMANYVECTOR
#include <nvector/nvector_mpimanyvector.h>
#endif
#ifdef HAVE_NVECMPIPLUSX
#include <nvector/nvector_mpiplusx.h>
#endif

namespace {
long reductions = 0;
}

// MPI's profiling interface: this takes the calls of SUNDIALS and of the library.
extern "C" int MPI_Allreduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op op,
                             MPI_Comm comm) {
  reductions++;
  return PMPI_Allreduce(in, out, count, type, op, comm);
}

namespace backends {
namespace {

constexpr sunindextype kPoints = 103;
int rank = 0;
int ranks = 1;

bool isLastRank() { return rank == ranks - 1; }

// The shares are uneven. With a gap, every second process has no points, the first among them.
Backend distribute(Backend backend, bool gaps) {
  std::vector<int> holders;
  for (int r = 0; r < ranks; r++) {
    if (!gaps || (ranks - r) % 2 == 1) holders.push_back(r);
  }
  const int count = int(holders.size());
  const int place = int(std::find(holders.begin(), holders.end(), rank) - holders.begin());
  const auto border = [&](int i) { return kPoints * i * i / (count * count); };
  backend.first = border(place);
  backend.count = place < count ? border(place + 1) - backend.first : 0;
  const int left = place < count ? holders[(place + count - 1) % count] : MPI_PROC_NULL;
  const int right = place < count ? holders[(place + 1) % count] : MPI_PROC_NULL;
  backend.exchange = [=](Real* first, Real* last) {
    MPI_Sendrecv_replace(first, kSpecies, MPI_SUNREALTYPE, left, 0, right, 0, MPI_COMM_WORLD,
                         MPI_STATUS_IGNORE);
    MPI_Sendrecv_replace(last, kSpecies, MPI_SUNREALTYPE, right, 1, left, 1, MPI_COMM_WORLD,
                         MPI_STATUS_IGNORE);
    std::swap_ranges(first, first + kSpecies, last);
  };
  return backend;
}

sunindextype localPoints(bool gaps) { return distribute({}, gaps).count; }

Backend parallelBackend(bool gaps, SUNContext ctx) {
  const auto create = [=] {
    return N_VNew_Parallel(MPI_COMM_WORLD, kSpecies * localPoints(gaps), kSpecies * kPoints, ctx);
  };
  return distribute(onArrays(kPoints, create), gaps);
}

class Battery : public testing::TestWithParam<Mode> {
 protected:
  template <class MakeBackend>
  void check(MakeBackend make) {
    for (const bool gaps : {false, true}) {
      SCOPED_TRACE(gaps ? "with empty processes" : "uneven");
      const Backend backend = make(gaps, ctx);
      expectSerialAnswer(backend, GetParam(), answerOn(backend, GetParam()));
    }
  }
  Context ctx;
};
INSTANTIATE_TEST_SUITE_P(, Battery, testing::ValuesIn(kModes), testing::PrintToStringParamName());

TEST_P(Battery, Parallel) { check(parallelBackend); }

#ifdef HAVE_NVECMPIMANYVECTOR

N_Vector owning(N_Vector v) {
  static_cast<N_VectorContent_MPIManyVector>(v->content)->own_data = SUNTRUE;
  return v;
}

std::vector<N_Vector> partsOf(N_Vector v) {
  std::vector<N_Vector> parts(N_VGetNumSubvectors_MPIManyVector(v));
  for (size_t i = 0; i < parts.size(); i++) {
    parts[i] = N_VGetSubvector_MPIManyVector(v, sunindextype(i));
  }
  return parts;
}

// A distributed part beside a local one; each holds whole points, or one field.
TEST_P(Battery, MpiManyVector) {
  const bool fields = GetParam().layout == EXTSTS_LAYOUT_FIELDS;
  check([=](bool gaps, SUNContext context) {
    const sunindextype count = localPoints(gaps);
    const sunindextype first = fields ? count : kSpecies * (count / 3);
    sunindextype all_first = 0;
    MPI_Allreduce(&first, &all_first, 1, MPI_SUNINDEXTYPE, MPI_SUM, MPI_COMM_WORLD);
    const auto create = [=] {
      N_Vector parts[] = {N_VNew_Parallel(MPI_COMM_WORLD, first, all_first, context),
                          N_VNew_Serial(kSpecies * count - first, context)};
      return owning(N_VMake_MPIManyVector(MPI_COMM_WORLD, 2, parts, context));
    };
    return distribute(onArrays(kPoints, create, partsOf), gaps);
  });
}

#ifdef HAVE_NVECMPIPLUSX
TEST_P(Battery, MpiPlusX) {
  check([](bool gaps, SUNContext context) {
    const auto create = [=] {
      N_Vector local = N_VNew_Serial(kSpecies * localPoints(gaps), context);
      return owning(N_VMake_MPIPlusX(MPI_COMM_WORLD, local, context));
    };
    return distribute(onArrays(kPoints, create, partsOf), gaps);
  });
}
#endif
#endif

// ---- Faults on the last process alone ----

void expectSameEverywhere(double value, const std::string& what) {
  double first = value;
  MPI_Bcast(&first, 1, MPI_DOUBLE, 0, MPI_COMM_WORLD);
  EXPECT_EQ(value, first) << what << " on process " << rank;
}

int evolveTogether(RingRun& run) {
  int code = 0;
  stderrOf([&] { code = run.evolve(kEnd); });
  expectSameEverywhere(code, "the return code");
  expectSameEverywhere(double(run.t), "the time");
  for (const auto& [name, count] : run.counters()) expectSameEverywhere(double(count), name);
  return code;
}

// Adaptive steps differ after a fault, so only to within the tolerance.
void expectRightEnd(const RingRun& run, const Mode& mode) {
  static std::map<std::string, Values> known;
  if (!known.count(mode.name)) {
    const Context ctx;
    known[mode.name] = answerOn(serialBackend(kPoints, ctx), mode).states.back();
  }
  EXPECT_EQ(run.t, kEnd);
  EXPECT_LE(maxDifference(run.values(), run.ring.shareOf(known[mode.name])), 10 * kRtol);
}

std::vector<Mode> integratorModes() {
  std::vector<Mode> modes;
  std::copy_if(std::begin(kModes), std::end(kModes), std::back_inserter(modes),
               [](const Mode& mode) { return !mode.bare; });
  return modes;
}

class OneProcess : public Battery {
 protected:
  // A flag of 0 stands for NaN.
  void failOnce(const std::string& victim, int flag, int call) {
    SCOPED_TRACE(victim + " gives " + std::to_string(flag) + " in call " + std::to_string(call));
    RingRun run(parallelBackend(call % 2 == 0, ctx), GetParam());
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
  RingRun run(parallelBackend(true, ctx), GetParam());
  run.ring.meddle = [](const std::string& term, Real t, Values& /*f*/) {
    return term == "fD" && t > kEnd / 2 && rank == 0 ? 1 : 0;  // even where it has no points
  };
  EXPECT_LT(evolveTogether(run), 0);
  EXPECT_LE(run.t, kEnd * Real(0.6));
  run.ring.meddle = nullptr;
  EXPECT_OK(evolveTogether(run));
  expectRightEnd(run, GetParam());
}

int localEigenvalue(Real /*t*/, N_Vector, N_Vector, Real* real, Real* imaginary, void* /*data*/,
                    N_Vector, N_Vector, N_Vector) {
  *real = isLastRank() ? -kRadius : -1;
  *imaginary = 0;
  return 0;
}

TEST_P(OneProcess, KnowsALargerRadius) {
  for (const bool by_callback : {false, true}) {
    RingRun run(parallelBackend(by_callback, ctx), GetParam());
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
  RingRun run(parallelBackend(false, ctx), mode);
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
  const Vector y = Ring{parallelBackend(false, ctx), EXTSTS_LAYOUT_INTERLEAVED}.startVector();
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

// A renewal of the radius from the last mode.
constexpr long kEachRenewal = 2;
constexpr long kEachPowerIteration = 3;

class Reductions : public testing::TestWithParam<Budget> {};
INSTANTIATE_TEST_SUITE_P(
    , Reductions,
    testing::Values(Budget{{"FixedExplicit", kStep, true, Reaction::kExplicit}, 2},
                    Budget{{"AdaptiveExplicit", 0, true, Reaction::kExplicit}, 2},
                    Budget{{"AdaptiveEstimated", 0, false, Reaction::kExplicit}, 2},
                    Budget{{"FixedBlocks", kStep, true, Reaction::kBlocks}, 2},
                    Budget{{"AdaptiveBlocks", 0, true, Reaction::kBlocks}, 3}),
    testing::PrintToStringParamName());

TEST_P(Reductions, OfAStep) {
  const Context ctx;
  RingRun run(parallelBackend(false, ctx), GetParam().mode);
  EXPECT_OK(ExtSTS_SetMaxStep(run.mem, kStep / 4));
  for (int i = 0; i < 3; i++) EXPECT_OK(run.evolve(1, ARK_ONE_STEP));
  long renewals = 0;
  for (int i = 0; i < 30; i++) {
    auto before = run.counters();
    reductions = 0;
    EXPECT_OK(run.evolve(1, ARK_ONE_STEP));
    auto made = run.counters();
    for (auto& [name, count] : made) count -= before[name];
    renewals += made["radius updates"];
    EXPECT_EQ(reductions, GetParam().each_step * made["attempts"] + made["iterations"] +
                              kEachRenewal * made["radius updates"] +
                              kEachPowerIteration * made["radius fD"])
        << testing::PrintToString(made);
  }
  EXPECT_EQ(renewals > 0, !GetParam().mode.radius_given);
}

// Between two slow evaluations there is one STS step.
TEST_P(Reductions, NoneBetweenTheStagesOfAnStsStep) {
  const Context ctx;
  RingRun run(parallelBackend(false, ctx), GetParam().mode);
  EXPECT_OK(ExtSTSStepper_SetSpectralRadius(run.stepper, 100 * kRadius));
  for (int i = 0; i < 6; i++) EXPECT_OK(run.evolve(1, ARK_ONE_STEP));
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

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &backends::rank);
  MPI_Comm_size(MPI_COMM_WORLD, &backends::ranks);
  testing::GTEST_FLAG(brief) = backends::rank > 0;
  testing::InitGoogleTest(&argc, argv);
  const int failed = RUN_ALL_TESTS();
  MPI_Finalize();
  return failed;
}
