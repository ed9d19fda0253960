// The example's kernels and ours together, against the host's own code for the same problem.
#include "gpu/multigrid.hpp"
#include "problems/brusselator_2d.h"
#include "problems/reference.h"
#include "test/gpu/brusselator_run.hpp"

namespace backends {
namespace {

constexpr int kSide = 18;  // no whole blocks of threads
constexpr Real kTime = Real(0.5);

class Brusselator2d : public OnDevice {
 protected:
  // ARKStep's answer on the host.
  Values reference(double b) const {
    const Brusselator2D model = {kSide, true, 0.1, b, true, 0, nullptr};
    Problem problem = brusselator2dProblem(&model);
    problem.end_time = kTime;
    return valuesOf(Vector(problemReference(&problem, ctx)));
  }

  void expectReference(double b, const std::function<int(DeviceRun&)>& configure) const {
    DeviceRun run({kSide, streams[0], 0.1, b}, ctx);
    ASSERT_TRUE(run.create());
    ASSERT_OK(ExtSTS_SetTolerances(run.mem, kRtol, kRtol / 100));
    ASSERT_OK(configure(run));
    ASSERT_OK(run.evolve(kTime));
    EXPECT_LT(relativeRms(fetch(run.y), reference(b)), 2 * kRtol);
  }
};

TEST_F(Brusselator2d, WithTheDefaults) {
  expectReference(3, [](DeviceRun& /*run*/) { return ARK_SUCCESS; });
}

TEST_F(Brusselator2d, WithTheStageCallback) {
  expectReference(
      3, [](DeviceRun& run) { return ExtSTSStepper_SetStageFn(run.stepper, Brusselator::stage); });
}

TEST_F(Brusselator2d, WithABlockJacobian) {
  expectReference(30, [](DeviceRun& run) {
    return ExtSTS_SetTableName(run.mem, "EXTSTS_GIRALDO") || ExtSTS_SetBlockSize(run.mem, 2) ||
           ExtSTS_SetBlockJacFn(run.mem, Brusselator::reactionBlocks);
  });
}

TEST_F(Brusselator2d, WithConstraintsAndVectorTolerances) {
  expectReference(3, [](DeviceRun& run) {
    const Vector values = N_VClone(run.y);
    N_VConst(1, values);
    if (ExtSTS_SetConstraints(run.mem, values)) return ARK_ILL_INPUT;
    N_VConst(kRtol / 100, values);
    return ExtSTS_SetVectorTolerances(run.mem, kRtol, values);
  });
}

// A weak preconditioner would flatter us in the benchmark.
TEST_F(OnDevice, TheBenchmarksVCycleGainsADigit) {
  const Brusselator model = {32, streams[0]};
  const gpu::Multigrid multigrid(model.n, model.stream);
  const Vector residual = model.newState(ctx), z = N_VClone(residual), f = N_VClone(residual);
  for (const Real gamma : {Real(0.01), Real(1)}) {
    for (int cycle = 0; cycle < 2; cycle++) {
      const Real before = N_VL1Norm(residual);
      ASSERT_EQ(multigrid.cycle(gamma * model.diffusionWeight(), residual, z), 0);
      ASSERT_EQ(Brusselator::diffusion(0, z, f, const_cast<Brusselator*>(&model)), 0);
      N_VLinearSum(1, residual, -1, z, residual);
      N_VLinearSum(1, residual, gamma, f, residual);
      EXPECT_LT(N_VL1Norm(residual), before / 8) << gamma;
    }
  }
}

}  // namespace
}  // namespace backends
