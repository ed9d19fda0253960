// What a user's own MRIStep changes or omits without telling the inner stepper.
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_spgmr.h>

#include "support/releases.h"
#include "test/support/bare_mristep.hpp"
#include "test/support/line.hpp"

using namespace support;

namespace {

using BareTraps = NeedsDouble;

constexpr const char* kTables[] = {"EXTSTS_GIRALDO", "EXTSTS_MIDPOINT", "EXTSTS_ERK43"};
constexpr Real kStep = 1.0 / 128;

// From 6.7 to 7.1 MRIStep shows the stepper neither the true state nor where a step begins, so the
// user must attach it or call ExtSTSStepper_Reset.
constexpr bool kHidesChanges = !MRISTEP_ASKS_EVERY_STEP;

Terms decay() { return {linear(-0.75), linear(-0.25)}; }

// Fixed steps, or adaptive ones if h is 0.
void chooseSteps(BareMRIStep& bare, Real h, bool attach) {
  ASSERT_OK(ARK(SetFixedStep)(bare.mri, h));
  ASSERT_OK(ARK(SStolerances)(bare.mri, 1e-5, kDefaultAtol));
  ASSERT_FALSE(attach && ExtSTSStepper_Attach(bare.stepper, bare.mri));
}

std::vector<std::pair<Real, bool>> stepsAndAttachments() {
  if (!EXTSTS_SUNDIALS_AT_LEAST(7, 2)) return {{kStep, false}, {kStep, true}};
  return {{kStep, false}, {kStep, true}, {0, true}};
}

TEST_F(BareTraps, AReInitIsHeededWhateverTheOutputVectorHolds) {
  for (const char* table : kTables) {
    for (const auto& [h, attach] : stepsAndAttachments()) {
      for (const Real t0 : {0.0, 0.5, 3.0}) {
        SCOPED_TRACE(testing::Message() << table << ", h " << h << ", " << attach << ", at " << t0);
        BareMRIStep bare(decay(), {1}, table);
        chooseSteps(bare, h, attach);
        ASSERT_OK(ARK(SetStopTime)(bare.mri, 0.5));
        ASSERT_GE(bare.evolve(0.5), 0);
        const ARKRhsFn fe = Terms::call<&Terms::fe>;
        const Vector y0 = serial({2}, bare.ctx);
        ASSERT_OK(MRIStepReInit(bare.mri, fe, nullptr, t0, y0));
        ASSERT_FALSE(kHidesChanges && !attach && ExtSTSStepper_Reset(bare.stepper, t0, y0));
        ASSERT_OK(ARK(SetStopTime)(bare.mri, t0 + Real(0.125)));
        ASSERT_GE(bare.evolve(t0 + Real(0.125)), 0);
        EXPECT_NEAR(bare.values()[0], 2 * std::exp(-0.125), 2e-4);
      }
    }
  }
}

// Every stage of y' = -y is linear in y, so with fE = 0 the factors of the hook just multiply.
TEST_F(BareTraps, APostInnerHookThatChangesYIsHeeded) {
  static Real product;
  static ExtSTSStepper stepper;
  for (const char* table : kTables) {
    for (const bool attach : {false, true}) {
      BareMRIStep bare({linear(-1), linear(0)}, {1}, table);
      chooseSteps(bare, kStep, attach);
      product = 1;
      stepper = kHidesChanges && !attach ? ExtSTSStepper(bare.stepper) : nullptr;
      ASSERT_OK(MRIStepSetPostInnerFn(bare.mri, [](Real t, N_Vector y, void*) {
        N_VScale(0.995, y, y);
        product *= 0.995;
        return stepper ? ExtSTSStepper_Reset(stepper, t, y) : 0;
      }));
      for (const Real tout : {0.3, 1.0}) ASSERT_OK(bare.evolve(tout));
      EXPECT_LT(product, 0.5);
      EXPECT_NEAR(bare.values()[0] / product, std::exp(-1), 1e-5) << table << ", " << attach;
    }
  }
}

// Warnings go to stdout from SUNDIALS 7, and errors to stderr.
std::string printedBy(Real h, bool attach, const char* table) {
  BareMRIStep bare({heat::diffusion, linear(-1e-3)}, sine(), table);
  chooseSteps(bare, h, attach);
  testing::internal::CaptureStdout();
  int code = 0;
  const std::string errors = stderrOf([&] {
    for (int i = 1; i <= 5 && code == 0; i++) code = bare.evolve(Real(i) / 5);
    if (code == 0) code = ARK(Reset)(bare.mri, bare.t, bare.y);
    if (code == 0) code = bare.evolve(2);
  });
  std::string printed = testing::internal::GetCapturedStdout() + errors;
  EXPECT_OK(code);
  return printed;
}

TEST_F(BareTraps, FixedStepsAndAttachedSteppersPrintNothing) {
  for (const char* table : kTables) {
    for (const auto& [h, attach] : stepsAndAttachments()) {
      EXPECT_EQ(printedBy(h, attach, table), "") << table << ", h " << h;
    }
  }
}

TEST_F(BareTraps, AnAttachedStepperHeedsAHookAfterEachStep) {
  for (const char* table : kTables) {
    BareMRIStep bare({linear(-1), linear(0)}, {1}, table);
    chooseSteps(bare, kStep, true);
    ASSERT_OK(ARK(SetPostprocessStepFn)(bare.mri, [](Real, N_Vector y, void*) {
      N_VScale(std::exp(kStep), y, y);
      return 0;
    }));
    for (const Real tout : {0.3, 1.0}) ASSERT_OK(bare.evolve(tout));
    EXPECT_NEAR(bare.values()[0], 1, 1e-4) << table;
  }
}

// The Courant number is 4.
TEST_F(BareTraps, AFixedStepThatIsTooLongForFeIsNoSuccess) {
  const Term wind = [](Real /*t*/, const Real* y, Real* f, sunindextype n) {
    for (sunindextype i = 0; i < n; i++) f[i] = 50 * (y[(i + n - 1) % n] - y[(i + 1) % n]);
    return 0;
  };
  const Values y0 = sampled([](Real x) { return std::exp(-100 * (x - 0.5) * (x - 0.5)); }, 100);
  for (const bool attach : {false, true}) {
    BareMRIStep bare({diffusion(1e-4, kInsulated, kInsulated), wind}, y0, "EXTSTS_GIRALDO");
    chooseSteps(bare, 0.04, attach);
    EXPECT_TRUE(mentions(stderrOf([&] { EXPECT_LT(bare.evolve(2), 0); }), "is unstable"));
  }
}

#if EXTSTS_SUNDIALS_AT_LEAST(7, 7)

TEST_F(BareTraps, GhostCellsThatOnlyAHookFillsAreRefused) {
  static Real ghost;
  ghost = 0;
  const Term fd = [](Real /*t*/, const Real* y, Real* f, sunindextype /*n*/) {
    f[0] = ghost - 2 * y[0];
    return 0;
  };
  BareMRIStep bare({fd, linear(0)}, {1}, "EXTSTS_GIRALDO");
  ASSERT_OK(ARKodeSetPreRhsFn(bare.mri, [](Real, N_Vector y, void*) {
    ghost = N_VGetArrayPointer(y)[0];
    return 0;
  }));
  chooseSteps(bare, 0.125, true);
  EXPECT_TRUE(mentions(stderrOf([&] { EXPECT_LT(bare.evolve(1), 0); }), "ARKodeSetPreRhsFn"));
}

#endif

#if EXTSTS_SUNDIALS_AT_LEAST(7, 2)

TEST_F(BareTraps, ASeedBelowTheToleranceGrows) {
  const Term bistable = pointwise([](Real, Real u) { return (u - 1) * (1 - (u - 1) * (u - 1)); });
  BareMRIStep bare({diffusion(1e-4, kInsulated, kInsulated), {}, bistable}, Values(100, 1 + 1e-5),
                   "EXTSTS_GIRALDO");
  const LinearSolver gmres = SUNLinSol_SPGMR(bare.y, SUN_PREC_NONE, 0, bare.ctx);
  ASSERT_OK(ARKodeSetLinearSolver(bare.mri, gmres, nullptr));
  ASSERT_OK(ExtSTSStepper_Attach(bare.stepper, bare.mri));
  ASSERT_OK(ARKodeSetStopTime(bare.mri, 14));
  EXPECT_GE(bare.evolve(14), 0);
  EXPECT_NEAR(bare.values()[0], 1 + 1 / std::sqrt(1 + 1e10 * std::exp(-28)), 20 * 2 * kDefaultRtol);
  bare.mri = nullptr;  // before its solver
}

// The long first step and the jump in fD bring the retries.
TEST_F(BareTraps, ARetriedMriSrStepCountsFiOnce) {
  const Term switched = scaled([](Real t) -> Real { return t > 0.5 ? 1.25 : 0.25; }, linear(-1));
  for (const char* table :
       {"ARKODE_IMEX_MRI_SR21", "ARKODE_IMEX_MRI_SR32", "ARKODE_IMEX_MRI_SR43"}) {
    BareMRIStep bare({switched, linear(0.5), linear(-1)}, {1}, table);
    const Matrix matrix = SUNDenseMatrix(1, 1, bare.ctx);
    const LinearSolver solver = SUNLinSol_Dense(bare.y, matrix, bare.ctx);
    chooseSteps(bare, 0, true);
    EXPECT_OK(ARKodeSetLinearSolver(bare.mri, solver, matrix));
    for (const Real y0 : {1, 3}) {
      N_VConst(y0, bare.y);
      EXPECT_OK(ARKodeReset(bare.mri, 0, bare.y));
      EXPECT_OK(ARKodeSetInitStep(bare.mri, 0.3));
      EXPECT_OK(ARKodeSetStopTime(bare.mri, 1));
      EXPECT_GE(bare.evolve(1), 0);
      EXPECT_NEAR(bare.values()[0] / y0 / std::exp(-1.25), 1, 5e-5) << table;
    }
    bare.mri = nullptr;  // before its solver
  }
}

TEST_F(BareTraps, AnAdaptiveMRIStepThatWasNeverAttachedIsRefused) {
  for (const char* table : kTables) {
    for (const Real first_step : {0.0, 1e-3}) {
      BareMRIStep bare({heat::diffusion, linear(-1e-3)}, sine(), table);
      chooseSteps(bare, 0, false);
      ASSERT_OK(ARKodeSetInitStep(bare.mri, first_step));
      const std::string printed = stderrOf([&] { EXPECT_LT(bare.evolve(2), 0); });
      EXPECT_TRUE(mentions(printed, "ExtSTSStepper_Attach")) << table << ", " << first_step;
    }
  }
}

#endif

}  // namespace
