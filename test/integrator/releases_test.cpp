// What must hold on every release of SUNDIALS, and comparisons with what later releases bring.
#include "test/support/brusselator.hpp"

#if EXTSTS_SUNDIALS_AT_LEAST(6, 7)
#include <sunadaptcontroller/sunadaptcontroller_imexgus.h>
#include <sunadaptcontroller/sunadaptcontroller_soderlind.h>
#endif
#if EXTSTS_SUNDIALS_AT_LEAST(7, 2)
#include <arkode/arkode_lsrkstep.h>
#endif
#include <sunlinsol/sunlinsol_band.h>

using namespace support;

namespace {

constexpr Brusselator1D kSmall = {64, false, 0.5, 0.1, 1, 1e-2};

// The counts are not right or wrong in themselves: every release must give the same ones.
TEST(Releases, TakeTheSameSteps) {
  SKIP_IN_SINGLE_PRECISION();
  const struct {
    Brusselator1D model;
    const char* table;
    bool blocks;
    long steps, attempts;
  } cases[] = {{kSmall, "EXTSTS_GIRALDO", true, 142, 146},
               {kSmall, "EXTSTS_GIRALDO", false, 142, 146},
               {kSmall, "ARKODE_IMEX_MRI_GARK_ARS222", true, 238, 243},
               {{64, true, 0.5, 0.01, 0, 1}, "ARKODE_MRI_GARK_ERK22a", false, 232, 235},
               {{64, true, 0, 0.1, 1, 1e-2}, "ARKODE_MRI_GARK_ESDIRK34a", true, 143, 148}};
  for (const auto& expected : cases) {
    const BrusselatorRun run(expected.model);
    if (expected.blocks) run.useBlocks();
    ASSERT_OK(ExtSTS_SetTableName(run.mem, expected.table));
    ASSERT_OK(ExtSTS_SetInitStep(run.mem, 0.5));
    EXPECT_LT(relativeRms(run.solveWithin(Real(1e-5)), referenceFor(run.model)), 1e-4);
    long steps = 0;
    long attempts = 0;
    ExtSTS_GetNumSteps(run.mem, &steps);
    ExtSTS_GetNumStepAttempts(run.mem, &attempts);
    EXPECT_EQ(std::pair(steps, attempts), std::pair(expected.steps, expected.attempts))
        << expected.table;
  }
}

#if EXTSTS_SUNDIALS_AT_LEAST(6, 7)

TEST(Releases, AnySingleRateControllerChoosesTheSteps) {
  const BrusselatorRun built_in(kSmall);
  const Values by_default = built_in.solveWithin(Real(1e-4));
  for (const auto create : {SUNAdaptController_PID, SUNAdaptController_PI,
                            SUNAdaptController_ExpGus, SUNAdaptController_ImExGus}) {
    const BrusselatorRun run(kSmall);
    const Owned<SUNAdaptController, SUNAdaptController_Destroy> controller = create(run.ctx);
    ASSERT_OK(ExtSTS_SetAdaptController(run.mem, controller));
    const Values y = run.solveWithin(Real(1e-4));
    EXPECT_LT(relativeRms(y, referenceFor(kSmall)), 1e-3);
    EXPECT_NE(y, by_default);
  }
}

#endif

#if EXTSTS_SUNDIALS_AT_LEAST(7, 2)

int eigenvalue(Real /*t*/, N_Vector /*y*/, N_Vector /*f*/, Real* real, Real* imaginary,
               void* problem, N_Vector /*temp1*/, N_Vector /*temp2*/, N_Vector /*temp3*/) {
  *real = -static_cast<Problem*>(problem)->radius;
  *imaginary = 0;
  return 0;
}

Values evolveArkode(void* mem, N_Vector y, Problem& problem, Real h) {
  Real t = 0;
  EXPECT_OK(ARKodeSetUserData(mem, &problem));
  EXPECT_OK(ARKodeSetFixedStep(mem, h));
  EXPECT_OK(ARKodeSetStopTime(mem, problem.end_time));
  EXPECT_EQ(ARKodeEvolve(mem, problem.end_time, y, &t, ARK_NORMAL), ARK_TSTOP_RETURN);
  return valuesOf(y);
}

TEST(Releases, AnMriSrEmbeddingReadsNoUnsetVector) {
  Simulation sim({linear(-0.5), linear(-0.25), linear(-0.25)}, {1});
  sim.y->ops->nvclone = [](N_Vector w) {
    N_Vector clone = N_VClone_Serial(w);
    N_VConst(NAN, clone);
    return clone;
  };
  ASSERT_OK(ExtSTS_Resize(sim.mem, 0, sim.y));
  ASSERT_OK(ExtSTSStepper_SetKernelName(sim.stepper, "nvector"));
  ASSERT_OK(ExtSTS_SetTableName(sim.mem, "ARKODE_IMEX_MRI_SR21"));
  ASSERT_OK(sim.evolve(1));
  EXPECT_NEAR(sim.first(), std::exp(-1), 4e-4);
}

TEST(Releases, OurStsStepsAreThoseOfLSRKStep) {
  for (const char* method : {"ARKODE_LSRK_RKL_2", "ARKODE_LSRK_RKC_2"}) {
    // h rho = 45, where LSRKStep's approximate bound for RKC picks our stage count too
    BrusselatorRun run({64, true, 0, 0.011, 0, 1});
    const Vector y = problemNewState(&run.problem, run.ctx);
    const Owned<void*, ARKodeFree> lsrk = LSRKStepCreateSTS(run.problem.fd, 0, y, run.ctx);
    ASSERT_OK(LSRKStepSetSTSMethodByName(lsrk, method));
    ASSERT_OK(LSRKStepSetDomEigFn(lsrk, eigenvalue));

    ASSERT_OK(ExtSTS_SetTableName(run.mem, "EXTSTS_MIDPOINT"));  // two half steps
    ASSERT_OK(ExtSTS_SetFixedStep(run.mem, 0.5));
    ASSERT_OK(ExtSTSStepper_SetMethodName(run.stepper, method));
    ASSERT_OK(ExtSTSStepper_SetDomEigFn(run.stepper, eigenvalue));
    EXPECT_LT(maxDifference(run.solve(), evolveArkode(lsrk, y, run.problem, 0.25)), 1e4 * kEps)
        << method;
  }
}

#endif

#if EXTSTS_SUNDIALS_AT_LEAST(7, 9)

Values solveWithBuiltIn(BrusselatorRun& run, const char* table, const char* method, Real h) {
  Problem& problem = run.problem;
  const Vector y = problemNewState(&problem, run.ctx);
  const Matrix band = SUNBandMatrix(N_VGetLength(y), 2, 2, run.ctx);
  const LinearSolver solver = SUNLinSol_Band(y, band, run.ctx);
  const Owned<void*, ARKodeFree> mem =
      MRIStepCreateExtSTS(problem.fd, problem.fe, problem.fi, 0, y, run.ctx);
  void* sts = nullptr;
  EXPECT_OK(MRIStepGetSTS(mem, &sts));
  EXPECT_OK(LSRKStepSetSTSMethodByName(sts, method));
  EXPECT_OK(LSRKStepSetDomEigFn(sts, eigenvalue));
  EXPECT_OK(MRIStepSetCoupling(mem, Coupling(MRIStepCoupling_LoadTableByName(table))));
  if (problem.fi) {
    EXPECT_OK(ARKodeSStolerances(mem, 1e-12, 1e-12));
    EXPECT_OK(ARKodeSetLinearSolver(mem, solver, band));
    EXPECT_OK(ARKodeSetMaxNonlinIters(mem, 30));
  }
  return evolveArkode(mem, y, problem, h);
}

TEST(Releases, WeAgreeWithTheBuiltInExtSTS) {
  const std::pair<const char*, double> tables[] = {{"ARKODE_IMEX_MRI_GARK_GKC21", 1},
                                                   {"ARKODE_IMEX_MRI_GARK_ARS222", 1},
                                                   {"ARKODE_MRI_GARK_EXP_GKC21", 0},
                                                   {"ARKODE_MRI_GARK_EXP_ARS222", 0}};
  for (const auto& [table, reaction] : tables) {
    for (const char* method : {"ARKODE_LSRK_RKL_2", "ARKODE_LSRK_RKC_2"}) {
      BrusselatorRun run({128, false, 0.5, 0.1, reaction, 1e-2});
      run.useBlocks();
      ASSERT_OK(ExtSTS_SetTableName(run.mem, table));
      ASSERT_OK(ExtSTS_SetFixedStep(run.mem, 0.015625));
      ASSERT_OK(ExtSTSStepper_SetMethodName(run.stepper, method));
      ASSERT_OK(ExtSTSStepper_SetDomEigFn(run.stepper, eigenvalue));
      // Newton's errors on both sides; the method's own error is above 1e-7.
      EXPECT_LT(
          maxDifference(run.solveWithin(1e-10), solveWithBuiltIn(run, table, method, 0.015625)),
          1e-10)
          << table << ' ' << method;
    }
  }
}

#endif

}  // namespace
