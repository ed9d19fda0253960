// ExtSTS on NVector_Cuda or NVector_Hip: the stages and the reactions' block solves stay on the
// device. Apart from the vector and the callbacks, nothing differs from a serial program.
#include <cstdio>

#include "problems/releases.h"
#include "ring.hpp"

using namespace ring;

static bool solve(Grid grid, N_Vector y, SUNContext ctx) {
  ExtSTS mem =
      ExtSTS_Create(deviceRhs<Diffusion>, deviceRhs<Advection>, deviceRhs<Reaction>, 0, y, ctx);
  ExtSTSStepper stepper = nullptr;
  Real t = 0;
  std::vector<Real> result(N_VGetLength(y));
  const bool failed = !mem || ExtSTS_SetUserData(mem, &grid) || ExtSTS_GetStepper(mem, &stepper) ||
                      ExtSTSStepper_SetStageFn(stepper, deviceStage) ||
                      ExtSTS_SetTolerances(mem, SUN_RCONST(1e-4), SUN_RCONST(1e-9)) ||
                      ExtSTS_SetBlockSize(mem, kSpecies) ||
                      ExtSTS_SetBlockLayout(mem, grid.layout) ||
                      ExtSTS_Evolve(mem, 1, y, &t, ARK_NORMAL) ||
                      !copy(result.data(), N_VGetDeviceArrayPointer(y), grid);
  if (!failed) {
    ExtSTS_PrintAllStats(mem, stdout, SUN_OUTPUTFORMAT_TABLE);
    std::printf("u(0.5, 1) = %.4f\n", static_cast<double>(result[grid.at(grid.points / 2, 0)]));
  }
  ExtSTS_Free(&mem);
  return !failed;
}

int main() {
  // With one field after another, neighbouring threads read neighbouring entries.
  Grid grid{512, EXTSTS_LAYOUT_FIELDS, nullptr};
  if (!haveDevice() || GPU(StreamCreate)(&grid.stream) != GPU(Success)) {
    std::fputs("brusselator_gpu: no usable GPU was found\n", stderr);
    return 1;
  }
  SUNContext ctx = nullptr;
  N_Vector y = SUNContext_Create(NO_COMMUNICATOR, &ctx) ? nullptr : newDeviceVector(grid, ctx);
  const bool solved = y && solve(grid, y, ctx);
  if (!solved) std::fputs("brusselator_gpu: the run failed\n", stderr);
  if (y) N_VDestroy(y);
  SUNContext_Free(&ctx);
  return GPU(StreamDestroy)(grid.stream) == GPU(Success) && solved ? 0 : 1;
}
