// The stand-in sees the mistakes that the other tests count on it to see.
#include "test/gpu/device.hpp"

namespace backends {
namespace {

class StandIn : public OnDevice {
 protected:
  void SetUp() override {
    OnDevice::SetUp();
    SKIP_ON_A_REAL_GPU();
  }

  static void expectViolation(const char* complaint) {
    EXPECT_TRUE(
        mentions(stderrOf([] { EXPECT_NE(GPU(DeviceSynchronize)(), GPU(Success)); }), complaint));
    EXPECT_EQ(cudaOnCpu().violations, 1);
    resetStandIn();
  }
};

TEST_F(StandIn, SeesAnAccessOutOfBounds) {
  const Vector four = onStream(4), five = onStream(5);
  N_VScale(2, five, four);
  expectViolation("out of bounds");
}

TEST_F(StandIn, SeesARaceBetweenStreams) {
  const Vector own = onStream(4, 0), other = onStream(4, 1);
  N_VConst(1, other);
  N_VConst(1, own);
  N_VLinearSum(2, own, 3, other, own);
  expectViolation("races");
}

TEST_F(StandIn, RunsNothingUntilTheHostWaits) {
  const Vector v = GPU_VECTOR(N_VNewManaged)(1, ctx);
  N_VConst(1, v);
  EXPECT_TRUE(std::isnan(*N_VGetArrayPointer(v)));
  ASSERT_EQ(GPU(DeviceSynchronize)(), GPU(Success));
  EXPECT_EQ(*N_VGetArrayPointer(v), 1);
}

TEST_F(StandIn, KeepsDeviceMemoryFromTheHost) {
  const Vector v = onStream(1);
  EXPECT_DEATH(*static_cast<volatile Real*>(N_VGetDeviceArrayPointer(v)) = 0, "");
}

}  // namespace
}  // namespace backends
