// The integrator as a part of ARKODE's splitting, forcing and multirate methods.
#include "test/hooks/program.hpp"

#ifdef EXTSTS_HAS_SUNSTEPPER

#include <arkode/arkode_forcingstep.h>
#include <arkode/arkode_splittingstep.h>

namespace hooks {
namespace {

using AsSUNStepper = NeedsDouble;
using Part = Owned<SUNStepper, SUNStepper_Destroy>;
using Arkode = Owned<void*, ARKodeFree>;
using Couple = std::function<Values(SUNStepper ours, SUNStepper other, N_Vector y, SUNContext ctx)>;

constexpr int kPoints = 8;
constexpr Real kTolerance = 1e-7, kEnd = 0.5, kOuterStep = 0.125;

// It does not commute with the diffusion, so an outer method leaves an error of its own.
Terms slow() {
  return {pointwise([](Real t, Real y) { return std::cos(3 * t) - y * y; })};
}

Part partOf(const Simulation& sim) {
  SUNStepper part = nullptr;
  EXPECT_OK(ExtSTS_SetTolerances(sim.mem, kTolerance, kTolerance));
  EXPECT_OK(ExtSTS_CreateSUNStepper(sim.mem, &part));
  return part;
}

struct ErkPart {
  Terms terms;
  Arkode erk;
  Part part;

  ErkPart(const Term& term, N_Vector y, SUNContext ctx)
      : terms{term}, erk(ERKStepCreate(Terms::call<&Terms::fd>, 0, y, ctx)) {
    SUNStepper stepper = nullptr;
    EXPECT_FALSE(ARKodeSetUserData(erk, &terms) || ARKodeSStolerances(erk, 1e-10, 1e-10) ||
                 ARKodeCreateSUNStepper(erk, &stepper));
    part = stepper;
  }
};

Values evolve(void* outer, N_Vector y) {
  Real t = 0;
  EXPECT_FALSE(ARKodeSetFixedStep(outer, kOuterStep) || ARKodeSetStopTime(outer, kEnd));
  EXPECT_EQ(ARKodeEvolve(outer, kEnd, y, &t, ARK_NORMAL), ARK_TSTOP_RETURN);
  return valuesOf(y);
}

// The outer method must give what it gives with ERKStep in our place.
void expectAsWithErkStep(const Couple& couple) {
  const Term cubic = pointwise([](Real, Real y) { return -y * y * y; });
  for (const Terms& terms : {Terms{heat::diffusion}, Terms{heat::diffusion, linear(1)},
                             Terms{heat::diffusion, {}, cubic}, balanced()}) {
    SCOPED_TRACE(testing::Message() << "fE " << bool(terms.fe) << ", fI " << bool(terms.fi));
    const Simulation sim(terms, sine(1, kPoints));
    const Vector y = serial(sim.values(), sim.ctx);
    for (N_Vector start : {N_Vector(y), N_Vector(sim.y)}) cloneAsZeros(start);
    const ErkPart stand_in(sum(terms.fd, sum(terms.fe, terms.fi)), y, sim.ctx);
    const Values expected = couple(stand_in.part, ErkPart(slow().fd, y, sim.ctx).part, y, sim.ctx);
    const Values got = couple(partOf(sim), ErkPart(slow().fd, sim.y, sim.ctx).part, sim.y, sim.ctx);
    EXPECT_LE(tolerancesOff(got, expected, kTolerance, kTolerance), 100);
    EXPECT_GT(sim.get(ExtSTS_GetNumSteps), 0);
  }
}

TEST_F(AsSUNStepper, IsAPartOfASplitting) {
  // The third-order method steps backwards too.
  for (const char* name : {"ARKODE_SPLITTING_STRANG_2_2_2", "ARKODE_SPLITTING_RUTH_3_3_2"}) {
    for (const int place : {0, 1}) {
      SCOPED_TRACE(testing::Message() << name << ", part " << place);
      expectAsWithErkStep([=](SUNStepper ours, SUNStepper other, N_Vector y, SUNContext ctx) {
        SUNStepper parts[] = {other, other};
        parts[place] = ours;
        const Arkode outer = SplittingStepCreate(parts, 2, 0, y, ctx);
        const Owned<SplittingStepCoefficients, SplittingStepCoefficients_Destroy> method =
            SplittingStepCoefficients_LoadCoefficientsByName(name);
        EXPECT_OK(SplittingStepSetCoefficients(outer, method));
        return evolve(outer, y);
      });
    }
  }
}

TEST_F(AsSUNStepper, IsEitherPartOfTheForcingMethod) {
  for (const bool forced : {false, true}) {
    SCOPED_TRACE(forced ? "forced" : "forcing");
    expectAsWithErkStep([=](SUNStepper ours, SUNStepper other, N_Vector y, SUNContext ctx) {
      return evolve(
          Arkode(ForcingStepCreate(forced ? other : ours, forced ? ours : other, 0, y, ctx)), y);
    });
  }
}

TEST_F(AsSUNStepper, IsTheFastMethodOfAnMRIStep) {
  // The forcing is constant, linear and quadratic in time.
  for (const char* table : {"ARKODE_MIS_KW3", "ARKODE_MRI_GARK_ERK45a", "ARKODE_MERK43"}) {
    SCOPED_TRACE(table);
    expectAsWithErkStep([=](SUNStepper ours, SUNStepper, N_Vector y, SUNContext ctx) {
      Terms terms = slow();
      MRIStepInnerStepper made = nullptr;
      EXPECT_OK(MRIStepInnerStepper_CreateFromSUNStepper(ours, &made));
      const Owned<MRIStepInnerStepper, MRIStepInnerStepper_Free> inner = made;
      const Arkode outer = MRIStepCreate(Terms::call<&Terms::fd>, nullptr, 0, y, inner, ctx);
      EXPECT_OK(ARKodeSetUserData(outer, &terms));
      EXPECT_OK(MRIStepSetCoupling(outer, Coupling(MRIStepCoupling_LoadTableByName(table))));
      return evolve(outer, y);
    });
  }
}

TEST_F(AsSUNStepper, GivesTheSumOfItsTermsAfterThePreRhsHook) {
  Program program({linear(-1), linear(-2), linear(-4)});
  program.pre_rhs = [](const Call& call) { return call[0] = call[1], 0; };
  const HookedRun run(program, {1, 1});
  const Vector f = N_VClone(run.y);
  ASSERT_OK(SUNStepper_FullRhs(partOf(run), 0, serial({0, 3}, run.ctx), f, SUN_FULLRHS_OTHER));
  EXPECT_EQ(valuesOf(f), Values({-21, -21}));
}

TEST_F(AsSUNStepper, ReportsAFailureAndLeavesTheIntegratorUsable) {
  bool broken = true;
  Simulation sim({[&](Real t, const Real* y, Real* f, sunindextype n) {
                   return broken && t > 0.5 ? -1 : linear(-1)(t, y, f, n);
                 }},
                 {1});
  stderrOf([&] {
    const Part part = partOf(sim);
    int flag = 0;
    EXPECT_NE(SUNStepper_Evolve(part, 1, sim.y, &sim.t), SUN_SUCCESS);
    EXPECT_OK(SUNStepper_GetLastFlag(part, &flag));
    EXPECT_EQ(flag, ARK_RHSFUNC_FAIL);
    EXPECT_EQ(ExtSTS_CreateSUNStepper(sim.mem, nullptr), ARK_ILL_INPUT);
  });
  broken = false;
  ASSERT_OK(sim.evolve(1));
  EXPECT_NEAR(sim.first(), std::exp(-1), 100 * kTolerance);
}

}  // namespace
}  // namespace hooks

#else

TEST(AsSUNStepper, Parts) { GTEST_SKIP() << "SUNStepper comes with SUNDIALS 7.2"; }

#endif
