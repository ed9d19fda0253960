// The battery on the mock device, also with a stream for each part, where work must not race.
#include "test/backends/custom_vector.hpp"
#include "test/gpu/ring_run.hpp"
#include "test/stages/schemes.hpp"

namespace backends {
namespace {

class Streams : public testing::Test {
 protected:
  Streams() {
    mock::device = {};
    for (cudaStream_t& stream : streams) cudaStreamCreate(&stream);
  }
  ~Streams() override {
    EXPECT_EQ(mock::device.races, 0);
    EXPECT_EQ(mock::device.uses_of_default_stream, 0);
    for (cudaStream_t stream : streams) cudaStreamDestroy(stream);
  }

  N_Vector onStream(sunindextype length, int index) const {
    N_Vector v = N_VNew_Cuda(length, ctx);
    SUNCudaExecPolicy policy(ring::kBlockSize, streams[index]);
    N_VSetKernelExecPolicy_Cuda(v, &policy, &policy);
    return v;
  }

  static cudaStream_t streamOf(N_Vector v) {
    return *static_cast<N_VectorContent_Cuda>(v->content)->policy.stream();
  }

  // Its callbacks wait for a part's stream, and then work on the host.
  static Backend onDevice(std::function<N_Vector()> create) {
    Backend backend = {kFewPoints, std::move(create)};
    backend.leaves = [](N_Vector v) {
      std::vector<N_Vector> leaves = leavesOf(v);
      for (N_Vector& leaf : leaves) {
        cudaStreamSynchronize(streamOf(leaf));
        leaf = static_cast<N_VectorContent_Cuda>(leaf->content)->device_data;
      }
      return leaves;
    };
    return backend;
  }

  Backend oneVector() const {
    return onDevice([this] { return onStream(kSpecies * kFewPoints, 0); });
  }

  Context ctx;
  cudaStream_t streams[2] = {};
};

TEST_F(Streams, TheMockSeesWorkOnAnotherStreamsVector) {
  const Vector own = onStream(4, 0);
  const Vector other = onStream(4, 1);
  N_VConst(1, other);
  EXPECT_EQ(N_VMaxNorm(other), 1);
  N_VScale(1, other, own);
  EXPECT_TRUE(std::isnan(N_VL1Norm(own)));
  cudaMemsetAsync(N_VGetDeviceArrayPointer(other), 0, sizeof(Real), streams[0]);
  cudaStreamSynchronize(streams[0]);
  EXPECT_EQ(std::exchange(mock::device.races, 0), 1);
}

TEST_F(Streams, TheMockSeesBlocksClearedOnOneStreamAndFilledOnAnother) {
  const ring::Grid grid = {1, EXTSTS_LAYOUT_FIELDS, streams[1]};
  const Vector first = onStream(1, 0);
  const Vector second = ring::newDeviceVector(grid, ctx);
  const size_t bytes = sizeof(Real) * ring::kSpecies * ring::kSpecies;
  for (const bool waits : {true, false}) {
    void* blocks = nullptr;
    cudaMalloc(&blocks, bytes);
    cudaMemsetAsync(blocks, 0, bytes, streams[0]);
    if (waits) cudaStreamSynchronize(streams[0]);
    ring::launchTerm<ring::ReactionBlocks>(grid, N_VGetDeviceArrayPointer(second),
                                           static_cast<Real*>(blocks));
    cudaFree(blocks);
    EXPECT_EQ(std::exchange(mock::device.races, 0) > 0, !waits);
  }
}

TEST_F(Streams, TheStageCallbackWithEveryTable) { stages::checkStageCallback(oneVector(), false); }

class StreamBattery : public Streams, public testing::WithParamInterface<Mode> {};
INSTANTIATE_TEST_SUITE_P(, StreamBattery, testing::ValuesIn(kModes),
                         testing::PrintToStringParamName());

TEST_P(StreamBattery, OneVector) { checkBackend(oneVector(), GetParam()); }

TEST_P(StreamBattery, ACustomVectorThatLendsDeviceMemory) {
  const ExtSTSLender lender = {
      [](N_Vector v, void* /*data*/) { return isCustom(v) ? 1 : -1; },
      [](N_Vector v, int /*index*/, ExtSTSAccess, ExtSTSArray* array, void* /*data*/) {
        N_Vector inner = wrapped(v);
        *array = {N_VGetDeviceArrayPointer(inner), N_VGetLength(v), 0, SUNTRUE, streamOf(inner)};
        return 0;
      },
      nullptr, SUNTRUE, nullptr};
  Backend backend = customBackend(oneVector(), kGmres);
  backend.lender = &lender;
  backend.has_arrays = true;
  checkBackend(backend, GetParam());
  EXPECT_GT(mock::device.launches, 0);
}

#ifdef HAVE_NVECMANYVECTOR

TEST_P(StreamBattery, AManyVectorWithAStreamForEachPart) {
  const sunindextype first = firstPart(kFewPoints, GetParam().layout);
  const auto create = [&] {
    return join({onStream(first, 0), onStream(kSpecies * kFewPoints - first, 1)});
  };
  // A point's species would be on different streams.
  if (GetParam().layout == EXTSTS_LAYOUT_FIELDS) {
    return expectBlocksRefused(onDevice(create), GetParam(), "vector");
  }
  checkBackend(onDevice(create), GetParam());
  EXPECT_GT(mock::device.launches, 0);
}

// Two of the example's rings side by side. The callbacks queue each one's work on its stream.
struct TwoRings {
  ring::Grid grids[2];

  static Real* arrayOf(N_Vector v, int part) { return N_VGetDeviceArrayPointer(leavesOf(v)[part]); }

  template <class Term>
  static int rhs(Real /*t*/, N_Vector y, N_Vector f, void* data) {
    const ring::Grid* grids = static_cast<TwoRings*>(data)->grids;
    return ring::launchTerm<Term>(grids[0], arrayOf(y, 0), arrayOf(f, 0)) |
           ring::launchTerm<Term>(grids[1], arrayOf(y, 1), arrayOf(f, 1));
  }
  static int jacobian(Real /*t*/, N_Vector y, N_Vector /*f*/, Real* blocks, void* data) {
    const ring::Grid* grids = static_cast<TwoRings*>(data)->grids;
    Real* second = blocks + grids[0].points * ring::kSpecies * ring::kSpecies;
    return ring::launchTerm<ring::ReactionBlocks>(grids[0], arrayOf(y, 0), blocks) |
           ring::launchTerm<ring::ReactionBlocks>(grids[1], arrayOf(y, 1), second);
  }
};

void stepFixed(ExtSTS mem, ExtSTSBlockJacFn jacobian, N_Vector y) {
  ExtSTSStepper stepper = nullptr;
  Real t = 0;
  const Real radius = 4 * ring::kDiffusivity * ring::Run::kPoints * ring::Run::kPoints;
  EXPECT_FALSE(ExtSTS_SetBlockSize(mem, ring::kSpecies) || ExtSTS_SetBlockJacFn(mem, jacobian) ||
               ExtSTS_SetFixedStep(mem, kStep / 2) || ExtSTS_GetStepper(mem, &stepper) ||
               ExtSTSStepper_SetSpectralRadius(stepper, radius) ||
               ExtSTS_Evolve(mem, 2 * kStep, y, &t, ARK_NORMAL));
}

TEST_F(Streams, TheBlocksOfEachPartAreClearedBeforeItsStreamFillsThem) {
  const ExtSTSLayout layout = EXTSTS_LAYOUT_INTERLEAVED;
  const ring::Run host(ring::Place::kHost, layout);
  stepFixed(host.mem, ring::blockJacobian, host.y);

  TwoRings rings = {
      {{host.grid.points, layout, streams[0]}, {host.grid.points, layout, streams[1]}}};
  const Vector y = join(
      {ring::newDeviceVector(rings.grids[0], ctx), ring::newDeviceVector(rings.grids[1], ctx)});
  const Integrator mem =
      ExtSTS_Create(TwoRings::rhs<ring::Diffusion>, TwoRings::rhs<ring::Advection>,
                    TwoRings::rhs<ring::Reaction>, 0, y, ctx);
  ASSERT_OK(ExtSTS_SetUserData(mem, &rings));
  stepFixed(mem, TwoRings::jacobian, y);
  for (const int part : {0, 1}) {
    Values values(host.values().size());
    ASSERT_TRUE(ring::copy(values.data(), TwoRings::arrayOf(y, part), rings.grids[part]));
    EXPECT_LT(maxDifference(values, host.values()), kAgreement) << part;
  }
}

#endif

}  // namespace
}  // namespace backends
