// A device that fails gives an error with its cause, and never a crash or a wrong answer.
#include "test/gpu/brusselator_run.hpp"

namespace backends {
namespace {

const char* const kLost = "illegal memory access";
constexpr Real kTime = Real(0.002);

class Faults : public OnDevice {
 protected:
  void SetUp() override {
    OnDevice::SetUp();
    SKIP_ON_A_REAL_GPU();
  }

  // A creation that fails has only its message to show.
  static int solve(DeviceRun& run, const std::function<int(DeviceRun&)>& configure) {
    if (!run.create()) return ARK_VECTOROP_ERR;
    const int code = configure(run);
    return code ? code : run.evolve(kTime);
  }

  void expectLossesReported(const std::function<int(DeviceRun&)>& configure) {
    expectEveryLossReported(model, ctx, kLost,
                            [&](DeviceRun& run) { return solve(run, configure); });
  }

  static int useBlocks(DeviceRun& run) {
    const int code = ExtSTS_SetTableName(run.mem, "EXTSTS_GIRALDO");
    return code ? code : ExtSTS_SetBlockSize(run.mem, Brusselator::kSpecies);
  }

  Brusselator model = {4, streams[0]};
};

TEST_F(Faults, ALossUnderTheDefaults) {
  expectLossesReported(
      [](DeviceRun& run) { return ExtSTSStepper_SetStageFn(run.stepper, Brusselator::stage); });
}

TEST_F(Faults, ALossWithBlocks) { expectLossesReported(useBlocks); }

TEST_F(Faults, ALossWithGmresAtFixedSteps) {
  expectLossesReported([](DeviceRun& run) { return ExtSTS_SetFixedStep(run.mem, kTime); });
}

TEST_F(Faults, ALossOnTheVectorsOperations) {
  expectLossesReported(
      [](DeviceRun& run) { return ExtSTSStepper_SetKernelName(run.stepper, "nvector"); });
}

TEST_F(Faults, ALossWithConstraintsAndVectorTolerances) {
  expectLossesReported([](DeviceRun& run) {
    N_VConst(1, run.y);
    const int code = ExtSTS_SetConstraints(run.mem, run.y);
    return code ? code : ExtSTS_SetVectorTolerances(run.mem, kRtol, run.y);
  });
}

// MRIStep has a code of its own for any failure of the inner stepper or of its terms.
TEST_F(Faults, ALossInTheInnerStepper) {
  Mode mode = kBare;
  for (long launch = 0; launch < 40; launch++) {
    resetStandIn();
    BareRingRun run(oneVector(), mode);
    ASSERT_OK(run.evolve(kStep / 2));
    cudaOnCpu().fatal_launch = cudaOnCpu().launches + launch;
    EXPECT_TRUE(mentions(stderrOf([&] { EXPECT_LT(run.evolve(kEnd), 0); }), kLost)) << launch;
  }
}

// As when the library was built for another architecture.
TEST_F(Faults, ARefusedFirstLaunchKeepsItsCause) {
  DeviceRun run(model, ctx);
  cudaOnCpu().refused_launch = 1;  // the first is SUNDIALS'
  EXPECT_TRUE(mentions(stderrOf([&] { EXPECT_FALSE(run.create()); }), "no kernel image"));
}

TEST_F(Faults, NoRefusedLaunchGivesAWrongAnswer) {
  DeviceRun sound(model, ctx);
  ASSERT_OK(solve(sound, useBlocks));
  const long launches = cudaOnCpu().launches;
  for (long refused = 1; refused < launches; refused++) {
    resetStandIn();
    DeviceRun run(model, ctx);
    cudaOnCpu().refused_launch = refused;
    int code = 0;
    const std::string message = stderrOf([&] { code = solve(run, useBlocks); });
    ASSERT_LT(code, 0) << refused;
    EXPECT_TRUE(code == ARK_RHSFUNC_FAIL || mentions(message, "no kernel image")) << message;
  }
}

TEST_F(Faults, EachRefusedAllocationIsOutOfMemory) {
  DeviceRun sound(model, ctx);
  resetStandIn();
  ASSERT_OK(solve(sound, useBlocks));
  const long allocations = cudaOnCpu().allocations;
  for (long refused = 0; refused < allocations; refused++) {
    DeviceRun run(model, ctx);
    resetStandIn();
    cudaOnCpu().refused_allocation = refused;
    const std::string message = stderrOf([&] { EXPECT_LT(solve(run, useBlocks), 0); });
    EXPECT_TRUE(mentions(message, "out of memory")) << refused;
  }
}

}  // namespace
}  // namespace backends
