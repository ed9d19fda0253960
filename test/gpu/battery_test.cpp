// Each way of holding a vector on the device gives the serial answer, in every mode.
#include "test/gpu/device.hpp"
#include "test/stages/schemes.hpp"

namespace backends {
namespace {

INSTANTIATE_TEST_SUITE_P(, DeviceBattery, testing::ValuesIn(kModes),
                         testing::PrintToStringParamName());

TEST_P(DeviceBattery, AStreamOfTheUsers) {
  checkBackend(oneVector(), GetParam());
  if (hasStandIn()) {
    EXPECT_EQ(cudaOnCpu().uses_of_default_stream, 0);
  }
}

TEST_P(DeviceBattery, TheDefaultStream) {
  const auto create = [this] { return GPU_VECTOR(N_VNew)(kSpecies * kFewPoints, ctx); };
  checkBackend(onDevice({kFewPoints, create}), GetParam());
}

TEST_F(OnDevice, ManagedMemoryInSeveralBlocksOfThreads) {
  const auto create = [this] { return GPU_VECTOR(N_VNewManaged)(kSpecies * kManyPoints, ctx); };
  checkBackend(onDevice({kManyPoints, create}), kAdaptiveBlocks.byDefault(""));
}

TEST_F(OnDevice, TheKernelsAreTheDefault) {
  EXPECT_EQ(RingRun(oneVector(), kFixed).kernel(), "gpu");
}

TEST_F(OnDevice, TheStageCallbackWithEveryTable) { stages::checkStageCallback(oneVector(), false); }

TEST_P(DeviceBattery, ACustomVectorThatLendsDeviceMemory) {
  const ExtSTSLender lender = {
      [](N_Vector v, void* /*stream*/) { return isCustom(v) ? 1 : -1; },
      [](N_Vector v, int /*index*/, ExtSTSAccess, ExtSTSArray* array, void* stream) {
        *array = {N_VGetDeviceArrayPointer(wrapped(v)), N_VGetLength(v), 0, SUNTRUE, stream};
        return 0;
      },
      nullptr, SUNTRUE, streams[0]};
  Backend backend = customBackend(oneVector(), kGmres);
  backend.lender = &lender;
  backend.has_arrays = true;
  checkBackend(backend, GetParam());
}

#ifdef HAVE_NVECMANYVECTOR

TEST_P(DeviceBattery, AManyVectorWithAStreamForEachPart) {
  const sunindextype first = firstPart(kFewPoints, GetParam().layout);
  const auto create = [&] {
    return join({onStream(first, 0), onStream(kSpecies * kFewPoints - first, 1)});
  };
  const Backend backend = onDevice({kFewPoints, create});
  // A point's species would be on different streams.
  if (GetParam().layout == EXTSTS_LAYOUT_FIELDS)
    return expectBlocksRefused(backend, GetParam(), "vector");
  checkBackend(backend, GetParam());
}

TEST_P(DeviceBattery, AManyVectorOnBothHostAndDevice) {
  const auto create = [&] { return join({onStream(kFewPoints), N_VNew_Serial(kFewPoints, ctx)}); };
  Backend backend = onDevice({kFewPoints, create});
  backend.has_arrays = false;
  checkBackend(backend, GetParam());
}

#endif

}  // namespace
}  // namespace backends
