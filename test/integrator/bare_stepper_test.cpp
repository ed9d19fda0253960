// The inner stepper under plain MRIStep.
#include "test/support/bare_mristep.hpp"

using namespace support;

namespace {

Terms heatAndGrowth() { return {heat::diffusion, linear(1)}; }

Values exactWithGrowth(Real t, int n = heat::kPoints) {
  Values u = heat::exact(t, n);
  for (Real& value : u) value *= std::exp(t);
  return u;
}

std::vector<std::string> explicitTables() {
  std::vector<std::string> tables = {"EXTSTS_GIRALDO", "EXTSTS_MIDPOINT", "ARKODE_MRI_GARK_ERK33a"};
#if EXTSTS_SUNDIALS_AT_LEAST(7, 2)
  tables.insert(tables.end(), {"ARKODE_MERK21", "ARKODE_MERK32"});
#endif
  return tables;
}

int zeroAtStartAndMidway(Real t, N_Vector /*y*/, Real* g, void* /*data*/) {
  g[0] = t * (t - Real(0.2345));
  return 0;
}

TEST(BareStepper, EqualsTheIntegratorWhateverTheOutputVectorHeld) {
  for (const std::string& table : explicitTables()) {
    Simulation sim(heatAndGrowth(), heat::exact(0, 30));
    ASSERT_OK(ExtSTS_SetTableName(sim.mem, table.c_str()));
    ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, 0.03125));
    ASSERT_OK(ExtSTSStepper_SetSpectralRadius(sim.stepper, heat::radius(30)));
    ASSERT_OK(sim.evolve(1));

    for (const int interpolant : {ARK_INTERP_HERMITE, ARK_INTERP_LAGRANGE}) {
      BareMRIStep bare(heatAndGrowth(), heat::exact(0, 30), table);
      ASSERT_OK(ExtSTSStepper_SetSpectralRadius(bare.stepper, heat::radius(30)));
      ASSERT_OK(ARK(SetFixedStep)(bare.mri, 0.03125));
      ASSERT_OK(ARK(SetInterpolantType)(bare.mri, interpolant));
      ASSERT_OK(ARK(RootInit)(bare.mri, 1, zeroAtStartAndMidway));
      for (int i = 1; i <= 7;) {
        N_VConst(7, bare.y);
        const int code = bare.evolve(Real(i) / 7);
        ASSERT_GE(code, 0);
        if (code == ARK_SUCCESS) i++;
      }
      EXPECT_LT(maxDifference(bare.values(), sim.values()), 1000 * kEps) << table << interpolant;
    }
  }
}

TEST(BareStepper, SolvesDecayFromAnOutputVectorOfSevens) {
  BareMRIStep bare({linear(-1), linear(0)}, {1}, "EXTSTS_GIRALDO");
  ASSERT_OK(ARK(SetFixedStep)(bare.mri, Real(0.003)));
  N_VConst(7, bare.y);
  ASSERT_OK(bare.evolve(1));
  EXPECT_NEAR(bare.values()[0], 0.36788, 2e-5);
  const std::string csv = stderrOf(
      [&] { EXPECT_OK(ExtSTSStepper_PrintAllStats(bare.stepper, stderr, SUN_OUTPUTFORMAT_CSV)); });
  EXPECT_TRUE(mentions(csv, "STS steps,668,Most stages,2,"));
}

TEST(BareStepper, FollowsResetsAndHooks) {
  static ExtSTSStepper told = nullptr;
  BareMRIStep bare({linear(-1), linear(0)}, {1}, "EXTSTS_MIDPOINT");
  ASSERT_OK(ARK(SetFixedStep)(bare.mri, 0.0078125));
  ASSERT_OK(bare.evolve(1));
  ASSERT_OK(ARK(Reset)(bare.mri, 1, serial({5}, bare.ctx)));
  ASSERT_OK(bare.evolve(2));
  EXPECT_NEAR(bare.values()[0], 5 * std::exp(-1), 1e-4);

  told = bare.stepper;
  ASSERT_OK(ARK(SetPostprocessStepFn)(bare.mri, [](Real t, N_Vector y, void* /*data*/) {
    N_VScale(std::exp(Real(0.0078125)), y, y);
    return ExtSTSStepper_Reset(told, t, y);
  }));
  ASSERT_OK(bare.evolve(3));
  EXPECT_NEAR(bare.values()[0], 5 * std::exp(-1), 1e-4);
}

TEST(BareStepper, RaisesARadiusThatIsTooSmall) {
  BareMRIStep bare(heatAndGrowth(), heat::exact(0), "EXTSTS_GIRALDO");
  ASSERT_OK(ARK(SetFixedStep)(bare.mri, 0.015625));
  ASSERT_OK(ExtSTSStepper_SetSpectralRadius(bare.stepper, heat::radius() / 3));
  ASSERT_OK(bare.evolve(1));
  EXPECT_LT(relativeRms(bare.values(), exactWithGrowth(1)), byPrecision(1e-4, 1e-3));
}

TEST(BareStepper, NamesWhatEndsAFixedStep) {
  BareMRIStep capped(heatAndGrowth(), heat::exact(0), "EXTSTS_GIRALDO");
  ASSERT_OK(ARK(SetFixedStep)(capped.mri, Real(0.1)));
  ASSERT_OK(ExtSTSStepper_SetMaxStages(capped.stepper, 5));
  EXPECT_TRUE(mentions(stderrOf([&] { EXPECT_LT(capped.evolve(1), 0); }), "cap of 5 stages"));

  const Term failing = [](Real t, const Real* y, Real* f, sunindextype n) {
    return t > 0.52 ? 1 : linear(-1)(t, y, f, n);
  };
  BareMRIStep bare({failing, linear(0)}, {1}, "EXTSTS_GIRALDO");
  ASSERT_OK(ARK(SetFixedStep)(bare.mri, 0.125));
  EXPECT_TRUE(mentions(stderrOf([&] { EXPECT_LT(bare.evolve(1), 0); }), "fD returned 1"));
  EXPECT_NEAR(bare.values()[0], std::exp(-0.5), 1e-3);
}

#if EXTSTS_SUNDIALS_AT_LEAST(7, 2)

TEST(BareStepper, AttachedMakesMRIStepHeedTheDiffusionErrorAndTheCap) {
  for (const std::string& table : explicitTables()) {
    for (const int cap : {100, 6}) {
      SCOPED_TRACE(table + ", cap " + std::to_string(cap));
      BareMRIStep bare({heat::diffusion, linear(Real(-1e-9))}, heat::exact(0, 60), table);
      ASSERT_OK(ARKodeSStolerances(bare.mri, Real(1e-4), Real(1e-12)));
      ASSERT_OK(ExtSTSStepper_Attach(bare.stepper, bare.mri));
      ASSERT_OK(ExtSTSStepper_SetMaxStages(bare.stepper, cap));
      ASSERT_OK(ARKodeSetStopTime(bare.mri, 2));
      const std::string printed = stderrOf([&] {
        for (int i = 1; i <= 10; i++) EXPECT_GE(bare.evolve(Real(i) / 5), 0);
      });
      EXPECT_EQ(printed, "");
      EXPECT_LT(relativeRms(bare.values(), heat::exact(2, 60)), 1e-3);
      long failures = 0;
      MRIStepGetNumInnerStepperFails(bare.mri, &failures);
      EXPECT_LT(failures, 10);
    }
  }
}

// A failure in the embedding's STS step would leave MRIStep corrupt.
TEST(BareStepper, AdaptiveMRIStepSurvivesAFailureOfAnyCall) {
  for (const bool attach : {true, false}) {
    for (int at = 12; at < 60; at++) {
      int calls = 0;
      Real t_of_fe = 0;
      // MRIStep cannot retry its own call of fD at the start of a step, which follows one of fE.
      const Term fd = [&](Real t, const Real* y, Real* f, sunindextype n) {
        return t != t_of_fe && ++calls == at ? 1 : linear(-1)(t, y, f, n);
      };
      const Term fe = pointwise([&](Real t, Real y) { return t_of_fe = t, -y; });
      BareMRIStep bare({fd, fe}, {1}, "EXTSTS_MIDPOINT");
      ASSERT_OK(ARKodeSetInterpolantType(bare.mri, ARK_INTERP_LAGRANGE));
      ASSERT_OK(ARKodeSetStopTime(bare.mri, 1));
      ASSERT_OK(attach ? ExtSTSStepper_Attach(bare.stepper, bare.mri)
                       : ExtSTSStepper_SetErrorControl(bare.stepper, SUNFALSE));
      ASSERT_EQ(bare.evolve(1), ARK_TSTOP_RETURN) << at;
      EXPECT_GT(calls, at);
      EXPECT_NEAR(bare.values()[0] / std::exp(-2), 1, 1e-3) << at;
    }
  }
}

TEST(BareStepper, AttachedLeavesFixedStepsAlone) {
  BareMRIStep bare(heatAndGrowth(), heat::exact(0), "EXTSTS_GIRALDO");
  ASSERT_OK(ExtSTSStepper_Attach(bare.stepper, bare.mri));
  ASSERT_OK(ARKodeSetFixedStep(bare.mri, 0.25));
  ASSERT_OK(bare.evolve(1));
  long steps = 0;
  ASSERT_OK(ExtSTSStepper_GetNumSteps(bare.stepper, &steps));
  EXPECT_EQ(steps, 8);
}

#endif

#if EXTSTS_SUNDIALS_AT_LEAST(7, 3)  // before, MRIStep's own resize reports failure

TEST(BareStepper, FollowsAResize) {
  BareMRIStep bare(heatAndGrowth(), heat::exact(0, 2), "EXTSTS_GIRALDO");
  ASSERT_OK(ARKodeSetFixedStep(bare.mri, 0.015625));
  ASSERT_OK(bare.evolve(0.5));
  bare.y = serial(exactWithGrowth(0.5, 60), bare.ctx);
  ASSERT_OK(ARKodeResize(bare.mri, bare.y, 1, 0.5, nullptr, nullptr));
  ASSERT_OK(bare.evolve(1));
  EXPECT_LT(relativeRms(bare.values(), exactWithGrowth(1, 60)), 1e-4);
}

#endif

}  // namespace
