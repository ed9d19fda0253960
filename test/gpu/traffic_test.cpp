// What the library asks of the device, and what it does when the device fails.
#include "support/vectors/gpu_runtime.hpp"
#include "test/gpu/ring_run.hpp"

namespace {

using ring::Place;
using support::Real;

constexpr Real kStep = Real(1) / 64;
constexpr Real kRadius = 4000;

class MockDevice : public testing::Test {
 protected:
  void SetUp() override { mock::device = {}; }
};

struct FixedRun : ring::Run {
  explicit FixedRun(Real radius = kRadius) : Run(Place::kDevice) {
    EXPECT_OK(ExtSTS_SetFixedStep(mem, kStep));
    EXPECT_OK(ExtSTSStepper_SetSpectralRadius(stepper, radius));
    mock::device = {};
  }
  int step() { return evolve(1, ARK_ONE_STEP); }
};

struct Traffic : mock::Device {
  long stages = 0;
};

Traffic trafficOfOneStep(Real radius, const char* method, ExtSTSStageFn stage) {
  FixedRun run(radius);
  EXPECT_OK(ExtSTSStepper_SetMethodName(run.stepper, method));
  EXPECT_OK(ExtSTSStepper_SetStageFn(run.stepper, stage));
  EXPECT_OK(run.step());
  Traffic traffic{mock::device};
  EXPECT_OK(ExtSTSStepper_GetNumRhsEvals(run.stepper, &traffic.stages));
  return traffic;
}

// More stages add these launches, the callback's among them, and nothing else.
void expectLaunchesOfAStage(long launches, const char* method, ExtSTSStageFn stage) {
  SCOPED_TRACE(method);
  const Traffic few = trafficOfOneStep(kRadius, method, stage);
  const Traffic many = trafficOfOneStep(25 * kRadius, method, stage);
  ASSERT_GT(many.stages, 2 * few.stages);
  EXPECT_EQ(many.launches - few.launches, launches * (many.stages - few.stages));
  EXPECT_EQ(many.waits, few.waits);
  EXPECT_EQ(many.copies, few.copies);
  EXPECT_EQ(many.fills, few.fills);
  EXPECT_EQ(many.allocations, few.allocations);
  EXPECT_EQ(many.vector_operations, few.vector_operations);
}

TEST_F(MockDevice, AStageIsOneLaunchBesideThatOfFd) {
  for (const char* method : {"RKL2", "RKL2_LEAN"}) expectLaunchesOfAStage(2, method, nullptr);
}

TEST_F(MockDevice, AStageOfALeanMethodIsTheStageCallbacksOneLaunch) {
  SKIP_IN_SINGLE_PRECISION();  // which cannot check the callback at the larger radius
  for (const char* method : {"RKL2_LEAN", "RKC2_LEAN", "RKG2_LEAN"}) {
    expectLaunchesOfAStage(1, method, ring::deviceStage);
  }
}

TEST_F(MockDevice, AllWorkGoesToTheVectorsStream) {
  ring::Run run(Place::kDevice);
  ASSERT_OK(run.evolve(kStep));
  EXPECT_GT(mock::device.launches, 0);
  EXPECT_EQ(mock::device.uses_of_default_stream, 0);
}

TEST_F(MockDevice, ALaunchCoversMoreEntriesThanItHasThreads) {
  const ring::Run run(Place::kDevice);
  for (const size_t count : {size_t{0}, size_t{1}, size_t{257}, size_t{65535} * 256 + 3}) {
    std::vector<char> visits(count);
    char* data = visits.data();
    const auto visit = [data](size_t i) { data[i]++; };
    ASSERT_EQ(extsts::launch(count, visit, run.grid.stream), nullptr);
    cudaStreamSynchronize(run.stream);
    EXPECT_TRUE(visits == std::vector<char>(count, 1)) << count;
  }
}

// A step may survive, by a renewed Jacobian for one, but then it must be right.
TEST_F(MockDevice, NoRefusedLaunchGivesAWrongAnswer) {
  FixedRun sound;
  ASSERT_OK(sound.step());
  const long launches = mock::device.launches;
  for (long refused = 0; refused < launches; refused++) {
    SCOPED_TRACE(refused);
    FixedRun run;
    mock::device.refused_launch = refused;
    int flag = 0;
    EXPECT_NE(support::stderrOf([&] { flag = run.step(); }), "");
    if (flag >= 0) {
      EXPECT_LT(support::maxDifference(run.values(), sound.values()), 1e-4);
    }
  }
}

TEST_F(MockDevice, ALostDeviceIsAnError) {
  ASSERT_OK(FixedRun().step());
  const long launches = mock::device.launches;
  for (long fatal = 0; fatal < launches; fatal++) {
    SCOPED_TRACE(fatal);
    mock::device = {};
    FixedRun run;
    mock::device.fatal_launch = fatal;
    const std::string message = support::stderrOf([&] { EXPECT_LT(run.step(), 0); });
    EXPECT_TRUE(support::mentions(message, "the device is lost"));
  }
}

TEST_F(MockDevice, BlocksAreRefusedWithoutDeviceMemory) {
  const ring::Run run(Place::kDevice);
  const auto create = [&]() -> support::NonlinearSolver {
    return ExtSTSBlockSolver_Create(ring::rhs<ring::Reaction>, nullptr, run.y, ring::kSpecies,
                                    run.grid.layout, run.ctx);
  };
  mock::device = {};
  ASSERT_TRUE(create());
  const long allocations = mock::device.allocations;
  for (long refused = 0; refused < allocations; refused++) {
    SCOPED_TRACE(refused);
    mock::device = {};
    mock::device.refused_allocation = refused;
    support::NonlinearSolver solver;
    const std::string message = support::stderrOf([&] { solver = create(); });
    EXPECT_FALSE(solver);
    EXPECT_TRUE(support::mentions(message, "out of memory"));
  }
}

// The reaction is not finite at two points, in different blocks of threads.
struct BrokenReaction {
  static void apply(ring::Grid grid, const Real* y, Real* f, int p) {
    ring::Reaction::apply(grid, y, f, p);
    if (p == 137 || p == 290) f[grid.at(p, 1)] = NAN;
  }
};

TEST_F(MockDevice, AFailedSolveNamesTheFirstBadPoint) {
  FixedRun run;
  run.mem = ExtSTS_Create(
      ring::rhs<ring::Diffusion>, nullptr,
      [](Real t, N_Vector y, N_Vector f, void* grid) {
        return t > 0 ? ring::rhs<BrokenReaction>(t, y, f, grid)
                     : ring::rhs<ring::Reaction>(t, y, f, grid);
      },
      0, run.y, run.ctx);
  ASSERT_FALSE(ExtSTS_SetUserData(run.mem, &run.grid) || ExtSTS_SetFixedStep(run.mem, kStep) ||
               ExtSTS_SetBlockLayout(run.mem, run.grid.layout) ||
               ExtSTS_SetBlockSize(run.mem, ring::kSpecies));
  EXPECT_TRUE(support::mentions(support::stderrOf([&] { EXPECT_LT(run.step(), 0); }), "point 137"));
}

}  // namespace
