// MPI+X with a GPU vector on each process.
#include "test/backends/mpi_backend.hpp"
#include "test/gpu/device.hpp"

namespace backends {
namespace {

Backend plusGpu(const Shares& shares, GPU(Stream_t) stream, SUNContext ctx) {
  return onDevice(distributed(shares, [=](sunindextype points) {
    return plusMpi(gpu::newVector(kSpecies * points, stream, ctx));
  }));
}

INSTANTIATE_TEST_SUITE_P(, DeviceBattery, testing::ValuesIn(kModes),
                         testing::PrintToStringParamName());

TEST_P(DeviceBattery, UnevenShares) {
  checkBackend(plusGpu(unevenShares(false), streams[0], ctx), GetParam());
}

// SUNDIALS' own operations crash on it, and with them GMRES and a user's MRIStep.
TEST_P(DeviceBattery, AProcessWithoutEntries) {
  Mode mode = GetParam();
  mode.bare = false;
  mode.kernel = "auto";
  if (mode.reaction == Reaction::kGmres) mode.reaction = Reaction::kBlocks;
  checkBackend(plusGpu(unevenShares(true), streams[0], ctx), mode);
}

TEST_F(OnDevice, TheVectorsOperationsAreRefusedWithAnEmptyProcess) {
  const RingRun run(plusGpu(unevenShares(true), streams[0], ctx), kAdaptive);
  int code = 0;
  EXPECT_TRUE(
      mentions(stderrOf([&] { code = ExtSTSStepper_SetKernelName(run.stepper, "nvector"); }),
               "without entries"));
  EXPECT_EQ(code, ARK_ILL_INPUT);
}

TEST_F(OnDevice, ALossOnOneProcessEndsAll) {
  SKIP_ON_A_REAL_GPU();
  for (long launch = 0; launch < 150; launch += 3) {
    resetStandIn();
    RingRun run(plusGpu(unevenShares(false), streams[0], ctx), kAdaptiveBlocks.byDefault(""));
    if (isLastRank()) cudaOnCpu().fatal_launch = cudaOnCpu().launches + launch;
    EXPECT_EQ(evolveTogether(run), ARK_VECTOROP_ERR) << launch;
    EXPECT_TRUE(
        mentions(run.message(), isLastRank() ? "illegal memory access" : "another process"));
  }
}

}  // namespace
}  // namespace backends
