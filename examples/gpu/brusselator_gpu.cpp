// The paper's 2D Brusselator on NVector_Cuda or NVector_Hip. Apart from the vector and the
// callbacks, nothing differs from a serial program.
#include <cstdio>

#include "common/options.h"
#include "common/progress.h"
#include "gpu/brusselator.hpp"
#include "problems/releases.h"

using gpu::Brusselator;
using gpu::Real;

struct Settings {
  int grid = 512;
  double b = 3, end_time = Brusselator::kEndTime, rtol = 1e-4;
  bool plain = false, blocks = false;
};

static bool evolve(ExtSTS mem, double end_time, N_Vector y) {
  constexpr int kOutputs = 10;
  const double start = wallSeconds();
  for (int output = 1; output <= kOutputs; output++) {
    Real t = 0;
    long steps = 0;
    if (ExtSTS_Evolve(mem, static_cast<Real>(end_time * output / kOutputs), y, &t, ARK_NORMAL) < 0)
      return false;
    ExtSTS_GetNumSteps(mem, &steps);
    std::printf("t = %-6g largest entry %.4f, after %ld steps and %.2f s\n", static_cast<double>(t),
                static_cast<double>(N_VMaxNorm(y)), steps, wallSeconds() - start);
    std::fflush(stdout);
  }
  return ExtSTS_PrintAllStats(mem, stdout, SUN_OUTPUTFORMAT_TABLE) == ARK_SUCCESS;
}

static bool solve(Brusselator model, const Settings& settings, N_Vector y, SUNContext ctx) {
  ExtSTS mem = ExtSTS_Create(Brusselator::diffusion, Brusselator::advection, Brusselator::reaction,
                             0, y, ctx);
  ExtSTSStepper stepper = nullptr;
  const bool failed =
      !mem || ExtSTS_SetUserData(mem, &model) || ExtSTS_GetStepper(mem, &stepper) ||
      ExtSTSStepper_SetStageFn(stepper, settings.plain ? nullptr : Brusselator::stage) ||
      ExtSTS_SetTolerances(mem, static_cast<Real>(settings.rtol), SUN_RCONST(1e-9)) ||
      (settings.blocks && ExtSTS_SetBlockSize(mem, Brusselator::kSpecies)) ||
      !evolve(mem, settings.end_time, y);
  ExtSTS_Free(&mem);
  return !failed;
}

int main(int argc, char** argv) {
  Settings settings;
  const Option options[] = {
      {.name = "grid",
       .help = "Nodes on a side",
       .integer = &settings.grid,
       .min = 3,
       .max = 16384},
      {.name = "b",
       .help = "The reaction's B, which makes it stiff",
       .real = &settings.b,
       .min = 0,
       .max = 1e6},
      {.name = "end-time",
       .help = "Where to stop",
       .real = &settings.end_time,
       .min = 1e-9,
       .max = 1e6},
      {.name = "rtol",
       .help = "The relative tolerance",
       .real = &settings.rtol,
       .min = 1e-14,
       .max = 1},
      {.name = "plain", .help = "Do without the stage callback", .flag = &settings.plain},
      {.name = "blocks", .help = "Say that the reaction is local", .flag = &settings.blocks},
      {}};
  const Option* tables[] = {options, nullptr};
  const int status =
      parseOptions("Solves the 2D Brusselator on a GPU.", tables, argc, argv, stdout, stderr);
  if (status != OPTIONS_ACCEPTED) return status;
  if (!gpu::haveDevice()) {
    std::fputs("brusselator_gpu: no GPU was found\n", stderr);
    return 1;
  }

  const gpu::Stream stream;
  Brusselator model = {settings.grid, stream};
  model.b = settings.b;
  SUNContext ctx = nullptr;
  N_Vector y = SUNContext_Create(NO_COMMUNICATOR, &ctx) ? nullptr : model.newState(ctx);
  if (!y) std::fputs("brusselator_gpu: there is no memory for this grid\n", stderr);
  const bool solved = y && solve(model, settings, y, ctx);
  if (y) N_VDestroy(y);
  SUNContext_Free(&ctx);
  return solved ? 0 : 1;
}
