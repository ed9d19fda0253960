// Options, refusals, failing callbacks and statistics.
#include <cstdio>

#include "test/support/fixtures.hpp"

using namespace support;

namespace {

Terms decay() { return {linear(-0.5), linear(-0.25), linear(-0.25)}; }

#define EXPECT_REFUSED(call, cause) \
  EXPECT_TRUE(mentions(stderrOf([&] { EXPECT_LT(call, 0); }), cause)) << #call

TEST(BadArgument, CreateNamesIt) {
  const Context ctx;
  const Vector y = serial({1}, ctx);
  const ARKRhsFn fd = Terms::call<&Terms::fd>;
  const auto create = [](ARKRhsFn rhs, Real t0, N_Vector y0, SUNContext context) {
    return ExtSTS_Create(rhs, nullptr, nullptr, t0, y0, context) ? 0 : -1;
  };
  EXPECT_REFUSED(create(nullptr, 0, y, ctx), "fd is NULL");
  EXPECT_REFUSED(create(fd, NAN, y, ctx), "time");
  EXPECT_REFUSED(create(fd, 0, nullptr, ctx), "y is NULL");
  EXPECT_REFUSED(create(fd, 0, y, nullptr), "ctx");
  EXPECT_REFUSED(create(fd, 0, serial({1, NAN}, ctx), ctx), "NaN");
  y->ops->nvdiv = nullptr;
  EXPECT_REFUSED(create(fd, 0, y, ctx), "N_VDiv");
}

TEST(BadArgument, IsNamedAndChangesNothing) {
  Simulation sim(decay(), {1, 1});
  ExtSTS mem = sim.mem;
  const Vector longer = serial({1, 1, 1}, sim.ctx);
  MRIStepInnerStepper inner = nullptr;
  int found = 0;
  EXPECT_REFUSED(ExtSTS_SetFixedStep(nullptr, 1), "mem is NULL");
  EXPECT_REFUSED(ExtSTS_SetFixedStep(mem, NAN), "not finite");
  EXPECT_REFUSED(ExtSTS_SetInitStep(mem, INFINITY), "not finite");
  EXPECT_REFUSED(ExtSTS_SetMinStep(mem, -1), "hmin");
  EXPECT_REFUSED(ExtSTS_SetMaxStep(mem, -1), "hmax");
  EXPECT_REFUSED(ExtSTS_SetStopTime(mem, NAN), "stop time");
  EXPECT_REFUSED(ExtSTS_SetTolerances(mem, -1, 1), "rtol is -1");
  EXPECT_REFUSED(ExtSTS_SetTolerances(mem, 0, 0), "both zero");
  EXPECT_REFUSED(ExtSTS_SetVectorTolerances(mem, 1, longer), "length");
  EXPECT_REFUSED(ExtSTS_SetVectorTolerances(mem, 1, serial({1, -2}, sim.ctx)), "atol -2");
  EXPECT_REFUSED(ExtSTS_SetWeightFn(mem, nullptr), "NULL");
  EXPECT_REFUSED(ExtSTS_SetTableName(mem, "giraldo?"), "EXTSTS_GIRALDO");
  EXPECT_REFUSED(ExtSTS_SetBlockSize(mem, 3), "does not divide");
  EXPECT_REFUSED(ExtSTS_SetBlockSize(mem, -1), "from 1 to 1000");
  EXPECT_REFUSED(ExtSTS_RootInit(mem, 1, nullptr), "root function");
  EXPECT_REFUSED(ExtSTS_GetRootInfo(mem, &found), "ExtSTS_RootInit");
  EXPECT_REFUSED(ExtSTS_GetNumSteps(mem, nullptr), "steps is NULL");
  EXPECT_REFUSED(ExtSTS_Reset(mem, 0, longer), "ExtSTS_Resize");
  EXPECT_REFUSED(ExtSTS_Evolve(mem, 1, longer, &sim.t, ARK_NORMAL), "length");
  EXPECT_REFUSED(ExtSTS_Evolve(mem, 1, sim.y, nullptr, ARK_NORMAL), "tret is NULL");
  EXPECT_REFUSED(sim.evolve(1, 7), "itask is 7");
  EXPECT_REFUSED(sim.evolve(NAN), "tout");
  EXPECT_REFUSED(sim.evolve(0, ARK_ONE_STEP), "no direction");
  EXPECT_REFUSED(ExtSTS_GetDky(mem, 1, 0, sim.y), "outside the last step");
  EXPECT_REFUSED(ExtSTS_GetDky(mem, 0, 3, sim.y), "k is 3");
  EXPECT_REFUSED(ExtSTS_GetDky(mem, 0, 0, longer), "dky");
  EXPECT_REFUSED(ExtSTS_PrintAllStats(mem, nullptr, SUN_OUTPUTFORMAT_CSV), "file is NULL");
  EXPECT_REFUSED(ExtSTSStepper_SetMethodName(sim.stepper, "RKL3"), "RKL2, RKC2, RKG2");
  EXPECT_REFUSED(ExtSTSStepper_SetKernelName(sim.stepper, "fast"), "auto, nvector");
  EXPECT_REFUSED(ExtSTSStepper_SetKernelName(sim.stepper, "gpu"), "cannot run");
  EXPECT_REFUSED(ExtSTSStepper_SetSpectralRadius(sim.stepper, -1), "rho is -1");
  EXPECT_REFUSED(ExtSTSStepper_SetSafetyFactor(sim.stepper, 0.5), "at least 1");
  EXPECT_REFUSED(ExtSTSStepper_SetMaxStages(sim.stepper, 1), "from 2 to");
  EXPECT_REFUSED(ExtSTSStepper_GetInner(sim.stepper, &inner), "belongs to an integrator");
  EXPECT_TRUE(mentions(sim.message(), "ExtSTSStepper_GetInner"));
  ExtSTSStepper borrowed = sim.stepper;
  EXPECT_TRUE(mentions(stderrOf([&] { ExtSTSStepper_Free(&borrowed); }), "ExtSTS_Free frees it"));

  Simulation untouched(decay(), {1, 1});
  ASSERT_OK(untouched.evolve(1));
  ASSERT_OK(sim.evolve(1));
  EXPECT_EQ(sim.values(), untouched.values());
  EXPECT_REFUSED(ExtSTS_SetStopTime(mem, 0.5), "behind");
}

// Fails its call number at, once.
Term failingOnce(Term term, int at, int flag) {
  return [term = std::move(term), at, flag, calls = 0](Real t, const Real* y, Real* f,
                                                       sunindextype n) mutable {
    return ++calls == at ? flag : term(t, y, f, n);
  };
}

TEST(FailingCallback, IsRetriedOrLeavesTheLastGoodState) {
  const std::pair<Term Terms::*, const char*> callbacks[] = {
      {&Terms::fd, "fD returned"}, {&Terms::fe, "fE returned"}, {&Terms::fi, "fI returned"}};
  for (const auto& [member, cause] : callbacks) {
    for (int at = 1; at < 40; at++) {
      for (const auto& [fixed, flag] : {std::pair{0.0, 1}, {0.0, -1}, {0.01, 1}}) {
        SCOPED_TRACE(testing::Message() << cause << ' ' << flag << " at " << at << ", h " << fixed);
        Terms terms = decay();
        terms.*member = failingOnce(terms.*member, at, flag);
        Simulation sim(terms, {1});
        ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, Real(fixed)));
        if (fixed > 0 || flag < 0) {
          N_VConst(7, sim.y);
          EXPECT_REFUSED(sim.evolve(1), cause);
          EXPECT_NEAR(sim.first(), std::exp(-sim.t), 1e-4);
        }
        EXPECT_EQ(stderrOf([&] { EXPECT_OK(sim.evolve(1)); }), "");
        EXPECT_NEAR(sim.first(), 0.36788, 1e-4);
      }
    }
  }
}

TEST(Limits, EndTheCallButNotTheRun) {
  Simulation sim(decay(), {1});
  ASSERT_OK(ExtSTS_SetMaxNumSteps(sim.mem, 5));
  stderrOf([&] { EXPECT_EQ(sim.evolve(1), ARK_TOO_MUCH_WORK); });
  EXPECT_EQ(sim.get(ExtSTS_GetNumSteps), 5);
  ASSERT_OK(ExtSTS_SetMaxNumSteps(sim.mem, -1));
  ASSERT_OK(ExtSTS_SetMinStep(sim.mem, 0.5));
  EXPECT_REFUSED(sim.evolve(1), "minimum step");
  ASSERT_OK(ExtSTS_SetMinStep(sim.mem, 0));
  ASSERT_OK(ExtSTS_SetTolerances(sim.mem, kEps / 10, 0));
  stderrOf([&] { EXPECT_EQ(sim.evolve(1), ARK_TOO_MUCH_ACC); });
  ASSERT_OK(ExtSTS_SetTolerances(sim.mem, Real(1e-4), 0));
  ASSERT_OK(sim.evolve(1));
  EXPECT_NEAR(sim.first(), 0.36788, 1e-4);
}

// The second unknown is tiny and the faster, so only its own tolerance can make it accurate.
int twoScales(Real /*t*/, const Real* y, Real* f, sunindextype /*n*/) {
  f[0] = -y[0] / 100;
  f[1] = -4 * y[1];
  return 0;
}

TEST(Tolerances, ActOnEachUnknown) {
  const auto errorOfTheTinyOne = [](const std::function<int(Simulation&)>& set) {
    Simulation sim({twoScales}, {1, Real(1e-12)});
    EXPECT_OK(set(sim));
    EXPECT_OK(sim.evolve(1));
    return std::abs(sim.values()[1] / (1e-12 * std::exp(-4)) - 1);
  };
  EXPECT_GT(
      errorOfTheTinyOne([](auto& sim) { return ExtSTS_SetTolerances(sim.mem, 1e-4F, 1e-6F); }),
      0.1);
  EXPECT_LT(errorOfTheTinyOne([](auto& sim) {
              return ExtSTS_SetVectorTolerances(sim.mem, 1e-4F, serial({1e-6F, 1e-20F}, sim.ctx));
            }),
            1e-3);
  EXPECT_LT(errorOfTheTinyOne([](auto& sim) {
              return ExtSTS_SetWeightFn(sim.mem, [](N_Vector y, N_Vector w, void* /*data*/) {
                N_VScale(Real(1e-4), y, w);
                N_VInv(w, w);
                return 0;
              });
            }),
            1e-3);
}

TEST(Options, TakeEffectAfterTheFirstStep) {
  Simulation sim({heat::diffusion, linear(0)}, heat::exact(0));
  ASSERT_OK(ExtSTSStepper_SetSpectralRadius(sim.stepper, heat::radius()));
  ASSERT_OK(sim.evolve(Real(0.1)));
  ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, Real(0.01)));
  ASSERT_OK(sim.evolve(9, ARK_ONE_STEP));
  const auto evalsOfNextStep = [&] {
    for (int i = 0; i < 2; i++) EXPECT_OK(sim.evolve(9, ARK_ONE_STEP));  // past any fresh start
    const long before = sim.get(ExtSTSStepper_GetNumRhsEvals);
    EXPECT_OK(sim.evolve(9, ARK_ONE_STEP));
    return sim.get(ExtSTSStepper_GetNumRhsEvals) - before;
  };
  // h rho = 163.2, split as 0.586 + 0.414 or in halves
  EXPECT_EQ(evalsOfNextStep(), 14 + 12);
  ASSERT_OK(ExtSTS_SetTableName(sim.mem, "EXTSTS_MIDPOINT"));
  ASSERT_OK(ExtSTSStepper_SetMethodName(sim.stepper, "ARKODE_LSRK_RKC_2"));
  EXPECT_EQ(evalsOfNextStep(), 12 + 12);
  ASSERT_OK(ExtSTSStepper_SetSafetyFactor(sim.stepper, 4));
  ASSERT_OK(ExtSTSStepper_SetKernelName(sim.stepper, "nvector"));
  EXPECT_EQ(evalsOfNextStep(), 23 + 23);
  EXPECT_STREQ(sim.get(ExtSTSStepper_GetKernelName), "nvector");
  EXPECT_LT(relativeRms(sim.values(), heat::exact(sim.t)), 1e-4);
}

TEST(Statistics, CountEveryCallAndPrintAsCsv) {
  long calls[3] = {};
  const auto counted = [&](int i) -> Term {
    return pointwise([&calls, i](Real /*t*/, Real y) { return calls[i]++, -y; });
  };
  Simulation sim({counted(0), counted(1), counted(2)}, {1});
  ASSERT_OK(ExtSTS_SetBlockSize(sim.mem, 1));
  ASSERT_OK(ExtSTS_SetTableName(sim.mem, "EXTSTS_GIRALDO"));
  ASSERT_OK(ExtSTS_SetInitStep(sim.mem, 1));
  ASSERT_OK(sim.evolve(1));
  long evals[3] = {};
  ASSERT_OK(ExtSTS_GetNumRhsEvals(sim.mem, &evals[0], &evals[1], &evals[2]));
  for (int i = 0; i < 3; i++) EXPECT_EQ(evals[i], calls[i]);
  const long steps = sim.get(ExtSTS_GetNumSteps);
  const long attempts = sim.get(ExtSTS_GetNumStepAttempts);
  EXPECT_GT(attempts, steps);
  EXPECT_EQ(attempts, steps + sim.get(ExtSTS_GetNumErrTestFails));
  EXPECT_EQ(sim.get(ExtSTSStepper_GetNumSteps), 2 * attempts);
  EXPECT_GE(sim.get(ExtSTS_GetNumNonlinSolvIters), 2 * attempts);
  EXPECT_GT(sim.get(ExtSTS_GetNumLinSolvSetups), 0);

  const auto printed = [&](SUNOutputFormat format) {
    return stderrOf([&] { EXPECT_OK(ExtSTS_PrintAllStats(sim.mem, stderr, format)); });
  };
  const std::string csv = printed(SUN_OUTPUTFORMAT_CSV);
  const std::string table = printed(SUN_OUTPUTFORMAT_TABLE);
  EXPECT_TRUE(mentions(csv, ",Steps," + std::to_string(steps) + ","));
  EXPECT_TRUE(mentions(csv, ",fD evals," + std::to_string(calls[0]) + ","));
  EXPECT_EQ(std::count(csv.begin(), csv.end(), '\n'), 1);
  EXPECT_EQ(std::count(csv.begin(), csv.end(), ',') + 1,
            2 * std::count(table.begin(), table.end(), '\n'));
}

TEST(Interface, TakesNamesInAnyCaseAndNullForACountThatIsNotWanted) {
  Simulation upper({linear(-1), linear(-2)}, {1}), lower(upper.terms, {1});
  ASSERT_OK(ExtSTS_SetTableName(upper.mem, "ARKODE_MRI_GARK_ERK33a"));
  ASSERT_OK(ExtSTS_SetTableName(lower.mem, "arkode_mri_gark_erk33a"));
  ASSERT_OK(ExtSTSStepper_SetMethodName(upper.stepper, "RKC2"));
  ASSERT_OK(ExtSTSStepper_SetMethodName(lower.stepper, "rkc2"));
  for (Simulation* run : {&upper, &lower}) {
    ASSERT_OK(ExtSTS_SetFixedStep(run->mem, 0.25));
    ASSERT_OK(run->evolve(1));
  }
  EXPECT_EQ(lower.values(), upper.values());
  long fe = 0;
  ASSERT_OK(ExtSTS_GetNumRhsEvals(lower.mem, nullptr, &fe, nullptr));
  EXPECT_EQ(fe, 13);
}

}  // namespace
