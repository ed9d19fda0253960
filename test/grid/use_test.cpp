// A grid among the rest of the library.
#ifdef HAS_OPENMP_VECTOR
#include <nvector/nvector_openmp.h>
#endif

#include "test/grid/box.hpp"

namespace {

using namespace support;

class OnAGrid : public NeedsDouble {
 protected:
  Box box = {{24, 19}, {{{0.1, 0.2}}, {{0.01, 0.01}}}, {true, false}};
  const Values y0 = box.state(bumpy);
  const Term growth = pointwise([](Real /*t*/, Real u) { return u * (2 - u); });
};

TEST_F(OnAGrid, TheRadiusIsNeverEstimated) {
  GridSimulation run(box, y0, growth);
  ASSERT_OK(ExtSTS_SetInitStep(run.mem, 1));
  ASSERT_OK(run.evolve(1));
  EXPECT_GT(run.get(ExtSTS_GetNumErrTestFails), 0);
  EXPECT_EQ(run.get(ExtSTSStepper_GetNumRadiusRhsEvals), 0);
  EXPECT_NEAR(run.get(ExtSTSStepper_GetSpectralRadius), 4 * (0.1 * 24 * 24 + 0.2 * 19 * 19), 1e-9);
}

TEST_F(OnAGrid, CoefficientsAndWallsChangeAtAStopTime) {
  GridSimulation run(box, y0, growth);
  ASSERT_EQ(run.evolveToStop(0.3), ARK_TSTOP_RETURN);
  const Values middle = reference({box.term(), growth}, y0, {0, 0.3});
  box.species[1].d = {2, 2};
  box.species[0].walls[1][1] = {Wall::kDirichlet, 0.5};
  ASSERT_OK(ExtSTSGrid_SetDiffusivity(run.grid, 1, 2));
  ASSERT_OK(ExtSTSGrid_SetDirichlet(run.grid, 0, 1, 1, 0.5));
  run.grid = nullptr;  // the integrator holds it
  ASSERT_OK(run.evolve(0.5));
  EXPECT_LT(tolerancesOff(run.values(), reference({box.term(), growth}, middle, {0.3, 0.5})), 5);
}

TEST_F(OnAGrid, AStiffLocalReactionNeedsNoBlockSize) {
  const Term stiff =
      pointwise([](Real t, Real u) { return 1e7 * (2 + std::sin(t) - u) + std::cos(t); });
  for (const bool is_declared : {true, false}) {
    GridSimulation run(box, Values(y0.size(), 2), {}, stiff);
    if (is_declared) run.startWithLocalReaction();
    ASSERT_OK(run.evolve(2));
    EXPECT_LT(tolerancesOff(run.values(), Values(y0.size(), 2 + std::sin(2.0))), 1);
    EXPECT_GT(run.get(ExtSTS_GetNumNonlinSolvIters), 0);
    EXPECT_EQ(run.get(ExtSTS_GetNumLinIters), 0);
  }
}

TEST_F(OnAGrid, TheInnerStepperFollowsAChangeToo) {
  const Context ctx;
  Terms terms = {{}, growth};
  const Grid grid = box.grid(ctx);
  const Vector y = serial(y0, ctx);
  const Stepper stepper = ExtSTSStepper_CreateOnGrid(grid, 0, y, ctx);
  MRIStepInnerStepper inner = nullptr;
  ASSERT_OK(ExtSTSStepper_GetInner(stepper, &inner));
  const Owned<void*, ARK(Free)> mri =
      MRIStepCreate(Terms::call<&Terms::fe>, nullptr, 0, y, inner, ctx);
  ASSERT_OK(MRIStepSetCoupling(
      mri, Coupling(ExtSTSCoupling_LoadByName("EXTSTS_GIRALDO", MRISTEP_EXPLICIT))));
  ASSERT_OK(ARK(SetUserData)(mri, &terms));
  ASSERT_OK(ExtSTSStepper_Attach(stepper, mri));
  if (!EXTSTS_SUNDIALS_AT_LEAST(7, 2)) ARK(SetFixedStep)(mri, 0.002);
  Values exact = y0;
  Real t = 0;
  for (const Real end : {0.2, 0.4}) {
    exact = reference({box.term(), growth}, exact, {t, end});
    ASSERT_OK(ARK(SetStopTime)(mri, end));
    ASSERT_GE(ARK(Evolve)(mri, end, y, &t, ARK_NORMAL), 0);
    EXPECT_LT(tolerancesOff(valuesOf(y), exact), 2);
    box.species[1].d = {0.3, 0.3};
    ASSERT_OK(ExtSTSGrid_SetDiffusivity(grid, 1, 0.3));
  }
}

TEST_F(OnAGrid, AHookSeesEveryStage) {
  static int calls;
  calls = 0;
  GridSimulation run(box, y0);
  ASSERT_OK(ExtSTS_SetPreRhsFn(run.mem, [](Real, N_Vector, void*) { return calls++, 0; }));
  ASSERT_OK(run.evolve(0.3));
  EXPECT_EQ(calls, run.get(ExtSTSStepper_GetNumRhsEvals));
  EXPECT_LT(tolerancesOff(run.values(), reference({box.term()}, y0, {0, 0.3})), 1);
}

TEST_F(OnAGrid, OutputDoesNotChangeTheRun) {
  const Box fine = {{150, 150}, {{{1, 1}, [](Point x) { return 1 + x[0] * x[1]; }}}};
  const Values start = fine.state([](Point x, int) { return 2 + std::cos(kPi * x[0]); });
  GridSimulation run(fine, start), watched(fine, start);
  ASSERT_OK(ExtSTS_SetInitStep(run.mem, 1e-3));
  ASSERT_OK(ExtSTS_SetInitStep(watched.mem, 1e-3));
  for (const Real t : {1e-6, 1e-5, 1e-4, 1e-2, 0.5}) ASSERT_OK(watched.evolve(t));
  ASSERT_OK(run.evolve(0.5));
  EXPECT_EQ(run.values(), watched.values());
}

#ifdef HAS_OPENMP_VECTOR
TEST_F(OnAGrid, ThreadsGiveTheSameSteps) {
  const std::vector<sunindextype> sizes[] = {{200, 203}, {40, 31, 37}};
  for (int i = 0; i < 4; i++) {
    const Box large = {sizes[i % 2], {{{1, 1, 1}}, {{0.01, 0.01, 0.01}}}, {false, i < 2, i < 2}};
    const Values start = large.state(bumpy);
    GridSimulation alone(large, start, {}, growth), shared(large, start, {}, growth);
    shared.y = N_VNew_OpenMP(sunindextype(start.size()), 3, shared.ctx);
    std::copy(start.begin(), start.end(), N_VGetArrayPointer(shared.y));
    for (GridSimulation* run : {&alone, &shared}) {
      run->startWithLocalReaction();
      ASSERT_OK(ExtSTS_SetTolerances(run->mem, 1e-3, 1e-9));
      ASSERT_OK(run->evolve(0.5));
    }
    EXPECT_LT(maxDifference(alone.values(), shared.values()), 1e-6);
  }
}
#endif

}  // namespace
