// The block kernels for each number of species, and the search for blocks.
#include <random>

#include "test/gpu/device.hpp"

namespace backends {
namespace {

constexpr int kPoints = 301;  // more than a block of threads, and no whole tiles

// At each point y' = -y + A (y - 1), with a stiff A of its own whose rows have to be swapped.
struct Network {
  int m;
  ExtSTSLayout layout;
  Backend backend;
  int broken_from = kPoints;  // after the start, fI is NaN at every 150th point from this one

  size_t index(int p, int k) const {
    return layout == EXTSTS_LAYOUT_FIELDS ? k * kPoints + p : p * m + k;
  }

  static int fd(Real /*t*/, N_Vector y, N_Vector f, void* /*self*/) {
    N_VScale(-1, y, f);
    return 0;
  }
  static int fi(Real t, N_Vector state, N_Vector slope, void* data) {
    const Network& self = *static_cast<Network*>(data);
    const Values y = self.backend.read(state);
    Values f(y.size());
    for (int p = 0; p < kPoints; p++) {
      for (int k = 0; k < self.m; k++) {
        const Real own = y[self.index(p, k)] - 1, feed = k > 0 ? y[self.index(p, k - 1)] - 1 : 0;
        f[self.index(p, k)] = std::pow(Real(10), Real(3 + p % 5)) *
                              (Real(k == 1 ? p % 7 : 1) * feed - own - own * own * own / 10);
      }
    }
    for (int p = self.broken_from; t > 0 && p < kPoints; p += 150) f[self.index(p, 0)] = NAN;
    self.backend.write(f, slope);
    return 0;
  }
};

class Blocks : public OnDevice {
 protected:
  struct Outcome {
    int code;
    Values y;
    long linear_iterations;
    std::string message;
  };

  Outcome solve(Network network, bool on_device, const std::function<void(ExtSTS)>& configure) {
    const sunindextype length = sunindextype{kPoints} * network.m;
    const Vector y = on_device ? onStream(length) : N_VNew_Serial(length, ctx);
    Values start(length);
    std::mt19937 dice(1);
    for (Real& value : start) value = std::uniform_real_distribution<Real>(1, 2)(dice);
    network.backend.write(start, y);
    const Integrator mem = ExtSTS_Create(Network::fd, nullptr, Network::fi, 0, y, ctx);
    EXPECT_OK(ExtSTS_SetUserData(mem, &network));
    configure(mem);
    Outcome outcome = {};
    Real t = 0;
    outcome.message =
        stderrOf([&] { outcome.code = ExtSTS_Evolve(mem, Real(0.25), y, &t, ARK_NORMAL); });
    outcome.y = network.backend.read(y);
    EXPECT_OK(ExtSTS_GetNumLinIters(mem, &outcome.linear_iterations));
    return outcome;
  }

  static auto declared(const Network& network) {
    return [network](ExtSTS mem) {
      EXPECT_FALSE(ExtSTS_SetBlockLayout(mem, network.layout) ||
                   ExtSTS_SetBlockSize(mem, network.m) || ExtSTS_SetFixedStep(mem, Real(1) / 8));
    };
  }
};

TEST_F(Blocks, EachSizeGivesTheHostsAnswer) {
  for (const ExtSTSLayout layout : {EXTSTS_LAYOUT_INTERLEAVED, EXTSTS_LAYOUT_FIELDS}) {
    for (const int m : {1, 2, 3, 4, 5, 9}) {
      SCOPED_TRACE(testing::Message() << m << " species in layout " << layout);
      const Network network = {m, layout, onDevice({})};
      const Outcome host = solve(network, false, declared(network));
      const Outcome device = solve(network, true, declared(network));
      ASSERT_OK(host.code);
      ASSERT_OK(device.code);
      EXPECT_LT(maxDifference(device.y, host.y), kAgreement);
    }
  }
}

TEST_F(Blocks, AreFoundWithoutBeingDeclared) {
  for (const ExtSTSLayout layout : {EXTSTS_LAYOUT_INTERLEAVED, EXTSTS_LAYOUT_FIELDS}) {
    const Network network = {3, layout, onDevice({})};
    const Outcome host = solve(network, false, [](ExtSTS /*mem*/) {});
    const Outcome device = solve(network, true, [](ExtSTS /*mem*/) {});
    ASSERT_OK(device.code);
    const Outcome without = solve(network, true, [](ExtSTS mem) { ExtSTS_SetBlockSize(mem, 0); });
    EXPECT_LT(device.linear_iterations, without.linear_iterations / 2);
    EXPECT_LT(maxDifference(device.y, host.y), kRtol);
  }
}

TEST_F(Blocks, AFailedSolveNamesTheFirstBadPoint) {
  const Network network = {3, EXTSTS_LAYOUT_FIELDS, onDevice({}), 137};
  const Outcome outcome = solve(network, true, declared(network));
  EXPECT_EQ(outcome.code, ARK_CONV_FAILURE);
  EXPECT_TRUE(mentions(outcome.message, "point 137"));
}

}  // namespace
}  // namespace backends
