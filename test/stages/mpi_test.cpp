// The stage callback on distributed vectors; part of test_mpi.
#include "test/backends/mpi_backend.hpp"
#include "test/stages/schemes.hpp"

namespace stages {
namespace {

class StagesOnProcesses : public testing::Test {
 protected:
  // change spoils the stage's result on the last process, and gives the flag.
  static void meddleOnLastRank(RingRun& run, const std::function<int(Values&)>& change) {
    run.ring.meddle = [=](const std::string& term, Real /*t*/, Values& z) {
      return term == "stage" && isLastRank() ? change(z) : 0;
    };
  }
  Context ctx;
  Backend backend = parallelBackend(unevenShares(ranks > 2), ctx);
};

TEST_F(StagesOnProcesses, GiveTheSerialAnswer) { checkStageCallback(backend, false); }

TEST_F(StagesOnProcesses, AreRefusedOnAllIfTheyDisagreeOnOne) {
  RingRun run(backend, kAdaptive.byStages(""));
  meddleOnLastRank(run, [](Values& z) {
    z.back() = -z.back();
    return 0;
  });
  EXPECT_EQ(evolveTogether(run), ARK_ILL_INPUT);
  EXPECT_TRUE(mentions(run.message(), "stage"));
}

TEST_F(StagesOnProcesses, MayFailOnOne) {
  for (const int flag : {1, 0, -1}) {
    for (const int call : {1, 2, 3, 4, 7, 16}) {
      SCOPED_TRACE("flag " + std::to_string(flag) + " in call " + std::to_string(call));
      RingRun run(backend, kAdaptive.byStages(""));
      int calls = 0;
      meddleOnLastRank(run, [&](Values& z) {
        if (++calls != call) return 0;
        z.back() = NAN;
        return flag;
      });
      EXPECT_EQ(evolveTogether(run), flag < 0 ? ARK_RHSFUNC_FAIL : ARK_SUCCESS) << run.message();
      EXPECT_OK(evolveTogether(run));
      expectRightEnd(run, kAdaptive);
    }
  }
}

}  // namespace
}  // namespace stages
