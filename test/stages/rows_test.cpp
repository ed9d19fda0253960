// The two callbacks by rows give the answer of the plain one.
#include "test/stages/plate.hpp"

namespace stages {
namespace {

class ByRows : public testing::TestWithParam<Form> {
 protected:
  static void check(const Plate& plate, const Mode& mode,
                    const PlateRun::MakeBackend& make = serialBackend, size_t threads = 1) {
    PlateRun run(plate, GetParam(), mode, make);
    expectPlainAnswer(run, mode);
    EXPECT_GT(run.rows_done[GetParam()], plate.rows * run.count(ExtSTS_GetNumSteps));
    EXPECT_EQ(run.callers.size(), threads);
  }

  // Adaptive steps differ after a fault, so only to within the tolerance.
  static void expectRightEnd(const PlateRun& run) {
    PlateRun plain(run.plate, Form::kPlain, kAdaptive);
    ASSERT_OK(plain.evolve());
    EXPECT_LE(maxDifference(run.values(), plain.values()), 10 * kRtol);
  }
};
INSTANTIATE_TEST_SUITE_P(, ByRows, testing::Values(Form::kRange, Form::kStageRange),
                         testing::PrintToStringParamName());

TEST_P(ByRows, WithEveryMethodAndTable) {
  for (const Mode& scheme : schemes(true, Reaction::kBlocks)) {
    SCOPED_TRACE(describe(scheme));
    check({12, 2}, scheme);
  }
}

// From fewer rows than a step has stages to many more.
TEST_P(ByRows, OnGridsOfEveryShape) {
  for (const sunindextype rows : {1, 2, 3, 7, 150}) {
    for (const int reach : {0, 1, 2, 3}) {
      for (const bool periodic : {false, true}) {
        SCOPED_TRACE(testing::PrintToString(std::tuple(rows, reach, periodic)));
        if (reach > rows) continue;
        check({rows, 2, {reach, periodic}}, kFixed);
        check({rows, 2, {reach, periodic}}, kAdaptive);
      }
    }
  }
}

TEST_P(ByRows, WithMoreStagesThanOneSweepHolds) {
  SKIP_IN_SINGLE_PRECISION();
  for (const std::string& method : methodNames()) {
    Mode mode = kFixed;
    mode.method = method.c_str();
    PlateRun run({200, 2}, GetParam(), mode);
    PlateRun plain(run.plate, Form::kPlain, mode);
    for (PlateRun* each : {&run, &plain}) {
      ASSERT_OK(ExtSTSStepper_SetSpectralRadius(each->stepper, 400 * kRadius));
      ASSERT_OK(each->evolve(kStep));
    }
    EXPECT_LE(maxDifference(run.values(), plain.values()), kAgreement) << method;
  }
}

TEST_P(ByRows, MayDeclareMoreThanTheyRead) {
  const Stencil generous = {3, true};
  Plate plate = {40, 4, {1, false}};
  plate.mistakes.declared = &generous;
  check(plate, kAdaptive);
}

TEST_P(ByRows, MustBeSetAgainAfterAResize) {
  PlateRun run({}, GetParam(), kAdaptive);
  ASSERT_OK(run.evolve(kEnd / 2));
  const PlateRun larger({31, 6}, Form::kPlain, kAdaptive);
  run.plate = larger.plate;
  run.y = serial(larger.values(), run.ctx);
  ASSERT_OK(ExtSTS_Resize(run.mem, 0, run.y));
  EXPECT_EQ(run.evolve(), ARK_ILL_INPUT);
  ASSERT_OK(run.use(GetParam()));
  ASSERT_OK(run.evolve());
  expectRightEnd(run);
}

TEST_P(ByRows, MayFailInAnyCall) {
  for (const int flag : {1, -1}) {
    for (const int call : {1, 2, 3, 5, 8, 13, 21, 34}) {
      SCOPED_TRACE("flag " + std::to_string(flag) + " in call " + std::to_string(call));
      PlateRun run({}, GetParam(), kAdaptive);
      int calls = 0;
      run.flag = [&](Real /*t*/, sunindextype, sunindextype) { return ++calls == call ? flag : 0; };
      EXPECT_EQ(run.evolve(), flag > 0 ? ARK_SUCCESS : ARK_RHSFUNC_FAIL) << run.message();
      EXPECT_GE(calls, call);
      EXPECT_OK(run.evolve());
      expectRightEnd(run);
    }
  }
}

TEST(StageRange, GoesBeforeTheOtherCallbacks) {
  PlateRun run({}, Form::kStageRange, kAdaptive);
  ASSERT_FALSE(run.use(Form::kStage) || run.use(Form::kRange));
  ASSERT_OK(run.evolve(kEnd / 2));
  run.rows_done.clear();
  expectPlainAnswer(run, kAdaptive);
  EXPECT_GT(run.rows_done[Form::kStageRange], 0);
  EXPECT_EQ(run.rows_done[Form::kStage] + run.rows_done[Form::kRange], 0);
}

TEST(StageRange, IsRefusedIfItsRowsDoNotFitTheVector) {
  PlateRun run({}, Form::kPlain, kAdaptive);
  const auto refusal = [&](sunindextype columns, int reach) {
    run.plate.columns = columns;
    run.plate.stencil.reach = reach;
    return stderrOf([&] { EXPECT_EQ(run.use(Form::kStageRange), ARK_ILL_INPUT); });
  };
  EXPECT_TRUE(mentions(refusal(5, 1), "row_length"));
  EXPECT_TRUE(mentions(refusal(0, 1), "row_length"));
  EXPECT_TRUE(mentions(refusal(4, -1), "reach"));
}

// Enough for three threads, with no round share for any of them.
const Plate kLargePlate = {101, 62};

#ifdef HAVE_NVECOPENMP

Backend threeThreads(sunindextype points, SUNContext ctx) { return openMpBackend(points, 3, ctx); }

TEST_P(ByRows, OnOpenMpThreads) {
  Plate plate = kLargePlate;
  check(plate, kAdaptive, threeThreads, 3);
  const Stencil stencils[] = {{1, true}, {2, false}, {1, false}, {2, true}};
  size_t turn = 0;
  for (Mode scheme : schemes(false, Reaction::kBlocks)) {
    SCOPED_TRACE(describe(scheme));
    if (scheme.step == 0) continue;
    scheme.step = kEnd;
    plate.stencil = stencils[turn++ % std::size(stencils)];
    check(plate, scheme, threeThreads, 3);
  }
}

TEST_P(ByRows, MayFailOnTheLastThread) {
  PlateRun run(kLargePlate, GetParam(), kAdaptive, threeThreads);
  bool failed = false;
  run.flag = [&](Real t, sunindextype first, sunindextype end) {
    return first <= 90 && 90 < end && t > kEnd / 2 && !std::exchange(failed, true) ? 1 : 0;
  };
  ASSERT_OK(run.evolve());
  EXPECT_EQ(run.count(ExtSTS_GetNumStepSolveFails), 1);
  expectRightEnd(run);
}

#endif
#ifdef HAVE_NVECPTHREADS
TEST_P(ByRows, OnAPthreadsVector) {
  const auto twoThreads = [](sunindextype n, SUNContext ctx) { return pthreadsBackend(n, 2, ctx); };
  for (const Mode& mode : {kFixed, kAdaptiveBlocks}) check(kLargePlate, mode, twoThreads, 2);
}
#endif

}  // namespace
}  // namespace stages
