// Vectors on a GPU, or on the stand-in for one.
#pragma once

#include "gpu/backend.hpp"
#include "test/backends/battery.hpp"
#include "test/gpu/cuda_on_cpu/device.hpp"

namespace backends {

// Only the stand-in counts, and only it can be made to fail.
inline bool hasStandIn() { return cudaOnCpu != nullptr; }
#define SKIP_ON_A_REAL_GPU() \
  if (!hasStandIn()) GTEST_SKIP() << "needs the stand-in for CUDA's runtime"

inline bool isOnDevice(N_Vector leaf) {
  return N_VGetVectorID(leaf) != SUNDIALS_NVEC_SERIAL && N_VGetLength(leaf) > 0;
}

// The ring's callbacks then copy the entries to the host and back.
inline Backend onDevice(Backend backend) {
  backend.fetch = [](N_Vector leaf) {
    if (isOnDevice(leaf)) GPU_VECTOR(N_VCopyFromDevice)(leaf);
  };
  backend.store = [](N_Vector leaf) {
    if (isOnDevice(leaf)) GPU_VECTOR(N_VCopyToDevice)(leaf);
  };
  return backend;
}

inline Values fetch(N_Vector v) { return onDevice({}).read(v); }

class OnDevice : public testing::Test {
 protected:
  OnDevice() { resetStandIn(); }

  void SetUp() override {
    if (!gpu::haveDevice()) GTEST_SKIP() << "no GPU was found";
  }

  // It must have seen no access out of bounds and no race.
  void TearDown() override {
    if (hasStandIn()) {
      EXPECT_EQ(cudaOnCpu().violations, 0);
    }
  }

  static void resetStandIn() {
    if (hasStandIn()) cudaOnCpu() = {};
  }

  N_Vector onStream(sunindextype length, int index = 0) const {
    return gpu::newVector(length, streams[index], ctx);
  }

  Backend oneVector(sunindextype points = kFewPoints) const {
    return onDevice({points, [this, points] { return onStream(kSpecies * points); }});
  }

  Context ctx;
  gpu::Stream streams[2];
};

class DeviceBattery : public OnDevice, public testing::WithParamInterface<Mode> {};

}  // namespace backends
