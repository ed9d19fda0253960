#include "gpu/solvers.hpp"

#include <cvode/cvode.h>
#include <sunlinsol/sunlinsol_spgmr.h>

#include "common/progress.h"
#include "gpu/multigrid.hpp"

namespace gpu {
namespace {

constexpr Real kAtol = SUN_RCONST(1e-9);

void finish(const Task& task, bool failed, double start, Result* result) {
  failed = GPU(StreamSynchronize)(task.model.stream) != GPU(Success) || failed;
  result->outcome = failed ? RUN_FAILED : RUN_FINISHED;
  result->seconds = wallSeconds() - start;
}

ExtSTS createOnGrid(const Task& task) {
  const sunindextype cells[] = {task.model.n, task.model.n};
  const Real spacing[] = {Real(1) / Real(task.model.n), Real(1) / Real(task.model.n)};
  ExtSTSGrid grid = ExtSTSGrid_Create(2, cells, spacing, Brusselator::kSpecies, task.y->sunctx);
  for (int i = 0; i < 2; i++) {
    ExtSTSGrid_SetPeriodic(grid, i);
    ExtSTSGrid_SetDiffusivity(grid, i, static_cast<Real>(task.model.d));
  }
  ExtSTS mem = ExtSTS_CreateOnGrid(grid, Brusselator::advection, Brusselator::reaction, 0, task.y,
                                   task.y->sunctx);
  ExtSTSGrid_Free(&grid);
  return mem;
}

Result solveWithExtSTS(Task task, ExtSTSStageFn stage, bool on_grid = false) {
  const double start = wallSeconds();
  ExtSTS mem = on_grid ? createOnGrid(task)
                       : ExtSTS_Create(Brusselator::diffusion, Brusselator::advection,
                                       Brusselator::reaction, 0, task.y, task.y->sunctx);
  ExtSTSStepper stepper = nullptr;
  Real t = 0;
  Result result = {};
  const bool failed =
      !mem || ExtSTS_SetUserData(mem, &task.model) || ExtSTS_GetStepper(mem, &stepper) ||
      ExtSTSStepper_SetStageFn(stepper, stage) || ExtSTS_SetTolerances(mem, task.rtol, kAtol) ||
      ExtSTS_SetStopTime(mem, task.end_time) ||
      ExtSTS_Evolve(mem, task.end_time, task.y, &t, ARK_NORMAL) < 0 ||
      ExtSTS_GetNumSteps(mem, &result.counts.steps) ||
      ExtSTSStepper_GetNumRhsEvals(stepper, &result.counts.fd);
  finish(task, failed, start, &result);
  ExtSTS_Free(&mem);
  return result;
}

struct Preconditioned : Brusselator {
  Multigrid multigrid{n, stream};

  static int solve(Real /*t*/, N_Vector /*y*/, N_Vector /*f*/, N_Vector r, N_Vector z, Real gamma,
                   Real /*delta*/, int /*side*/, void* data) {
    const auto& self = static_cast<Preconditioned&>(*static_cast<Brusselator*>(data));
    return self.multigrid.cycle(gamma * self.diffusionWeight(), r, z);
  }
};

}  // namespace

Result solveWithPlainCallback(Task task) { return solveWithExtSTS(task, nullptr); }
Result solveWithStageCallback(Task task) { return solveWithExtSTS(task, Brusselator::stage); }
Result solveOnGrid(Task task) { return solveWithExtSTS(task, nullptr, true); }

Result solveWithCvode(Task task) {
  constexpr int kKrylovVectors = 10;
  GPU_VECTOR(N_VEnableFusedOps)(task.y, SUNTRUE);
  const double start = wallSeconds();
  Preconditioned model = {task.model};
  SUNLinearSolver gmres = SUNLinSol_SPGMR(task.y, SUN_PREC_LEFT, kKrylovVectors, task.y->sunctx);
  void* cvode = CVodeCreate(CV_BDF, task.y->sunctx);
  Real t = 0;
  Result result = {};
  const bool failed = !gmres || CVodeInit(cvode, Brusselator::allTerms, 0, task.y) ||
                      CVodeSetUserData(cvode, static_cast<Brusselator*>(&model)) ||
                      CVodeSStolerances(cvode, task.rtol, kAtol) ||
                      CVodeSetMaxNumSteps(cvode, -1) ||
                      CVodeSetLinearSolver(cvode, gmres, nullptr) ||
                      CVodeSetJacTimes(cvode, nullptr, Brusselator::jacobianTimes) ||
                      CVodeSetPreconditioner(cvode, nullptr, Preconditioned::solve) ||
                      CVodeSetStopTime(cvode, task.end_time) ||
                      CVode(cvode, task.end_time, task.y, &t, CV_NORMAL) < 0 ||
                      CVodeGetNumSteps(cvode, &result.counts.steps) ||
                      CVodeGetNumLinIters(cvode, &result.counts.iterations);
  finish(task, failed, start, &result);
  CVodeFree(&cvode);
  SUNLinSolFree(gmres);
  return result;
}

}  // namespace gpu
