// The same programs through the integrator and through the ExtSTS that SUNDIALS 7.9 brings.
#include "test/hooks/program.hpp"

#if EXTSTS_SUNDIALS_AT_LEAST(7, 9)

#include <arkode/arkode_lsrkstep.h>
#include <sunlinsol/sunlinsol_dense.h>

namespace hooks {
namespace {

using LikeTheBuiltIn = NeedsDouble;

constexpr int kPoints = 16;
constexpr Real kEnd = 0.5, kStep = 0.125, kSolveTolerance = 1e-12, kAgreement = 1e-10;

struct Method {
  const char* table;
  bool has_fi;
  const char* sts;
};
constexpr Method kMethods[] = {{"ARKODE_IMEX_MRI_GARK_GKC21", true, "ARKODE_LSRK_RKL_2"},
                               {"ARKODE_IMEX_MRI_GARK_ARS222", true, "ARKODE_LSRK_RKC_2"},
                               {"ARKODE_MRI_GARK_EXP_GKC21", false, "ARKODE_LSRK_RKC_2"},
                               {"ARKODE_MRI_GARK_ERK22a", false, "ARKODE_LSRK_RKL_2"}};

Program heated(const Method& method) {
  Program program({heat::diffusion, source(sine(3, kPoints)), method.has_fi ? linear(-1) : Term()});
  program.radius = heat::radius(kPoints);
  return program;
}

// Fixed steps, or with a limit adaptive ones that only the limit shortens.
Values byIntegrator(const Program& program, const Method& method, Limit* limit = nullptr) {
  HookedRun run(program, sine(1, kPoints), limit ? 0 : kStep);
  const Real tolerance = limit ? 0.1 : kSolveTolerance;
  EXPECT_FALSE(ExtSTS_SetTableName(run.mem, method.table) ||
               ExtSTS_SetTolerances(run.mem, tolerance, tolerance) ||
               ExtSTSStepper_SetMethodName(run.stepper, method.sts) ||
               ExtSTSStepper_SetDomEigFn(run.stepper, Program::eigenvalue));
  EXPECT_FALSE(limit && (ExtSTS_SetStabilityFn(run.mem, Limit::call, limit) ||
                         ExtSTS_SetInitStep(run.mem, limit->h(0, run.first()) / 2)));
  EXPECT_EQ(run.evolveToStop(kEnd), ARK_TSTOP_RETURN);
  return run.values();
}

// Its hooks round stages and evaluations are set on MRIStep for the table, and on LSRKStep for fD.
Values byBuiltIn(Program program, const Method& method, Limit* limit = nullptr) {
  const Context ctx;
  const Vector y = serial(sine(1, kPoints), ctx);
  const Matrix matrix = SUNDenseMatrix(kPoints, kPoints, ctx);
  const LinearSolver solver = SUNLinSol_Dense(y, matrix, ctx);
  const Owned<void*, ARKodeFree> mri =
      MRIStepCreateExtSTS(program.callback<&Terms::fd>(), program.callback<&Terms::fe>(),
                          program.callback<&Terms::fi>(), 0, y, ctx);
  void* sts = nullptr;
  const Real tolerance = limit ? 0.1 : kSolveTolerance;
  EXPECT_FALSE(MRIStepGetSTS(mri, &sts) || LSRKStepSetSTSMethodByName(sts, method.sts) ||
               LSRKStepSetDomEigFn(sts, Program::eigenvalue) ||
               MRIStepSetCoupling(mri, Coupling(MRIStepCoupling_LoadTableByName(method.table))) ||
               ARKodeSetUserData(mri, program.data()) || ARKodeSetStopTime(mri, kEnd) ||
               ARKodeSStolerances(mri, tolerance, tolerance));
  EXPECT_FALSE(method.has_fi &&
               (ARKodeSetLinearSolver(mri, solver, matrix) || ARKodeSetMaxNonlinIters(mri, 30)));
  EXPECT_FALSE(limit ? ARKodeSetStabilityFn(mri, Limit::call, limit) ||
                           ARKodeSetInitStep(mri, limit->h(0, valuesOf(y)[0]) / 2)
                     : ARKodeSetFixedStep(mri, kStep));
  for (void* mem : {static_cast<void*>(mri), sts}) {
    EXPECT_OK(ARKodeSetPreRhsFn(mem, program.hookFn<&Program::pre_rhs>()));
    EXPECT_OK(ARKodeSetPostprocessStageFn(mem, program.hookFn<&Program::stage>()));
  }
  EXPECT_OK(ARKodeSetPostprocessStepFn(mri, program.hookFn<&Program::step>()));
  EXPECT_OK(ARKodeSetPreStepFn(mri, program.hookFn<&Program::pre_step, long, int>()));
  EXPECT_OK(ARKodeSetPostStepFn(mri, program.hookFn<&Program::post_step, long>()));
  Real t = 0;
  EXPECT_EQ(ARKodeEvolve(mri, kEnd, y, &t, ARK_NORMAL), ARK_TSTOP_RETURN);
  return valuesOf(y);
}

int capAtOne(const Call& call) {
  for (int i = 0; i < kPoints; i++) call[i] = std::min(call[i], Real(1));
  return 0;
}

TEST_F(LikeTheBuiltIn, HooksThatChangeYGiveTheSameAnswer) {
  for (const Method& method : kMethods) {
    for (const auto& [hook, name] : kEveryHook) {
      if (hook == &Program::pre_rhs) continue;
      SCOPED_TRACE(testing::Message() << name << ", " << method.table);
      Program program = heated(method);
      program.*hook = capAtOne;
      const Values answer = byIntegrator(program, method);
      EXPECT_GT(maxDifference(answer, byIntegrator(heated(method), method)), 0.1);
      EXPECT_LT(maxDifference(answer, byBuiltIn(program, method)), kAgreement);
    }
  }
}

// Unknown 0 is a ghost cell, whose value the pre-RHS hook sets.
TEST_F(LikeTheBuiltIn, GhostCellsGiveTheSameAnswer) {
  for (const Method& method : kMethods) {
    Program program = heated(method);
    program.pre_rhs = [](const Call& call) { return call[0] = call[1] + std::sin(9 * call.t), 0; };
    Values ours = byIntegrator(program, method), theirs = byBuiltIn(program, method);
    ours[0] = theirs[0] = 0;
    EXPECT_GT(std::abs(ours[1] - byIntegrator(heated(method), method)[1]), 0.1);
    EXPECT_LT(maxDifference(ours, theirs), kAgreement) << method.table;
  }
}

// Time, step, attempt and the middle unknown of each call, one after another.
Hook recorder(Values& log) {
  return [&log](const Call& call) {
    log.insert(log.end(), {call.t, Real(call.step), Real(call.attempt), call[kPoints / 2]});
    return 0;
  };
}

TEST_F(LikeTheBuiltIn, HooksAreShownTheSameTimesNumbersAndStates) {
  for (const Method& method : kMethods) {
    Values ours, theirs;
    for (Values* log : {&ours, &theirs}) {
      Program program = heated(method);
      program.stage = program.step = program.pre_step = program.post_step = recorder(*log);
      (log == &ours ? byIntegrator(program, method) : byBuiltIn(program, method));
    }
    ASSERT_EQ(ours.size(), theirs.size()) << method.table;
    EXPECT_GT(ours.size(), 4 * 4 * 6U);
    EXPECT_LT(maxDifference(ours, theirs), kAgreement) << method.table;
  }
}

TEST_F(LikeTheBuiltIn, ACflLimitGivesTheSameSteps) {
  Limit limit = {[](Real t, Real y) { return (1 + t) / (200 * y); }};
  for (const Method& method : kMethods) {
    if (method.has_fi) continue;  // at this tolerance the implicit solves would differ
    Values ours, theirs;
    Program program = heated(method);
    program.post_step = recorder(ours);
    byIntegrator(program, method, &limit);
    program.post_step = recorder(theirs);
    byBuiltIn(program, method, &limit);
    EXPECT_GT(ours.size(), 4 * 30U);
    ASSERT_EQ(ours.size(), theirs.size()) << method.table;
    // Our last two steps may share what remains before the stop time.
    for (Values* log : {&ours, &theirs}) log->resize(log->size() - 2 * 4);
    EXPECT_LT(maxDifference(ours, theirs), kAgreement) << method.table;
  }
}

}  // namespace
}  // namespace hooks

#else

TEST(LikeTheBuiltIn, Hooks) { GTEST_SKIP() << "SUNDIALS has its own ExtSTS from 7.9"; }

#endif
