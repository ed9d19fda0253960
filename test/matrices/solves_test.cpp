// Fast steps by solves, once fD's couplings are known.
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_spgmr.h>

#include "test/matrices/entries.hpp"
#include "test/support/bare_mristep.hpp"

namespace {

using namespace support;

constexpr int kFine = 3000;

long callsOf(const Simulation& run) { return run.get(ExtSTSStepper_GetNumRhsEvals); }
long solvedSteps(const Simulation& run) { return run.get(ExtSTSStepper_GetNumSolvedSteps); }

Entries heatEntries(int n) {
  Entries heat = {n};
  for (int i = 0; i + 1 < n; i++) heat.join(i, i + 1, heat::coupling(n));
  heat.at[{0, 0}] -= heat::coupling(n), heat.at[{n - 1, n - 1}] -= heat::coupling(n);
  return heat;
}

// Stages take over 20,000 calls for this.
class FineLine : public NeedsDouble {
 protected:
  void expectSolved(long most_calls = 1500) {
    EXPECT_EQ(stderrOf([&] { EXPECT_OK(run.evolve(1)); }), "");
    EXPECT_LT(tolerancesOff(run.values(), heat::exact(1, kFine)), 2);
    EXPECT_GT(solvedSteps(run), 0);
    EXPECT_LT(callsOf(run), most_calls);
  }
  void expectRefusal(int code, const char* part) const {
    EXPECT_EQ(code, ARK_ILL_INPUT);
    EXPECT_TRUE(mentions(run.message(), part));
  }

  Simulation run = {{heat::diffusion}, heat::exact(0, kFine)};
  const Entries entries = heatEntries(kFine);
};

int heatJacobian(Real, N_Vector, N_Vector, SUNMatrix jacobian, void*, N_Vector, N_Vector,
                 N_Vector) {
  for (const auto& [place, value] : heatEntries(kFine).at)
    SM_ELEMENT_B(jacobian, place.first, place.second) = value;
  return 0;
}

// Thomas' algorithm.
int solveHeat(Real, N_Vector, N_Vector, N_Vector r, N_Vector z, Real gamma, Real, int, void*) {
  const Real off = -gamma * heat::coupling(kFine);
  Values x = valuesOf(r), pivot(kFine, 1 - 2 * off);
  for (int i = 1; i < kFine; i++) {
    pivot[i] -= off * off / pivot[i - 1];
    x[i] -= off * x[i - 1] / pivot[i - 1];
  }
  for (int i = kFine - 1; i >= 0; i--)
    x[i] = (x[i] - (i + 1 < kFine ? off * x[i + 1] : 0)) / pivot[i];
  std::copy(x.begin(), x.end(), N_VGetArrayPointer(z));
  return 0;
}

TEST_F(FineLine, NothingIsSolvedUnasked) {
  ASSERT_OK(run.evolve(0.1));
  EXPECT_EQ(solvedSteps(run), 0);
  EXPECT_EQ(run.get(ExtSTSStepper_GetNumJacEvals), 0);
}

TEST_F(FineLine, ByABandwidthWithOneJacobian) {
  ASSERT_OK(ExtSTSStepper_SetBandwidth(run.stepper, 1, 1));
  expectSolved();
  EXPECT_EQ(run.get(ExtSTSStepper_GetNumJacEvals), 1);
}

TEST_F(FineLine, ByAPatternInRows) {
  ASSERT_OK(ExtSTSStepper_SetSparsity(run.stepper, entries.sparse(CSR_MAT, run.ctx)));
  expectSolved(5000);
}

TEST_F(FineLine, ByAPatternInColumns) {
  ASSERT_OK(ExtSTSStepper_SetSparsity(run.stepper, entries.sparse(CSC_MAT, run.ctx)));
  expectSolved(5000);
}

TEST_F(FineLine, ByAJacobianCallback) {
  ASSERT_OK(ExtSTSStepper_SetBandwidth(run.stepper, 1, 1));
  ASSERT_OK(ExtSTSStepper_SetJacFn(run.stepper, heatJacobian));
  expectSolved();
}

TEST_F(FineLine, ByTheUsersBandSolver) {
  const Matrix matrix = SUNBandMatrix(kFine, 1, 1, run.ctx);
  const LinearSolver solver = SUNLinSol_Band(run.y, matrix, run.ctx);
  ASSERT_OK(ExtSTSStepper_SetLinearSolver(run.stepper, solver, matrix));
  expectSolved();
}

TEST_F(FineLine, ByTheUsersPreconditionedGmres) {
  const LinearSolver solver = SUNLinSol_SPGMR(run.y, SUN_PREC_LEFT, 5, run.ctx);
  ASSERT_OK(ExtSTSStepper_SetLinearSolver(run.stepper, solver, nullptr));
  ASSERT_OK(ExtSTSStepper_SetPreconditioner(run.stepper, nullptr, solveHeat));
  expectSolved(2500);
}

TEST_F(FineLine, ByTheUsersProductsAndSetups) {
  static int product_setups, preconditioner_setups;
  product_setups = preconditioner_setups = 0;
  const auto set_up_product = [](Real, N_Vector, N_Vector, void*) { return product_setups++, 0; };
  const auto times = [](N_Vector v, N_Vector result, Real t, N_Vector, N_Vector, void* data,
                        N_Vector) { return Terms::call<&Terms::fd>(t, v, result, data); };
  const auto set_up = [](Real, N_Vector, N_Vector, sunbooleantype, sunbooleantype* is_current, Real,
                         void*) {
    *is_current = SUNTRUE;
    return preconditioner_setups++, 0;
  };
  const LinearSolver solver = SUNLinSol_SPGMR(run.y, SUN_PREC_RIGHT, 5, run.ctx);
  ASSERT_OK(ExtSTSStepper_SetLinearSolver(run.stepper, solver, nullptr));
  ASSERT_OK(ExtSTSStepper_SetJacTimes(run.stepper, set_up_product, times));
  ASSERT_OK(ExtSTSStepper_SetPreconditioner(run.stepper, set_up, solveHeat));
  expectSolved();
  EXPECT_GT(product_setups, 0);
  EXPECT_EQ(preconditioner_setups, run.get(ExtSTSStepper_GetNumLinSolvSetups));
}

TEST_F(FineLine, GmresThatDoesNotConvergeCostsOnlyTime) {
  const LinearSolver solver = SUNLinSol_SPGMR(run.y, SUN_PREC_NONE, 2, run.ctx);
  run.terms.fd = sum(heat::diffusion, source(Values(kFine, 1)));
  ASSERT_OK(ExtSTSStepper_SetLinearSolver(run.stepper, solver, nullptr));
  ASSERT_OK(run.evolve(0.05));
  Simulation by_stages(run.terms, heat::exact(0, kFine));
  ASSERT_OK(ExtSTS_SetTolerances(by_stages.mem, 1e-7, 1e-10));
  ASSERT_OK(by_stages.evolve(0.05));
  EXPECT_LT(tolerancesOff(run.values(), by_stages.values()), 2);
}

TEST_F(FineLine, AMissingCouplingCostsOnlyTime) {
  ASSERT_OK(ExtSTSStepper_SetBandwidth(run.stepper, 1, 0));
  stderrOf([&] { ASSERT_OK(run.evolve(1)); });
  EXPECT_LT(tolerancesOff(run.values(), heat::exact(1, kFine)), 2);
}

TEST_F(FineLine, FixedStepsAreOfThirdOrderInTheFastStep) {
  Values errors;
  for (const Real h : {0.5, 0.25}) {
    Simulation fixed({heat::diffusion}, heat::exact(0, kFine));
    ASSERT_OK(ExtSTSStepper_SetBandwidth(fixed.stepper, 1, 1));
    ASSERT_OK(ExtSTS_SetFixedStep(fixed.mem, h));
    ASSERT_OK(fixed.evolve(1));
    errors.push_back(relativeRms(fixed.values(), heat::exact(1, kFine)));
  }
  EXPECT_LT(errors[0], 0.01);
  EXPECT_GT(errors[0] / errors[1], 5);
}

TEST_F(FineLine, OutputDoesNotChangeTheRun) {
  Simulation watched({heat::diffusion}, heat::exact(0, kFine));
  for (Simulation* each : {&run, &watched}) {
    ASSERT_OK(ExtSTSStepper_SetBandwidth(each->stepper, 1, 1));
    ASSERT_OK(ExtSTS_SetInitStep(each->mem, 1e-3));
  }
  for (int i = 1; i <= 50; i++) {
    ASSERT_OK(watched.evolve(i / 50.0));
    EXPECT_LT(tolerancesOff(watched.values(), heat::exact(i / 50.0, kFine)), 2);
  }
  ASSERT_OK(run.evolve(1));
  EXPECT_LT(maxDifference(run.values(), watched.values()), 1e-12);
}

TEST_F(FineLine, ALongRestIsCheap) {
  run.terms.fd = diffusion(0.1, 1, 1);
  ASSERT_OK(ExtSTSStepper_SetBandwidth(run.stepper, 1, 1));
  ASSERT_OK(run.evolve(100));
  const long calls = callsOf(run);
  ASSERT_OK(run.evolve(1e8));
  EXPECT_LT(tolerancesOff(run.values(), Values(kFine, 1)), 1);
  EXPECT_LT(callsOf(run) - calls, 300);
}

TEST_F(FineLine, BadPatternsAreRefusedAndLoseNothing) {
  ASSERT_OK(ExtSTSStepper_SetBandwidth(run.stepper, 1, 1));
  stderrOf([&] {
    expectRefusal(ExtSTSStepper_SetBandwidth(run.stepper, -2, 1), "negative");
    expectRefusal(ExtSTSStepper_SetSparsity(run.stepper, entries.band(1, run.ctx)), "Sparse");
    expectRefusal(ExtSTSStepper_SetSparsity(run.stepper, heatEntries(7).sparse(CSR_MAT, run.ctx)),
                  "7");
    const Matrix pattern = entries.sparse(CSC_MAT, run.ctx);
    SM_INDEXVALS_S(pattern)[5] = kFine;
    expectRefusal(ExtSTSStepper_SetSparsity(run.stepper, pattern), "index");
  });
  expectSolved();
}

TEST_F(FineLine, AResizeAsksForThePatternAgain) {
  ASSERT_OK(ExtSTSStepper_SetSparsity(run.stepper, entries.sparse(CSR_MAT, run.ctx)));
  run.y = serial(heat::exact(0, 50), run.ctx);
  ASSERT_OK(ExtSTS_Resize(run.mem, 0, run.y));
  stderrOf([&] { expectRefusal(run.evolve(1), "old mesh"); });
  ASSERT_OK(ExtSTSStepper_SetSparsity(run.stepper, heatEntries(50).sparse(CSR_MAT, run.ctx)));
  ASSERT_OK(run.evolve(1));
  EXPECT_LT(tolerancesOff(run.values(), heat::exact(1, 50)), 2);
}

TEST_F(FineLine, UnderAUsersMRIStep) {
  BareMRIStep bare({heat::diffusion, linear(-1)}, heat::exact(0, kFine), "EXTSTS_GIRALDO");
  ASSERT_OK(ExtSTSStepper_SetBandwidth(bare.stepper, 1, 1));
  ASSERT_OK(ARK(SetFixedStep)(bare.mri, 0.02));
  ASSERT_OK(bare.evolve(1));
  Values exact = heat::exact(1, kFine);
  for (Real& u : exact) u *= std::exp(-1.0);
  EXPECT_LT(relativeRms(bare.values(), exact), 3e-4);
  long calls = 0;
  ASSERT_OK(ExtSTSStepper_GetNumRhsEvals(bare.stepper, &calls));
  EXPECT_LT(calls, 1500);
}

class Solves : public NeedsDouble {};

// Barenblatt's solution of u_t = (u^2)_xx, with the error of the differences at its front.
TEST_F(Solves, FollowANonlinearDiffusion) {
  const auto exact = [](Real t) {
    return sampled(
        [t](Real x) {
          const Real scale = std::cbrt(t);
          return std::max(0.01 - std::pow((x - 0.5) / scale, 2) / 12, 0.0) / scale;
        },
        1000);
  };
  Simulation run({diffusion(1, 0, 0, 2)}, exact(0.1), 0.1);
  ASSERT_OK(ExtSTSStepper_SetBandwidth(run.stepper, 1, 1));
  ASSERT_OK(ExtSTSStepper_SetMaxStages(run.stepper, 4));
  ASSERT_OK(ExtSTS_SetTolerances(run.mem, 1e-4, 1e-6));
  ASSERT_OK(run.evolve(1));
  EXPECT_LT(relativeRms(run.values(), exact(1)), 3e-4);
  EXPECT_GT(solvedSteps(run), 0);
}

// The values at t = 4e5 are from SciPy's Radau at a tolerance of 1e-12.
TEST_F(Solves, TakeRobertsonsKineticsAsFd) {
  const Term robertson = [](Real /*t*/, const Real* y, Real* f, sunindextype /*n*/) {
    f[0] = -0.04 * y[0] + 1e4 * y[1] * y[2];
    f[2] = 3e7 * y[1] * y[1];
    f[1] = -f[0] - f[2];
    return 0;
  };
  Simulation run({robertson}, {1, 0, 0});
  ASSERT_OK(ExtSTSStepper_SetBandwidth(run.stepper, 2, 2));
  ASSERT_OK(run.evolve(4e5));
  EXPECT_LT(tolerancesOff(run.values(), {4.93827e-3, 1.98499e-8, 0.995062}), 5);
  EXPECT_LT(callsOf(run), 10000);
}

// Centred advection at a high Peclet number makes the LU swap rows.
TEST_F(Solves, SwapRowsWhereTheDiagonalIsWeak) {
  Entries entries = heatEntries(kLinePoints);
  for (int i = 0; i + 1 < kLinePoints; i++)
    entries.at[{i + 1, i}] += 900, entries.at[{i, i + 1}] -= 900;
  const Terms terms = {sum(entries.term(), source(Values(kLinePoints, 1)))};
  Simulation run(terms, sine());
  ASSERT_OK(ExtSTSStepper_SetBandwidth(run.stepper, 1, 1));
  ASSERT_OK(ExtSTSStepper_SetMaxStages(run.stepper, 2));
  ASSERT_OK(run.evolve(5));
  EXPECT_LT(tolerancesOff(run.values(), reference(terms, sine(), {0, 5})), 2);
  EXPECT_GT(solvedSteps(run), 0);
}

Entries boxEntries(int side, int dimensions, Real k) {
  Entries box = {int(std::pow(side, dimensions))};
  for (int i = 0; i < box.n; i++) {
    for (int stride = 1; stride < box.n; stride *= side) {
      if (i / stride % side + 1 < side) box.join(i, i + stride, k);
    }
  }
  return box;
}

// Two nodes that are joined this tightly act as one.
TEST_F(Solves, AFewStiffRowsDoNotSetTheCost) {
  constexpr int kSide = 60, kJoined = kSide * kSide / 2 + 20;
  const auto joined = [](Real k) {
    Entries plate = boxEntries(kSide, 2, 100);
    plate.join(kJoined, kJoined + 1, k);
    return plate;
  };
  const Term growth = pointwise([](Real /*t*/, Real u) { return u * (1 - u); });
  Values y0 = sampled([](Real x) { return 0.5 + 0.4 * std::cos(7 * x); }, kSide * kSide);
  y0[kJoined] = y0[kJoined + 1];
  const Entries plate = joined(1e9);
  Simulation run({plate.term(), growth}, y0);
  ASSERT_OK(ExtSTSStepper_SetSparsity(run.stepper, plate.sparse(CSR_MAT, run.ctx)));
  ASSERT_OK(run.evolve(1));
  const Values exact = reference({joined(5e3).term(), growth}, y0, {0, 1}, 1e-7);
  EXPECT_LT(tolerancesOff(run.values(), exact), 2);
  EXPECT_LT(callsOf(run), 15000);  // 200,000 by stages
}

TEST_F(Solves, APatternChangesNothingWhereStagesWin) {
  const Entries box = boxEntries(16, 3, 100);
  const Values y0 = sampled([](Real x) { return 2 + std::sin(300 * x); }, box.n);
  Simulation plain({box.term()}, y0), told({box.term()}, y0);
  ASSERT_OK(ExtSTSStepper_SetSparsity(told.stepper, box.sparse(CSC_MAT, told.ctx)));
  ASSERT_OK(plain.evolve(1));
  ASSERT_OK(told.evolve(1));
  EXPECT_EQ(told.get(ExtSTSStepper_GetNumLinSolvSetups), 0);
  EXPECT_LT(callsOf(told), 1.1 * double(callsOf(plain)));
}

}  // namespace
