// Bad arguments, calls in the wrong order, and limits.
#include "test/trust/problem.hpp"

namespace trust {
namespace {

struct Misuse {
  const char* cause;  // a part of the message
  std::function<int(Run&)> call;
};

#define MISUSE(cause, expression)                   \
  Misuse {                                          \
    cause, [](Run& r) -> int { return expression; } \
  }

Vector filled(Run& run, Real value, int extra = 0) {
  return serial(Values(run.problem.n + extra, value), run.ctx);
}

int attachForeignBlockSolver(Run& run) {
  const NonlinearSolver solver = ExtSTSBlockSolver_Create(
      run.terms.callback<&Terms::fi>(), nullptr, run.y, 1, EXTSTS_LAYOUT_INTERLEAVED, run.ctx);
  return ExtSTS_SetNonlinearSolver(run.mem, solver);
}

std::vector<Misuse> misuses() {
  static int flags[1];
  static MRIStepInnerStepper inner;
  return {MISUSE("tout", r.evolve(NAN)),
          MISUSE("tout", r.evolve(INFINITY)),
          MISUSE("behind", r.evolve(-1)),
          MISUSE("itask", r.evolve(1, 7)),
          MISUSE("yout", ExtSTS_Evolve(r.mem, 1, nullptr, &r.t, ARK_NORMAL)),
          MISUSE("tret", ExtSTS_Evolve(r.mem, 1, r.y, nullptr, ARK_NORMAL)),
          MISUSE("length", ExtSTS_Evolve(r.mem, 1, filled(r, 0, 1), &r.t, ARK_NORMAL)),
          MISUSE("rtol", ExtSTS_SetTolerances(r.mem, -1, 1)),
          MISUSE("rtol", ExtSTS_SetTolerances(r.mem, NAN, 1)),
          MISUSE("atol", ExtSTS_SetTolerances(r.mem, kRtol, INFINITY)),
          MISUSE("zero", ExtSTS_SetTolerances(r.mem, 0, 0)),
          MISUSE("atol", ExtSTS_SetVectorTolerances(r.mem, kRtol, filled(r, -1))),
          MISUSE("atol", ExtSTS_SetVectorTolerances(r.mem, kRtol, filled(r, NAN))),
          MISUSE("length", ExtSTS_SetVectorTolerances(r.mem, kRtol, filled(r, 1, 1))),
          MISUSE("finite", ExtSTS_SetFixedStep(r.mem, NAN)),
          MISUSE("finite", ExtSTS_SetInitStep(r.mem, INFINITY)),
          MISUSE("hmin", ExtSTS_SetMinStep(r.mem, -1)),
          MISUSE("hmax", ExtSTS_SetMaxStep(r.mem, NAN)),
          MISUSE("hmax", ExtSTS_SetMaxStep(r.mem, -1)),
          MISUSE("stop time", ExtSTS_SetStopTime(r.mem, NAN)),
          MISUSE("behind", ExtSTS_SetStopTime(r.mem, Real(0.1))),
          MISUSE("time", ExtSTS_Reset(r.mem, NAN, r.y)),
          MISUSE("NaN", ExtSTS_Reset(r.mem, 0, filled(r, NAN))),
          MISUSE("ExtSTS_Resize", ExtSTS_Reset(r.mem, 0, filled(r, 1, 1))),
          MISUSE("infinity", ExtSTS_Resize(r.mem, 0, filled(r, INFINITY, 1))),
          MISUSE("empty", ExtSTS_Resize(r.mem, 0, filled(r, 1, -r.problem.n))),
          MISUSE("outside", ExtSTS_GetDky(r.mem, 5, 0, r.y)),
          MISUSE("outside", ExtSTS_GetDky(r.mem, NAN, 0, r.y)),
          MISUSE("k is 3", ExtSTS_GetDky(r.mem, r.t, 3, r.y)),
          MISUSE("ExtSTS_RootInit", ExtSTS_GetRootInfo(r.mem, flags)),
          MISUSE("ExtSTS_RootInit", ExtSTS_SetRootDirection(r.mem, flags)),
          MISUSE("NULL", ExtSTS_RootInit(r.mem, 1, nullptr)),
          MISUSE("1000", ExtSTS_SetBlockSize(r.mem, 1001)),
          MISUSE("1000", ExtSTS_SetBlockSize(r.mem, -1)),
          MISUSE("divide", ExtSTS_SetBlockSize(r.mem, 5)),
          MISUSE("ExtSTS_SetBlockSize", attachForeignBlockSolver(r)),
          MISUSE("EXTSTS_GIRALDO", ExtSTS_SetTableName(r.mem, "")),
          MISUSE("EXTSTS_SSP32", ExtSTS_SetTableName(r.mem, "EXTSTS_SSP32")),
          MISUSE("RKL2", ExtSTSStepper_SetMethodName(r.stepper, "%s%n")),
          MISUSE("100000", ExtSTSStepper_SetMaxStages(r.stepper, 100001)),
          MISUSE("from 2", ExtSTSStepper_SetMaxStages(r.stepper, 1)),
          MISUSE("rho", ExtSTSStepper_SetSpectralRadius(r.stepper, -1)),
          MISUSE("rho", ExtSTSStepper_SetSpectralRadius(r.stepper, NAN)),
          MISUSE("at least 1", ExtSTSStepper_SetSafetyFactor(r.stepper, Real(0.9))),
          MISUSE("gpu", ExtSTSStepper_SetKernelName(r.stepper, "gpu")),
          MISUSE("belongs", ExtSTSStepper_GetInner(r.stepper, &inner)),
          MISUSE("belongs", ExtSTSStepper_Reset(r.stepper, 0, r.y))};
}

TEST(Misuse, IsNamedAndChangesNothing) {
  const Real middle = Real(0.3);
  trust::Run undisturbed;
  ASSERT_OK(undisturbed.evolve(middle));
  ASSERT_OK(undisturbed.evolve(Real(0.4)));
  int row = 0;
  for (const Misuse& misuse : misuses()) {
    SCOPED_TRACE(testing::Message() << "row " << ++row);
    trust::Run run;
    ASSERT_OK(run.evolve(middle));
    EXPECT_TRUE(mentions(stderrOf([&] { EXPECT_LT(misuse.call(run), 0); }), misuse.cause));
    EXPECT_TRUE(mentions(run.message(), misuse.cause));
    ASSERT_OK(run.evolve(Real(0.4)));
    EXPECT_EQ(run.values(), undisturbed.values());
  }
}

TEST(Misuse, AFreedIntegratorIsRefused) {
  const Muted muted;
  trust::Run run;
  ExtSTS mem = ExtSTS_Create(run.terms.callback<&Terms::fd>(), nullptr, nullptr, 0, run.y, run.ctx);
  ExtSTS_Free(&mem);
  ExtSTS_Free(&mem);
  EXPECT_EQ(ExtSTS_Evolve(mem, 1, run.y, &run.t, ARK_NORMAL), ARK_MEM_NULL);

  ExtSTSStepper borrowed = run.stepper;
  ExtSTSStepper_Free(&borrowed);
  EXPECT_TRUE(mentions(run.message(), "belongs"));
  EXPECT_TRUE(run.reaches(0.1, kAdaptiveBound));
}

// Evolve refuses, within a few attempts and with the start intact, and works after the remedy.
void expectRefusal(Run& run, int code, const char* cause, const std::function<int()>& remedy) {
  const Muted muted;
  EXPECT_EQ(run.evolve(1), code);
  EXPECT_TRUE(mentions(run.message(), cause));
  EXPECT_LE(run.get(ExtSTS_GetNumStepAttempts), 40);
  EXPECT_LE(run.get(ExtSTSStepper_GetNumRhsEvals), 1000);
  EXPECT_LE(run.error(), kAdaptiveBound);
  ASSERT_OK(remedy());
  EXPECT_TRUE(run.reaches(1, kFixedBound));
}

TEST(Limits, Steps) {
  trust::Run run;
  ASSERT_OK(ExtSTS_SetMaxNumSteps(run.mem, 5));
  expectRefusal(run, ARK_TOO_MUCH_WORK, "5 steps",
                [&] { return ExtSTS_SetMaxNumSteps(run.mem, -1); });
}

TEST(Limits, StagesAtAFixedStep) {
  for (const std::string& method : methodNames()) {
    trust::Run run({}, kStep);
    ASSERT_OK(ExtSTSStepper_SetMethodName(run.stepper, method.c_str()));
    ASSERT_OK(ExtSTSStepper_SetMaxStages(run.stepper, 100000));
    ASSERT_OK(ExtSTSStepper_SetSpectralRadius(run.stepper, Real(1e30)));
    expectRefusal(run, ARK_INNERSTEP_FAIL, "cap of 100000",
                  [&] { return ExtSTSStepper_SetDomEigFn(run.stepper, nullptr); });
  }
}

TEST(Limits, StagesAtTheMinimumStep) {
  trust::Run run;
  ASSERT_OK(ExtSTSStepper_SetSpectralRadius(run.stepper, Real(1e30)));
  ASSERT_OK(ExtSTS_SetMinStep(run.mem, Real(1e-6)));
  expectRefusal(run, ARK_INNERSTEP_FAIL, "cap",
                [&] { return ExtSTSStepper_SetDomEigFn(run.stepper, nullptr); });
}

TEST(Limits, AMinimumStepThatIsTooLong) {
  trust::Run run;
  ASSERT_OK(ExtSTS_SetMinStep(run.mem, Real(0.4)));
  expectRefusal(run, ARK_ERR_FAILURE, "minimum step",
                [&] { return ExtSTS_SetMinStep(run.mem, 0); });
}

TEST(Limits, AToleranceBelowRounding) {
  for (const double step : {0.0, kStep}) {
    trust::Run run({}, step);
    ASSERT_OK(ExtSTS_SetTolerances(run.mem, kEps / 10, kEps / 10));
    expectRefusal(run, ARK_TOO_MUCH_ACC, "precision",
                  [&] { return ExtSTS_SetTolerances(run.mem, kRtol, kRtol); });
  }
}

TEST(Limits, ATableWithNoEmbedding) {
  trust::Run run;
  const Coupling coupling = ExtSTSCoupling_LoadByName("EXTSTS_GIRALDO", MRISTEP_IMEX);
  coupling->p = 0;
  ASSERT_OK(ExtSTS_SetCoupling(run.mem, coupling));
  expectRefusal(run, ARK_ILL_INPUT, "embedding",
                [&] { return ExtSTS_SetFixedStep(run.mem, Real(kStep)); });
}

TEST(Limits, BlocksThatDoNotFitTheNewMesh) {
  Problem problem;
  trust::Run run(problem);
  ASSERT_OK(ExtSTS_SetBlockSize(run.mem, 2));
  problem.n = 7;
  ASSERT_OK(run.resize(problem));
  expectRefusal(run, ARK_ILL_INPUT, "divide", [&] { return ExtSTS_SetBlockSize(run.mem, 1); });
}

TEST(Limits, NoAbsoluteToleranceForAZero) {
  const Muted muted;
  Simulation run({linear(-1)}, {1, 0});
  ASSERT_OK(ExtSTS_SetTolerances(run.mem, kRtol, 0));
  EXPECT_EQ(run.evolve(1), ARK_ILL_INPUT);
  EXPECT_TRUE(mentions(run.message(), "absolute tolerance"));
  EXPECT_EQ(run.values(), (Values{1, 0}));
}

}  // namespace
}  // namespace trust
