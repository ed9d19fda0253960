// A library that was built without kernels runs on the GPU vector's own operations.
#include "test/gpu/brusselator_run.hpp"

namespace backends {
namespace {

INSTANTIATE_TEST_SUITE_P(, DeviceBattery, testing::ValuesIn(kModes),
                         testing::PrintToStringParamName());

TEST_P(DeviceBattery, GivesTheSerialAnswer) {
  Backend backend = oneVector();
  backend.has_arrays = false;
  checkBackend(backend, GetParam());
}

TEST_F(OnDevice, TheKernelIsTheVectors) {
  EXPECT_EQ(RingRun(oneVector(), kFixed).kernel(), "nvector");
}

TEST_F(OnDevice, ALossIsAnError) {
  SKIP_ON_A_REAL_GPU();
  expectEveryLossReported({4, streams[0]}, ctx, "the GPU has failed", [](DeviceRun& run) {
    return run.create() ? run.evolve(Real(0.002)) : ARK_VECTOROP_ERR;
  });
}

TEST_F(OnDevice, NothingIsAllocatedAfterTheFirstStep) {
  SKIP_ON_A_REAL_GPU();
  DeviceRun run({8, streams[0]}, ctx);
  ASSERT_TRUE(run.create());
  ASSERT_OK(run.evolve(1, ARK_ONE_STEP));
  resetStandIn();
  ASSERT_OK(run.evolve(1));
  EXPECT_EQ(cudaOnCpu().allocations, 0);
}

}  // namespace
}  // namespace backends
