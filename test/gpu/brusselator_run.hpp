// The example's 2D Brusselator on the device.
#pragma once

#include "gpu/brusselator.hpp"
#include "test/gpu/device.hpp"

namespace backends {

using gpu::Brusselator;

struct DeviceRun {
  Brusselator model;
  Vector y;
  Integrator mem;
  ExtSTSStepper stepper = nullptr;
  Real t = 0;

  DeviceRun(const Brusselator& problem, SUNContext ctx) : model(problem), y(model.newState(ctx)) {}

  // Returns whether all went well.
  bool create() {
    mem = ExtSTS_Create(Brusselator::diffusion, Brusselator::advection, Brusselator::reaction, 0, y,
                        y->sunctx);
    return mem && !ExtSTS_SetUserData(mem, &model) && !ExtSTS_GetStepper(mem, &stepper);
  }

  int evolve(Real tout, int task = ARK_NORMAL) { return ExtSTS_Evolve(mem, tout, y, &t, task); }
};

// Loses the device at each of a run's launches in turn. Whichever call notices must name the cause.
// run returns that call's code.
template <class Run>
void expectEveryLossReported(const Brusselator& model, SUNContext ctx, const char* cause, Run run) {
  const auto attempt = [&](long fatal, int* code) {
    cudaOnCpu() = {};
    DeviceRun device(model, ctx);
    cudaOnCpu().fatal_launch = fatal;
    return stderrOf([&] { *code = run(device); });
  };
  int code = 0;
  ASSERT_EQ(attempt(-1, &code), "");
  ASSERT_OK(code);
  const long launches = cudaOnCpu().launches;
  for (long fatal = 0; fatal < launches; fatal++) {
    SCOPED_TRACE(fatal);
    const std::string message = attempt(fatal, &code);
    EXPECT_TRUE(mentions(message, cause));
    ASSERT_EQ(code, ARK_VECTOROP_ERR) << message;
  }
  cudaOnCpu() = {};
}

}  // namespace backends
