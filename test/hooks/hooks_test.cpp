// When the five hooks run, what comes of their changes to y, and of their failures.
#include <sunlinsol/sunlinsol_dense.h>

#include "test/hooks/program.hpp"

namespace hooks {
namespace {

using Hooks = NeedsDouble;

const char* const kImExTables[] = {"EXTSTS_GIRALDO", "ARKODE_IMEX_MRI_GARK_ARS222"};
const char* const kExplicitTables[] = {"EXTSTS_GIRALDO", "EXTSTS_MIDPOINT", "EXTSTS_ERK43"};

Hook watcher(long& calls) {
  return [&calls](const Call&) { return calls++, 0; };
}

TEST_F(Hooks, ThatOnlyWatchLeaveTheAnswerAndTheCallsAlone) {
  for (const Real h : {0.0, 0.05}) {
    HookedRun plain(Program(balanced()), sine(), h);
    ASSERT_EQ(plain.evolveToStop(1), ARK_TSTOP_RETURN);
    for (const auto& [hook, name] : kEveryHook) {
      SCOPED_TRACE(testing::Message() << name << ", h " << h);
      long calls = 0;
      Program program(balanced());
      program.*hook = watcher(calls);
      HookedRun run(program, sine(), h);
      ASSERT_EQ(run.evolveToStop(1), ARK_TSTOP_RETURN);
      const long attempts = run.get(ExtSTS_GetNumStepAttempts);
      EXPECT_GE(calls, run.get(ExtSTS_GetNumSteps));
      EXPECT_LE(tolerancesOff(run.values(), plain.values()), h > 0 ? 0.01 : 1);
      // What a hook may have changed is evaluated again, once for each STS step at most.
      EXPECT_LE(Counts(run.mem).fd, Counts(plain.mem).fd + 3 * attempts);
    }
  }
}

TEST_F(Hooks, AreTurnedOnAndOffBetweenSteps) {
  for (const auto& [hook, name] : kEveryHook) {
    long calls = 0;
    HookedRun run(Program(balanced()), sine());
    for (const int part : {1, 2, 3}) {
      calls = 0;
      run.program.*hook = part == 2 ? watcher(calls) : Hook();
      run.setHooks();
      ASSERT_EQ(run.evolveToStop(Real(part) / 3), ARK_TSTOP_RETURN);
      EXPECT_EQ(calls > 0, part == 2) << name;
    }
    EXPECT_LE(tolerancesOff(run.values(), heat::exact(1, kLinePoints)), 10) << name;
  }
}

// Counts the evaluations whose time and state the pre-RHS hook was not the last to see.
struct Ghosts {
  Real t = NAN;
  Values y;
  long stale = 0, evaluations = 0;

  Term guarding(const Term& term) {
    return [this, term](Real at, const Real* u, Real* f, sunindextype n) {
      evaluations++;
      stale += at != t || Values(u, u + n) != y;
      return term(at, u, f, n);
    };
  }
  Program program() {
    Program guarded({guarding(heat::diffusion), guarding(linear(0.5)), guarding(linear(-0.5))});
    guarded.pre_rhs = [this](const Call& call) { return t = call.t, y = valuesOf(call.y), 0; };
    return guarded;
  }
};

int stageByVectors(Real t, N_Vector y, N_Vector g, Real a, Real b, Real c, N_Vector z, void* data) {
  const Vector f = N_VClone(y);
  const int flag = Terms::call<&Terms::fd>(t, y, f, data);
  N_VLinearSum(1, f, 1, g, f);
  N_VLinearSum(b, z, c, f, z);
  N_VLinearSum(a, y, 1, z, z);
  return flag;
}

int heatOnRows(Real /*t*/, const Real* y, Real* f, sunindextype first, sunindextype end,
               void* /*data*/) {
  for (sunindextype i = first; i < end; i++) {
    const Real left = i > 0 ? y[i - 1] : 0, right = i + 1 < kLinePoints ? y[i + 1] : 0;
    f[i - first] = heat::coupling(kLinePoints) * ((left - y[i]) + (right - y[i]));
  }
  return 0;
}

TEST_F(Hooks, PreRhsSeesWhatEachEvaluationSees) {
  const Context ctx;
  const Vector like = serial(sine(), ctx);
  const Matrix matrix = SUNDenseMatrix(kLinePoints, kLinePoints, ctx);
  const LinearSolver dense = SUNLinSol_Dense(like, matrix, ctx);
  const std::function<int(HookedRun&)> setups[] = {
      [](HookedRun&) { return 0; },
      [](HookedRun& run) { return ExtSTS_SetBlockSize(run.mem, 2); },
      [&](HookedRun& run) { return ExtSTS_SetLinearSolver(run.mem, dense, matrix); },
      [](HookedRun& run) { return ExtSTS_SetTableName(run.mem, kImExTables[1]); },
      [](HookedRun& run) { return ExtSTSStepper_SetStageFn(run.stepper, stageByVectors); },
      [](HookedRun& run) { return ExtSTSStepper_SetMethodName(run.stepper, "ROCK2"); }};
  for (const auto& setup : setups) {
    for (const Real h : {0.0, 0.01}) {
      SCOPED_TRACE(testing::Message() << "set-up " << &setup - setups << ", h " << h);
      Ghosts ghosts;
      HookedRun run(ghosts.program(), sine(), h);
      ASSERT_OK(setup(run));
      for (const Real tout : {0.123, 0.5}) ASSERT_OK(run.evolve(tout));
      EXPECT_EQ(ghosts.stale, 0) << "of " << ghosts.evaluations;
      EXPECT_GT(run.get(ExtSTSStepper_GetNumRadiusRhsEvals), 0);
      EXPECT_LE(tolerancesOff(run.values(), heat::exact(0.5, kLinePoints)), 10);
    }
  }
}

// The first and last entries mirror their neighbours and have no rate, so they are not unknowns.
TEST_F(Hooks, GhostCellsInsideTheVectorDoNotShortenTheSteps) {
  const int n = kLinePoints;
  const Term insulated = diffusion(0.1, kInsulated, kInsulated);
  const Values y0 = sampled([](Real x) { return 2 + std::cos(kPi * x); });
  Simulation plain({insulated}, y0);
  ASSERT_EQ(plain.evolveToStop(1), ARK_TSTOP_RETURN);

  Program program({[](Real t, const Real* y, Real* f, sunindextype) {
    f[0] = f[n + 1] = 0;
    return diffusion(0.1, y[0], y[n + 1])(t, y + 1, f + 1, n);
  }});
  program.pre_rhs = [](const Call& call) { return call[0] = call[1], call[n + 1] = call[n], 0; };
  Values padded = y0, atol(n + 2, kDefaultAtol);
  padded.insert(padded.begin(), y0.front());
  padded.push_back(y0.back());
  atol.front() = atol.back() = 1e30;
  HookedRun run(program, padded);
  ASSERT_OK(ExtSTS_SetVectorTolerances(run.mem, kDefaultRtol, serial(atol, run.ctx)));
  ASSERT_EQ(run.evolveToStop(1), ARK_TSTOP_RETURN);
  padded = run.values();
  EXPECT_LE(tolerancesOff(Values(&padded[1], &padded[n + 1]), plain.values()), 1);
  EXPECT_LE(Counts(run.mem).fd, 5 * Counts(plain.mem).fd / 4);
}

TEST_F(Hooks, PreRhsMayOverwriteEntriesWhileBlocksAreSolved) {
  const int n = kLinePoints;
  const auto onInterior = [](const Term& term) -> Term {
    return [term](Real t, const Real* y, Real* f, sunindextype) {
      f[0] = 0;
      return term(t, y + 1, f + 1, n);
    };
  };
  const Term decay = linear(-10);
  const Values exact = reference({diffusion(0.1, 1), {}, decay}, sine(), {0, 1});
  Program program({[=](Real t, const Real* y, Real* f, sunindextype length) {
                     return onInterior(diffusion(0.1, y[0] - y[1]))(t, y, f, length);
                   },
                   {},
                   onInterior(decay)});
  program.pre_rhs = [](const Call& call) { return call[0] = 1 + call[1], 0; };
  Values padded = sine();
  padded.insert(padded.begin(), 1 + padded[0]);
  HookedRun run(program, padded);
  ASSERT_OK(ExtSTS_SetBlockSize(run.mem, 1));
  ASSERT_OK(ExtSTS_SetTableName(run.mem, "EXTSTS_GIRALDO"));
  ASSERT_EQ(run.evolveToStop(1), ARK_TSTOP_RETURN);
  padded = run.values();
  EXPECT_LE(tolerancesOff(Values(padded.begin() + 1, padded.end()), exact), 10);
  EXPECT_LE(run.get(ExtSTS_GetNumNonlinSolvIters), 6 * run.get(ExtSTS_GetNumStepAttempts));
}

TEST_F(Hooks, RunAtEveryStageInSpiteOfARangeCallback) {
  for (const auto hook : {&Program::pre_rhs, &Program::stage}) {
    Values answers[2];
    for (const bool by_rows : {false, true}) {
      Program program({heat::diffusion});
      program.*hook = [](const Call& call) { return call[20] = std::min<Real>(call[20], 0.2), 0; };
      HookedRun run(program, sine(), 0.125);
      ASSERT_OK(ExtSTSStepper_SetSpectralRadius(run.stepper, heat::radius(kLinePoints)));
      ASSERT_OK(ExtSTSStepper_SetRangeFn(run.stepper, by_rows ? heatOnRows : nullptr, 1, 1, false));
      ASSERT_OK(run.evolve(0.5));
      answers[by_rows] = run.values();
    }
    EXPECT_LT(answers[0][21], 0.4);  // 0.6 without the hook
    EXPECT_LT(maxDifference(answers[0], answers[1]), 1e-12);
  }
}

TEST_F(Hooks, EachStageIsLimitedBeforeAnyTermSeesIt) {
  for (const char* table : kExplicitTables) {
    for (const std::string& method : methodNames()) {
      for (const Real h : {0.0, 0.1}) {
        SCOPED_TRACE(testing::Message() << table << ", " << method << ", h " << h);
        const Real cap = 1.001;
        Real most = 0;
        const auto watched = [&](const Term& term) -> Term {
          return [&most, term](Real t, const Real* y, Real* f, sunindextype n) {
            if (t > 0.01) most = std::max(most, *std::max_element(y, y + n));  // past the start-up
            return term(t, y, f, n);
          };
        };
        Program program({watched(heat::diffusion), watched(source(sine(3)))});
        program.stage = program.step = [cap](const Call& call) {
          for (int i = 0; i < kLinePoints; i++) call[i] = std::min(call[i], cap);
          return 0;
        };
        HookedRun run(program, sine(), h);
        ASSERT_OK(ExtSTS_SetTableName(run.mem, table));
        ASSERT_OK(ExtSTS_SetTolerances(run.mem, 1e-2, 1e-2));
        ASSERT_OK(ExtSTSStepper_SetMethodName(run.stepper, method.c_str()));
        ASSERT_OK(ExtSTSStepper_SetSpectralRadius(run.stepper, heat::radius(kLinePoints)));
        ASSERT_EQ(run.evolveToStop(0.3), ARK_TSTOP_RETURN);
        EXPECT_NEAR(most, cap, 1e-6);  // a check of the radius perturbs y slightly
        EXPECT_EQ(highest(run.values()), cap);
        EXPECT_LE(run.get(ExtSTS_GetNumStepAttempts), 400);
      }
    }
  }
}

TEST_F(Hooks, NumberTheStepsAndAttemptsAsArkodeDoes) {
  long steps = 0, attempts = 0, results = 0;
  int attempt = 0;
  Real start = 0, end = 0;
  Values accepted = sine(), result;
  Program program(balanced());
  program.pre_step = [&](const Call& call) {
    attempts++;
    EXPECT_EQ(std::tuple(call.t, call.step, call.attempt), std::tuple(start, steps, ++attempt));
    EXPECT_EQ(valuesOf(call.y), accepted);
    return 0;
  };
  program.step = [&](const Call& call) {
    return results++, end = call.t, result = valuesOf(call.y), 0;
  };
  program.post_step = [&](const Call& call) {
    EXPECT_EQ(std::pair(call.t, call.step), std::pair(end, steps));
    EXPECT_EQ(valuesOf(call.y), result);
    return steps++, attempt = 0, start = end, accepted = result, 0;
  };
  HookedRun run(program, sine());
  ASSERT_OK(ExtSTS_SetInitStep(run.mem, 0.9));
  ASSERT_OK(run.evolve(0.4));
  ASSERT_EQ(run.evolveToStop(1), ARK_TSTOP_RETURN);
  EXPECT_EQ(std::pair(start, accepted), std::pair(Real(1), run.values()));
  EXPECT_EQ(steps, run.get(ExtSTS_GetNumSteps));
  EXPECT_EQ(attempts, run.get(ExtSTS_GetNumStepAttempts));
  EXPECT_GT(attempts, steps);
  EXPECT_GE(results, steps);
  EXPECT_LE(results, attempts);
}

// A change between two steps must give what a new integrator gives from the changed state.
void changeAtHalfTime(Hook Program::*hook, const Terms& terms, const char* table, Real h) {
  const Values changed = sampled([](Real x) { return 8 * x * x * (1 - x); });
  const auto prepare = [&](Simulation& sim) {
    EXPECT_OK(ExtSTS_SetTableName(sim.mem, table));
    EXPECT_OK(ExtSTS_SetFixedStep(sim.mem, h));
    EXPECT_FALSE(h > 0 && ExtSTS_SetTolerances(sim.mem, 1e-11, 1e-11));
    EXPECT_OK(ExtSTSStepper_SetSpectralRadius(sim.stepper, heat::radius(kLinePoints)));
  };
  Program program(terms);
  program.*hook = [&](const Call& call) {
    if (std::abs(call.t - 0.5) < 1e-12) std::copy(changed.begin(), changed.end(), &call[0]);
    return 0;
  };
  HookedRun run(program, sine(), h);
  Simulation fresh(terms, changed, 0.5);
  prepare(run);
  prepare(fresh);
  ASSERT_EQ(run.evolveToStop(0.5), ARK_TSTOP_RETURN);
  if (hook != &Program::pre_step) {
    EXPECT_EQ(run.values(), changed);
    EXPECT_LT(maxDifference(denseOutput(run, 0.5), changed), 1e-14);
  }
  for (const Real tout : {0.501, 0.52, 0.7}) {
    ASSERT_OK(run.evolve(tout));
    ASSERT_OK(fresh.evolve(tout));
    EXPECT_LE(tolerancesOff(run.values(), fresh.values()), h > 0 ? 1e-4 : 10) << "at " << tout;
  }
}

TEST_F(Hooks, AChangeBetweenStepsIsANewStart) {
  for (const auto& [hook, name] : kEveryHook) {
    if (hook == &Program::pre_rhs || hook == &Program::stage) continue;
    for (const Real h : {0.0, 0.0625}) {
      if (h == 0 && hook == &Program::step) continue;  // the error test would see the change
      SCOPED_TRACE(testing::Message() << name << ", h " << h);
      for (const char* table : kImExTables) changeAtHalfTime(hook, balanced(), table, h);
      for (const char* table : kExplicitTables) {
        changeAtHalfTime(hook, {heat::diffusion, linear(1)}, table, h);
      }
    }
  }
}

// y' = -y + (y turned by a right angle), put back on the unit circle after every step.
TEST_F(Hooks, AProjectionAfterEveryStepHolds) {
  const Term turn = [](Real, const Real* y, Real* f, sunindextype) {
    return f[0] = -y[1], f[1] = y[0], 0;
  };
  for (const auto hook : {&Program::step, &Program::post_step}) {
    for (const char* table : kExplicitTables) {
      Program program({linear(-1e-3), turn});
      program.*hook = [](const Call& call) {
        return N_VScale(1 / std::hypot(call[0], call[1]), call.y, call.y), 0;
      };
      HookedRun run(program, {1, 0});
      ASSERT_OK(ExtSTS_SetTableName(run.mem, table));
      ASSERT_OK(ExtSTS_SetTolerances(run.mem, 1e-4, 1e-4));
      ASSERT_EQ(run.evolveToStop(3), ARK_TSTOP_RETURN);
      EXPECT_NEAR(std::hypot(run.values()[0], run.values()[1]), 1, 4 * kEps) << table;
      EXPECT_LE(tolerancesOff(run.values(), {std::cos(Real(3)), std::sin(Real(3))}, 1e-4, 1e-4),
                20);
    }
  }
}

// Fails once, at call number `at` of the hook, and leaves rubbish in y if that is a trial state.
void failOnce(Hook Program::*hook, int flag, Real h, int at) {
  SCOPED_TRACE(testing::Message() << "flag " << flag << " at call " << at << ", h " << h);
  int calls = 0;
  Program program(balanced());
  program.*hook = [&](const Call& call) {
    if (++calls != at) return 0;
    if (hook == &Program::stage || hook == &Program::step) N_VConst(1e3, call.y);
    return flag;
  };
  HookedRun run(program, sine(), h);
  int code = 0;
  const std::string printed = stderrOf([&] { code = run.evolveToStop(1); });
  ASSERT_GE(calls, at);
  const bool must_fail = flag < 0 || (h > 0 && hook != &Program::pre_rhs);
  // After an accepted step there is nothing to retry.
  const bool may_fail = must_fail || h > 0 || hook == &Program::post_step;
  EXPECT_TRUE(code < 0 ? may_fail : !must_fail) << code << ' ' << printed;
  if (code < 0) {
    EXPECT_TRUE(mentions(printed, "returned " + std::to_string(flag)));
    EXPECT_LE(tolerancesOff(run.values(), heat::exact(run.t, kLinePoints)), 10);
    ASSERT_EQ(run.evolve(1), ARK_TSTOP_RETURN);
  }
  EXPECT_LE(tolerancesOff(run.values(), heat::exact(1, kLinePoints)), 10);
}

TEST_F(Hooks, FailLikeAnyOtherCallback) {
  for (const auto& [hook, name] : kEveryHook) {
    SCOPED_TRACE(name);
    const bool frequent = hook == &Program::pre_rhs || hook == &Program::stage;
    for (int at = frequent ? 100 : 1; at <= (frequent ? 130 : 3); at++) {
      for (const int flag : {1, -1}) {
        for (const Real h : {0.0, 0.025}) failOnce(hook, flag, h, at);
      }
    }
  }
}

TEST_F(Hooks, ThatLeaveNaNNeverYieldASuccess) {
  for (const auto& [hook, name] : kEveryHook) {
    for (const Real h : {0.0, 0.025}) {
      SCOPED_TRACE(testing::Message() << name << ", h " << h);
      Program program(balanced());
      program.*hook = [](const Call& call) { return call[3] = call.t > 0.9 ? NAN : call[3], 0; };
      HookedRun run(program, sine(), h);
      ASSERT_OK(ExtSTS_SetMaxStep(run.mem, 0.05));
      EXPECT_NE(stderrOf([&] { EXPECT_LT(run.evolveToStop(1), 0); }), "");
      EXPECT_LE(tolerancesOff(run.values(), heat::exact(run.t, kLinePoints)), 10);
    }
  }
}

}  // namespace
}  // namespace hooks
