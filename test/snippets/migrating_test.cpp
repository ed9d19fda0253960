// The code of docs/migrating.md, and the README's drop-in, on problems with closed forms.
#include "test/snippets/migrating.h"

#include <sunlinsol/sunlinsol_spgmr.h>
#include <sunmatrix/sunmatrix_band.h>

#include "test/hooks/program.hpp"

using namespace hooks;

namespace {

using Migrating = NeedsDouble;

// Heat with growth at rate 1 in fE and decay at rate 3 in fI, if these are there.
void expectSolved(bool has_fe, bool has_fi, const std::function<int(Terms&, N_Vector)>& solver) {
  const Context ctx;
  const Vector y = serial(sine(), ctx);
  Terms terms = {heat::diffusion, has_fe ? linear(1) : Term(), has_fi ? linear(-3) : Term()};
  ASSERT_OK(solver(terms, y));
  const Real rate = has_fe - 3 * has_fi - sineDecay();
  EXPECT_LE(tolerancesOff(valuesOf(y), sine(std::exp(rate / 2)), 1e-5), 20)
      << "fE " << has_fe << ", fI " << has_fi;
}

TEST_F(Migrating, TheIntegratorTakesAnyTerms) {
  for (int present = 0; present < 4; present++) {
    expectSolved(present & 1, present & 2, [](Terms& terms, N_Vector y) {
      return solve(terms.callback<&Terms::fd>(), terms.callback<&Terms::fe>(),
                   terms.callback<&Terms::fi>(), 1, &terms, y, 0.5, y->sunctx);
    });
  }
}

TEST_F(Migrating, ABareMRIStepTakesEitherSlowTermOrBoth) {
  for (const Real h : {0.005, 0.0}) {
    if (h == 0 && !EXTSTS_SUNDIALS_AT_LEAST(7, 2)) continue;
    for (int present = 1; present < 4; present++) {
      expectSolved(present & 1, present & 2, [h](Terms& terms, N_Vector y) {
        return solveWithMRIStep(terms.callback<&Terms::fd>(), terms.callback<&Terms::fe>(),
                                terms.callback<&Terms::fi>(), &terms, y, h, 0.5, y->sunctx);
      });
    }
  }
}

TEST_F(Migrating, TheReadmesDropInWorks) {
  expectSolved(true, true, [](Terms& terms, N_Vector y) {
    const ARKRhsFn diffusion = terms.callback<&Terms::fd>(),
                   advection = terms.callback<&Terms::fe>(),
                   reaction = terms.callback<&Terms::fi>();
    Real t0 = 0;
    SUNContext ctx = y->sunctx;
#include "drop_in.inc"
    const Coupling owned_table = table;
    const Stepper owned_stepper = stepper;
    const LinearSolver gmres = SUNLinSol_SPGMR(y, SUN_PREC_NONE, 0, ctx);
    const Owned<void*, ARK(Free)> owned_mri = mri;
    return ExtSTSStepper_SetUserData(stepper, &terms) || ARK(SetUserData)(mri, &terms) ||
           ARK(SetLinearSolver)(mri, gmres, nullptr) || ARK(SetFixedStep)(mri, 1.0 / 256) ||
           ARK(Evolve)(mri, 0.5, y, &t0, ARK_NORMAL);
  });
}

// y' = -(a ghost copy of y) until the limiter holds y at 0.5. The code doubles y after one advance.
TEST_F(Migrating, HooksAndAdvancesWorkTogether) {
  Real ghost = NAN;
  Program program({pointwise([&](Real, Real) { return -ghost; })});
  program.pre_rhs = [&](const Call& call) { return ghost = call[0], 0; };
  program.stage = [](const Call& call) { return call[0] = std::max(call[0], Real(0.5)), 0; };
  Limit limit = {[](Real, Real) { return 0.0125; }};
  Simulation sim(program, {1});
  ASSERT_OK(ExtSTS_SetUserData(sim.mem, program.data()));
  ASSERT_OK(setHooks(sim.mem, program.hookFn<&Program::pre_rhs>(),
                     program.hookFn<&Program::stage>(), Limit::call, &limit));
  ASSERT_OK(advance(sim.mem, sim.y, &sim.t, 0.5));
  const long steps_before = sim.get(ExtSTS_GetNumSteps);
  N_VScale(2, sim.y, sim.y);
  ASSERT_OK(advance(sim.mem, sim.y, &sim.t, 0.5));
  EXPECT_NEAR(sim.first(), 2 * std::exp(-1), kDefaultRtol);
  EXPECT_NEAR(sim.get(ExtSTS_GetNumSteps) - steps_before, 50, 1);
  ASSERT_OK(advance(sim.mem, sim.y, &sim.t, 0.5));
  EXPECT_EQ(std::pair(sim.t, sim.first()), std::pair(Real(1.5), Real(0.5)));
}

// Linear elements with insulated ends. With the lumped mass, cos(pi x) is a mode.
TEST_F(Migrating, ALumpedMassGivesTheHeatEquation) {
  const int count = 40;
  const Context ctx;
  const Matrix mass = SUNBandMatrix(count + 1, 1, 1, ctx), stiffness = SUNMatClone(mass);
  for (int element = 0; element < count; element++) {
    for (const int row : {element, element + 1}) {
      for (const int column : {element, element + 1}) {
        SM_ELEMENT_B(SUNMatrix(mass), row, column) += Real(row == column ? 2 : 1) / (6 * count);
        SM_ELEMENT_B(SUNMatrix(stiffness), row, column) += row == column ? count : -count;
      }
    }
  }
  const auto exact = [](Real t) {
    const Real height = std::exp(-2 * count * count * (1 - std::cos(kPi / count)) * t);
    Values u(count + 1);
    for (int i = 0; i <= count; i++) u[i] = 2 + height * std::cos(kPi * i / count);
    return u;
  };
  const Vector u = serial(exact(0), ctx), lumped = N_VClone(u);
  ASSERT_OK(lump(mass, Vector(N_VClone(u)), lumped));
  struct {
    SUNMatrix stiffness;
    N_Vector lumped_mass;
  } elements = {stiffness, lumped};
  ASSERT_OK(solve(elementDiffusion, nullptr, nullptr, 1, &elements, u, 0.1, ctx));
  EXPECT_LE(tolerancesOff(valuesOf(u), exact(0.1), 1e-5), 10);
}

}  // namespace
