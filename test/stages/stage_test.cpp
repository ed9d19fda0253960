// The stage callback on each kind of vector. Ring::stage checks what is promised of z.
#include "test/backends/strict_lender.hpp"
#include "test/stages/schemes.hpp"

namespace stages {
namespace {

constexpr sunindextype kPoints = 27;

class StageCallback : public testing::Test {
 protected:
  Context ctx;
  Backend serial = serialBackend(kPoints, ctx);
  Backend opaque = customBackend(serial, kGmres);
};

TEST_F(StageCallback, Serial) { checkStageCallback(serial, true); }
TEST_F(StageCallback, Opaque) { checkStageCallback(opaque, false); }

TEST_F(StageCallback, Lent) {
  StrictLender lender;
  lender.copies = true;
  checkStageCallback(lender.serving(opaque), false);
}

#ifdef HAVE_NVECOPENMP
// 4102 entries are just enough for two threads.
TEST_F(StageCallback, Threads) { checkStageCallback(openMpBackend(2051, 2, ctx), false); }
#endif

TEST_F(StageCallback, IsTheOnlyWorkInAStageOfALeanMethod) {
  SKIP_IN_SINGLE_PRECISION();  // which cannot check the callback at the larger radius
  for (const char* method : {"RKL2_LEAN", "RKC2_LEAN", "RKG2_LEAN", "ROCK3"}) {
    const auto otherWork = [&](Real radius) {
      Mode mode = kFixed.byStages("");
      mode.method = method;
      RingRun run(opaque, mode);
      EXPECT_OK(ExtSTSStepper_SetSpectralRadius(run.stepper, radius));
      EXPECT_OK(run.evolve(1, ARK_ONE_STEP));
      long fd_calls = 0;
      run.ring.meddle = [&](const std::string& term, Real /*t*/, Values& /*f*/) {
        fd_calls += term == "fD";
        return 0;
      };
      custom_operations = 0;
      EXPECT_OK(run.evolve(1, ARK_ONE_STEP));
      return std::pair(custom_operations, fd_calls);
    };
    EXPECT_EQ(otherWork(64 * kRadius), otherWork(4 * kRadius)) << method;
  }
}

TEST_F(StageCallback, CountsAsAnEvaluationAndMayBeTurnedOff) {
  RingRun run(serial, kAdaptive.byStages(""));
  std::map<std::string, long> calls;
  run.ring.meddle = [&](const std::string& term, Real /*t*/, Values& /*f*/) {
    calls[term]++;
    return 0;
  };
  ASSERT_OK(run.evolve(kEnd / 2));
  const long stage_calls = calls["stage"];
  EXPECT_GT(stage_calls, 0);
  ASSERT_OK(ExtSTSStepper_SetStageFn(run.stepper, nullptr));
  ASSERT_OK(run.evolve(kEnd));
  EXPECT_EQ(calls["stage"], stage_calls);
  EXPECT_EQ(run.counters()["fD"], calls["fD"] + calls["stage"]);
  expectRightEnd(run, kAdaptive);
}

// ---- Failures. The first calls are those that check the callback against fD. ----

class FailingStage : public StageCallback, public testing::WithParamInterface<int> {
 protected:
  // Gives the flag once, and leaves NaN behind; afterwards z must be finite again.
  static int evolveWithFailure(RingRun& run, const std::string& victim, int flag) {
    int calls = 0;
    run.ring.meddle = [&](const std::string& term, Real /*t*/, Values& z) {
      if (term != victim || ++calls != GetParam()) return 0;
      z[z.size() / 2] = NAN;
      return flag;
    };
    const int code = run.evolveQuietly(kEnd);
    EXPECT_GE(calls, GetParam());
    run.ring.meddle = nullptr;
    return code;
  }
};
INSTANTIATE_TEST_SUITE_P(InCall, FailingStage, testing::Values(1, 2, 3, 4, 5, 8, 13),
                         testing::PrintToStringParamName());

TEST_P(FailingStage, IsRetriedAtAdaptiveSteps) {
  for (const Backend& backend : {serial, opaque}) {
    for (const auto& [victim, flag] : {std::pair("stage", 1), {"stage", 0}, {"fD", 0}, {"fE", 0}}) {
      SCOPED_TRACE(victim + (" gives " + std::to_string(flag)));
      RingRun run(backend, kAdaptive.byStages(""));
      EXPECT_OK(evolveWithFailure(run, victim, flag)) << run.message();
      expectRightEnd(run, kAdaptive);
    }
  }
}

TEST_P(FailingStage, EndsARunAtFixedStepsWhichCanGoOn) {
  RingRun run(opaque, kFixed.byStages(""));
  const int code = evolveWithFailure(run, "stage", 1);
  EXPECT_LT(code, 0);
  EXPECT_NE(code, ARK_ILL_INPUT) << "a failure is no disagreement";
  EXPECT_OK(run.evolve(kEnd));
  expectRightEnd(run, kFixed);
}

TEST_P(FailingStage, IsNamedIfFatal) {
  RingRun run(serial, kAdaptive.byStages(""));
  EXPECT_EQ(evolveWithFailure(run, "stage", -1), ARK_RHSFUNC_FAIL);
  EXPECT_TRUE(mentions(run.message(), "stage"));
  EXPECT_OK(run.evolve(kEnd));
  expectRightEnd(run, kAdaptive);
}

}  // namespace
}  // namespace stages
