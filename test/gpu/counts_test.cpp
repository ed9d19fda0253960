// What an attempt on the 2D Brusselator asks of the device, as the stand-in counts it.
#include <utility>

#include "test/gpu/brusselator_run.hpp"

namespace backends {
namespace {

struct Case {
  const char* name;
  int n;
  double b;
  bool by_stages, with_blocks;
};
void PrintTo(const Case& of, std::ostream* out) { *out << of.name; }

class Counts : public OnDevice, public testing::WithParamInterface<Case> {
 protected:
  // A stage's launches are the callback's, and those that have formed its g since the stage before.
  static int stage(Real t, N_Vector y, N_Vector g, Real a, Real b, Real c, N_Vector z, void* data) {
    const bool follows =
        std::exchange(last_result, z) == y && cudaOnCpu().launches - launches_then <= 3;
    of_callbacks += 1 + (follows ? cudaOnCpu().launches - launches_then : 0);
    launches_then = cudaOnCpu().launches + 1;
    return Brusselator::stage(t, y, g, a, b, c, z, data);
  }

  // A stage without the callback, as the first always is, has fD's launch and ours.
  static long launchesOfStages(const DeviceRun& run) {
    long steps = 0, calls = 0, for_radius = 0;
    EXPECT_FALSE(ExtSTSStepper_GetNumSteps(run.stepper, &steps) ||
                 ExtSTSStepper_GetNumRhsEvals(run.stepper, &calls) ||
                 ExtSTSStepper_GetNumRadiusRhsEvals(run.stepper, &for_radius));
    return GetParam().by_stages ? of_callbacks + 2 * steps : 2 * (calls - for_radius);
  }

  static inline N_Vector last_result = nullptr;
  static inline long launches_then = 0, of_callbacks = 0;
};

INSTANTIATE_TEST_SUITE_P(, Counts,
                         testing::Values(Case{"Plain", 32, 3, false, false},
                                         Case{"ByStages", 64, 3, true, false},
                                         Case{"StiffBlocks", 32, 300, true, true},
                                         Case{"VeryStiffBlocks", 32, 3000, true, true}),
                         testing::PrintToStringParamName());

// The mean over the run, after its first step. The launches include those of fE and fI.
TEST_P(Counts, OfAnAttempt) {
  SKIP_ON_A_REAL_GPU();
  const Case& of = GetParam();
  DeviceRun run({of.n, streams[0], 0.1, of.b}, ctx);
  ASSERT_TRUE(run.create());
  ASSERT_OK(ExtSTSStepper_SetStageFn(run.stepper, of.by_stages ? stage : nullptr));
  ASSERT_OK(ExtSTS_SetBlockSize(run.mem, of.with_blocks ? Brusselator::kSpecies : 0));
  ASSERT_OK(run.evolve(Brusselator::kEndTime, ARK_ONE_STEP));
  long attempts_before = 0, attempts = 0;
  ASSERT_OK(ExtSTS_GetNumStepAttempts(run.mem, &attempts_before));
  const long of_stages_before = launchesOfStages(run);
  resetStandIn();
  launches_then = 0;
  ASSERT_OK(run.evolve(Brusselator::kEndTime));
  ASSERT_OK(ExtSTS_GetNumStepAttempts(run.mem, &attempts));

  const cuda_on_cpu::Device& device = cudaOnCpu();
  const auto each = [&](long total) { return double(total) / double(attempts - attempts_before); };
  const double launches = each(device.launches - (launchesOfStages(run) - of_stages_before));
  std::printf("%s: %.2f waits and %.1f other launches\n", of.name, each(device.waits), launches);
  EXPECT_LE(each(device.waits), of.with_blocks ? 8 : 3);
  EXPECT_LE(launches, 25);
  EXPECT_LE(device.allocations, of.with_blocks ? 3 : 0);  // the blocks' storage
  EXPECT_EQ(device.copies, 0);
  EXPECT_EQ(device.uses_of_default_stream, 0);
}

// More stages add these launches and these vectors of traffic, and nothing else.
TEST_F(OnDevice, AStageMovesSevenVectorsOrFourWithTheCallback) {
  SKIP_ON_A_REAL_GPU();
  SKIP_IN_SINGLE_PRECISION();  // which cannot check the callback at the larger radius
  constexpr int kSide = 16;
  for (const bool by_stages : {false, true}) {
    cuda_on_cpu::Device after[2];
    long stages[2] = {};
    for (const int i : {0, 1}) {
      DeviceRun run({kSide, streams[0]}, ctx);
      ASSERT_TRUE(run.create());
      ASSERT_FALSE(ExtSTS_SetFixedStep(run.mem, kStep) || ExtSTS_SetBlockSize(run.mem, 2) ||
                   ExtSTSStepper_SetMethodName(run.stepper, "RKC2_LEAN") ||
                   ExtSTSStepper_SetSpectralRadius(run.stepper, i ? 1e5 : 1e4) ||
                   ExtSTSStepper_SetStageFn(run.stepper, by_stages ? Brusselator::stage : nullptr));
      resetStandIn();
      ASSERT_OK(run.evolve(1, ARK_ONE_STEP));
      after[i] = cudaOnCpu();
      ASSERT_OK(ExtSTSStepper_GetNumRhsEvals(run.stepper, &stages[i]));
    }
    const long more = stages[1] - stages[0];
    ASSERT_GT(more, 10);
    EXPECT_EQ(after[1].launches - after[0].launches, (by_stages ? 1 : 2) * more);
    EXPECT_EQ(after[1].waits, after[0].waits);
    const double vector_bytes = sizeof(Real) * 2 * kSide * kSide;
    EXPECT_EQ((after[1].bytes_moved - after[0].bytes_moved) / vector_bytes,
              (by_stages ? 4 : 7) * more);
  }
}

}  // namespace
}  // namespace backends
