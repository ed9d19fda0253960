// Custom vectors that lend their arrays: honestly, unreliably and falsely.
#include "test/backends/battery.hpp"
#include "test/backends/strict_lender.hpp"

namespace backends {
namespace {

Backend custom(SUNContext ctx, sunindextype points = kFewPoints, unsigned extras = kGmres) {
  return customBackend(serialBackend(points, ctx), extras);
}

// One array for each field, or uneven stretches of points with an empty one among them.
std::vector<sunindextype> severalArrays(const Mode& mode) {
  const sunindextype first = firstPart(kFewPoints, mode.layout);
  if (mode.layout == EXTSTS_LAYOUT_FIELDS) return {first};
  return {kSpecies, first, first};
}

TEST_P(Battery, ALenderOfOneArray) {
  StrictLender lender;
  check(lender.serving(custom(ctx)));
}

TEST_P(Battery, ALenderOfCopiesOfSeveralArrays) {
  StrictLender lender;
  lender.copies = true;
  lender.cuts = severalArrays(GetParam());
  check(lender.serving(custom(ctx, kFewPoints, kNoExtras)));
}

TEST_P(Battery, ALenderOfCopiesWithNormsOfItsOwn) {
  StrictLender lender;
  lender.copies = true;
  lender.table.plain_norms = SUNFALSE;
  check(lender.serving(custom(ctx, kFewPoints, kGmres | kFused)));
}

TEST_P(Battery, ALenderThatAllowsThreads) {
  StrictLender lender;
  lender.threads = 3;
  check(lender.serving(custom(ctx, kManyPoints)));
}

TEST_P(Battery, ALenderWithNothingToTakeBack) {
  const ExtSTSLender lender = {
      [](N_Vector v, void* /*data*/) { return isCustom(v) ? 1 : -1; },
      [](N_Vector v, int /*index*/, ExtSTSAccess, ExtSTSArray* array, void* /*data*/) {
        array->data = N_VGetArrayPointer(wrapped(v));
        array->length = N_VGetLength(v);
        return 0;
      },
      nullptr, SUNTRUE, nullptr};
  Backend backend = custom(ctx);
  backend.lender = &lender;
  backend.has_arrays = true;
  check(backend);
}

#ifdef HAVE_NVECMANYVECTOR
TEST_P(Battery, ALenderOfOnePartOfAManyVector) {
  StrictLender lender;
  lender.copies = true;
  const sunindextype first = firstPart(kFewPoints, GetParam().layout);
  const auto create = [&] {
    return join({join({newCustom(N_VNew_Serial(first, ctx), kGmres)}),
                 N_VNew_Serial(kSpecies * kFewPoints - first, ctx)});
  };
  check(lender.serving({kFewPoints, create}));
}
#endif

class Lending : public testing::Test {
 protected:
  Context ctx;
  StrictLender lender;
};

TEST_F(Lending, TakesTheVectorsOperationsOutOfTheStages) {
  const auto operationsOfAStep = [&](const Backend& backend, Real radius) {
    RingRun run(backend, kFixed);
    EXPECT_OK(ExtSTSStepper_SetSpectralRadius(run.stepper, radius));
    EXPECT_EQ(run.kernel() != "nvector", backend.lender != nullptr);
    custom_operations = 0;
    EXPECT_OK(run.evolve(1, ARK_ONE_STEP));
    return custom_operations;
  };
  const Backend lending = lender.serving(custom(ctx));
  EXPECT_EQ(operationsOfAStep(lending, 16 * kRadius), operationsOfAStep(lending, kRadius));
  EXPECT_GT(operationsOfAStep(custom(ctx), 16 * kRadius), operationsOfAStep(custom(ctx), kRadius));
}

TEST_F(Lending, MayBeTurnedOnAndOffBetweenSteps) {
  lender.copies = true;
  RingRun run(custom(ctx), kAdaptive);
  ASSERT_OK(run.evolve(kEnd / 3));
  ExtSTSLender short_lived = lender.table;
  ASSERT_OK(ExtSTSStepper_SetLender(run.stepper, &short_lived));
  short_lived = {};
  const long to_check_it = lender.loans;
  ASSERT_OK(run.evolve(2 * kEnd / 3));
  EXPECT_GT(lender.loans, to_check_it);
  ASSERT_OK(ExtSTSStepper_SetLender(run.stepper, nullptr));
  const long in_all = lender.loans;
  ASSERT_OK(run.evolve(kEnd));
  EXPECT_EQ(lender.loans, in_all);
  EXPECT_EQ(run.kernel(), "nvector");
  expectRightEnd(run, kAdaptive);
}

TEST_F(Lending, IsNeededForAsLongAsBlocksAre) {
  RingRun run(lender.serving(custom(ctx)), kAdaptiveBlocks);
  ASSERT_OK(run.evolve(kEnd / 2));
  const auto withdraw = [&] {
    const int code = ExtSTSStepper_SetLender(run.stepper, nullptr);
    EXPECT_EQ(code ? code : run.evolve(kEnd), ARK_ILL_INPUT);
  };
  EXPECT_TRUE(mentions(stderrOf(withdraw), "array"));
}

TEST_F(Lending, GoesOnAfterAResize) {
  lender.copies = true;
  RingRun run(lender.serving(custom(ctx, 31)), kAdaptiveBlocks);
  ASSERT_OK(run.evolve(kEnd / 2));
  run.ring.backend = custom(ctx);
  run.y = run.ring.startVector();
  ASSERT_OK(ExtSTS_Resize(run.mem, 0, run.y));
  ASSERT_OK(run.evolve(kEnd));
  EXPECT_NE(run.kernel(), "nvector");
  expectRightEnd(run, kAdaptiveBlocks);
}

// ---- A lender that fails ----

// Each loan or return of a run's first steps, and some of its last, fails in a run of its own.
void failInTurn(const Mode& mode, long StrictLender::*victim) {
  constexpr sunindextype kPoints = 7;
  const Context ctx;
  const auto loansOfARun = [&](long failing) {
    SCOPED_TRACE(failing);
    StrictLender lender;
    lender.copies = true;
    lender.cuts = {kSpecies};
    RingRun run(lender.serving(custom(ctx, kPoints)), mode);
    lender.loans = lender.returns = 0;
    lender.*victim = failing;
    if (run.evolveQuietly(kEnd) != ARK_SUCCESS) {
      EXPECT_TRUE(mentions(run.message(), "lend"));
      EXPECT_OK(run.evolve(kEnd));
    }
    expectRightEnd(run, mode);
    return lender.loans;
  };
  const long loans = loansOfARun(-1);
  for (long failing = 0; failing < loans && !testing::Test::HasFailure();) {
    loansOfARun(failing);
    failing +=
        failing < 40 || failing > loans - 40 ? 1 : std::min(loans / 60 | 1, loans - 39 - failing);
  }
}

TEST(AFailedLoan, GivesAnErrorOrTheRightAnswer) {
  for (const Mode& mode : {kFixed, kAdaptiveBlocks}) failInTurn(mode, &StrictLender::failing_loan);
}

TEST(AFailedReturn, GivesAnErrorOrTheRightAnswer) {
  for (const Mode& mode : {kFixed, kAdaptiveBlocks})
    failInTurn(mode, &StrictLender::failing_return);
}

TEST_F(Lending, ThatAlwaysFailsEndsTheRun) {
  RingRun run(lender.serving(custom(ctx)), kAdaptiveBlocks);
  run.ring.meddle = [&](const std::string& /*term*/, Real t, Values& /*f*/) {
    if (t > kEnd / 2) lender.failing_loan = lender.loans;
    return 0;
  };
  EXPECT_LT(run.evolveQuietly(kEnd), 0);
  EXPECT_TRUE(mentions(run.message(), "lend"));
  run.ring.meddle = nullptr;
  lender.failing_loan = -1;
  EXPECT_OK(run.evolve(kEnd));
  expectRightEnd(run, kAdaptiveBlocks);
}

// ---- A lender that lies ----

struct Lie {
  const char* name;
  void (*tell)(StrictLender&);
  const char* complaint = "lend";
};
void PrintTo(const Lie& lie, std::ostream* out) { *out << lie.name; }

template <void (*change)(ExtSTSArray&)>
void distorted(StrictLender& lender) {
  lender.distort = [](N_Vector, int /*index*/, ExtSTSArray& array) { change(array); };
}
void dropLastEntry(ExtSTSArray& array) { array.length--; }
void negateLength(ExtSTSArray& array) { array.length = -array.length; }
void loseData(ExtSTSArray& array) { array.data = nullptr; }
void claimDevice(ExtSTSArray& array) { array.on_device = SUNTRUE; }
void lendOneBuffer(ExtSTSArray& array) {
  static Values buffer(kSpecies * kFewPoints);
  array.data = buffer.data();
}

// Reading works, but what is written never reaches the vector.
void forgetWrites(StrictLender& lender) {
  lender.distort = [kept = std::vector<Values>()](N_Vector, int, ExtSTSArray& array) mutable {
    array.data = kept.emplace_back(array.data, array.data + array.length).data();
  };
}

void lendFirstHalfTwice(StrictLender& lender) {
  lender.cuts = {kFewPoints};
  lender.distort = [](N_Vector, int index, ExtSTSArray& array) {
    array.data -= index * kFewPoints;
  };
}

const Lie kLies[] = {
    {"MissesAnEntry", distorted<dropLastEntry>},
    {"HasANegativeLength", distorted<negateLength>},
    {"HasNoData", distorted<loseData>},
    {"IsOnADeviceThatWasNotBuiltFor", distorted<claimDevice>, "GPU build"},
    {"LendsOneBufferForAllVectors", distorted<lendOneBuffer>},
    {"ForgetsWrites", forgetWrites},
    {"LendsTheFirstHalfTwice", lendFirstHalfTwice},
    {"FailsAtOnce", [](StrictLender& lender) { lender.failing_loan = lender.loans; }},
    {"CannotCount", [](StrictLender& lender) { lender.table.count = nullptr; }},
    {"CannotLend", [](StrictLender& lender) { lender.table.lend = nullptr; }}};

class ALenderThat : public Lending, public testing::WithParamInterface<Lie> {};
INSTANTIATE_TEST_SUITE_P(, ALenderThat, testing::ValuesIn(kLies),
                         testing::PrintToStringParamName());

TEST_P(ALenderThat, IsRefusedAndChangesNothing) {
  RingRun run(custom(ctx), kAdaptive);
  GetParam().tell(lender);
  const auto set = [&] {
    EXPECT_EQ(ExtSTSStepper_SetLender(run.stepper, &lender.table), ARK_ILL_INPUT);
  };
  ASSERT_TRUE(mentions(stderrOf(set), GetParam().complaint));
  EXPECT_EQ(run.kernel(), "nvector");
  EXPECT_EQ(run.values(), run.ring.start());
  expectSerialAnswer(run.ring.backend, kAdaptive, answerOf(run));
}

TEST_P(ALenderThat, IsRefusedByTheBlockSolver) {
  const Ring ring = {custom(ctx), EXTSTS_LAYOUT_INTERLEAVED};
  const Vector y = ring.startVector();
  GetParam().tell(lender);
  const auto create = [&] {
    EXPECT_FALSE(NonlinearSolver(ExtSTSBlockSolver_CreateWithLender(
        Ring::fi, nullptr, y, kSpecies, ring.layout, &lender.table, ctx)));
  };
  EXPECT_TRUE(mentions(stderrOf(create), GetParam().complaint));
  EXPECT_EQ(ring.backend.read(y), ring.start());
}

}  // namespace
}  // namespace backends
