// Options and counters of the implicit solves, and the weights and errors that users may read.
#include <sunlinsol/sunlinsol_dense.h>

#include "test/hooks/program.hpp"

namespace hooks {
namespace {

using SolverOptions = NeedsDouble;
using Readings = NeedsDouble;

constexpr int kPoints = 8;
constexpr Real kRate = 3;

// fI = -kRate y, with callbacks that count their calls.
struct Solved : Program {
  ExtSTS mem = nullptr;
  long jacobians = 0, systems = 0, setups = 0, solves = 0, times_setups = 0, products = 0;
  Values weights_seen;

  Solved() : Program({heat::diffusion, {}, linear(-kRate)}) {}
  static Solved& of(void* data) { return static_cast<Solved&>(Program::of(data)); }
};

void setDiagonal(SUNMatrix matrix, Real value) {
  SUNMatZero(matrix);
  for (int i = 0; i < kPoints; i++) SM_ELEMENT_D(matrix, i, i) = value;
}

int jacobian(Real, N_Vector, N_Vector, SUNMatrix matrix, void* data, N_Vector, N_Vector, N_Vector) {
  Solved::of(data).jacobians++;
  setDiagonal(matrix, -kRate);
  return 0;
}

int linearSystem(Real, N_Vector, N_Vector, SUNMatrix matrix, SUNMatrix, sunbooleantype,
                 sunbooleantype* current, Real gamma, void* data, N_Vector, N_Vector, N_Vector) {
  Solved::of(data).systems++;
  setDiagonal(matrix, 1 + gamma * kRate);
  *current = SUNTRUE;
  return 0;
}

int preconditionerSetup(Real, N_Vector y, N_Vector, sunbooleantype, sunbooleantype* current, Real,
                        void* data) {
  Solved& solved = Solved::of(data);
  const Vector weights = N_VClone(y);
  const int flag = ExtSTS_GetErrWeights(solved.mem, weights);
  solved.weights_seen = valuesOf(weights);
  solved.setups++;
  *current = SUNTRUE;
  return flag;
}

int preconditionerSolve(Real, N_Vector, N_Vector, N_Vector r, N_Vector z, Real, Real, int,
                        void* data) {
  Solved::of(data).solves++;
  N_VScale(1, r, z);
  return 0;
}

int timesSetup(Real, N_Vector, N_Vector, void* data) { return Solved::of(data).times_setups++, 0; }

int times(N_Vector v, N_Vector product, Real, N_Vector, N_Vector, void* data, N_Vector) {
  Solved::of(data).products++;
  N_VScale(-kRate, v, product);
  return 0;
}

struct DenseSolver {
  Context own_ctx;
  Matrix matrix = SUNDenseMatrix(kPoints, kPoints, own_ctx);
  LinearSolver solver = SUNLinSol_Dense(serial(Values(kPoints), own_ctx), matrix, own_ctx);
};

// 16 fixed steps of Giraldo's table, which has two implicit stages.
struct SolvedRun : DenseSolver, Simulation {
  static constexpr long kStages = 2 * 16;
  Solved solved;

  explicit SolvedRun(bool dense) : Simulation(Solved(), sine(1, kPoints)) {
    solved.mem = mem;
    EXPECT_OK(ExtSTS_SetUserData(mem, solved.data()));
    EXPECT_OK(ExtSTS_SetTableName(mem, "EXTSTS_GIRALDO"));
    EXPECT_OK(ExtSTS_SetFixedStep(mem, 1.0 / 64));
    EXPECT_FALSE(dense && ExtSTS_SetLinearSolver(mem, solver, matrix));
  }
  void solveTo(Real end = 0.25) {
    ASSERT_EQ(evolveToStop(end), ARK_TSTOP_RETURN);
    EXPECT_LE(tolerancesOff(values(), sine(std::exp(-(kRate + sineDecay(kPoints)) * end), kPoints)),
              5);
  }
};

TEST_F(SolverOptions, ALinearTermTakesOneIterationAndKeepsItsJacobianUnlessItVaries) {
  for (const int time_dependent : {0, 1}) {
    SolvedRun run(true);
    ASSERT_OK(ExtSTS_SetJacFn(run.mem, jacobian));
    ASSERT_OK(ExtSTS_SetLinear(run.mem, time_dependent));
    run.solveTo();
    EXPECT_EQ(run.get(ExtSTS_GetNumNonlinSolvIters), SolvedRun::kStages);
    EXPECT_EQ(run.solved.jacobians, time_dependent ? SolvedRun::kStages : 1);
    EXPECT_EQ(run.get(ExtSTS_GetNumJacEvals), run.solved.jacobians);
    EXPECT_EQ(run.get(ExtSTS_GetNumLinRhsEvals), 0);
  }
}

// With one iteration a matrix for an old step size, or an old time, would go unnoticed.
TEST_F(SolverOptions, ALinearTermMeetsTheToleranceAtAdaptiveSteps) {
  for (const int solver : {0, 1, 2}) {
    for (const int varies : {0, 1}) {
      SCOPED_TRACE(testing::Message() << "solver " << solver << ", time dependent " << varies);
      const Terms terms = {heat::diffusion, {}, pointwise([=](Real t, Real y) {
                             return 300 * (1 + 9 * Real(varies) * t) * (2 + std::sin(5 * t) - y);
                           })};
      const DenseSolver dense;
      Simulation sim(terms, sine(1, kPoints));
      ASSERT_FALSE(solver == 1 && ExtSTS_SetLinearSolver(sim.mem, dense.solver, dense.matrix));
      ASSERT_FALSE(solver == 2 && ExtSTS_SetBlockSize(sim.mem, 1));
      ASSERT_OK(ExtSTS_SetLinear(sim.mem, varies));
      ASSERT_EQ(sim.evolveToStop(0.5), ARK_TSTOP_RETURN);
      EXPECT_LE(tolerancesOff(sim.values(), reference(terms, sine(1, kPoints), {0, 0.5})), 10);
    }
  }
}

TEST_F(SolverOptions, ALinearSystemCallbackStandsInForTheJacobian) {
  SolvedRun by_jacobian(true), by_system(true);
  ASSERT_OK(ExtSTS_SetJacFn(by_jacobian.mem, jacobian));
  ASSERT_OK(ExtSTS_SetLinSysFn(by_system.mem, linearSystem));
  by_jacobian.solveTo();
  by_system.solveTo();
  EXPECT_LT(maxDifference(by_system.values(), by_jacobian.values()), 1e-14);
  EXPECT_GT(by_system.solved.systems, 0);
  EXPECT_EQ(by_system.solved.systems, by_system.get(ExtSTS_GetNumLinSolvSetups));
  EXPECT_EQ(by_system.get(ExtSTS_GetNumLinRhsEvals), 0);

  const long systems = by_system.solved.systems;
  ASSERT_OK(ExtSTS_SetLinSysFn(by_system.mem, nullptr));
  by_system.solveTo(0.5);
  EXPECT_EQ(by_system.solved.systems, systems);
  EXPECT_GT(by_system.get(ExtSTS_GetNumLinRhsEvals), 0);
}

TEST_F(SolverOptions, ALinearSystemCallbackWithoutAMatrixIsRefused) {
  SolvedRun run(false);
  const std::string message = stderrOf([&] {
    const int code = ExtSTS_SetLinSysFn(run.mem, linearSystem);
    EXPECT_EQ(code < 0 ? code : run.evolve(1), ARK_ILL_INPUT);
  });
  EXPECT_TRUE(mentions(message, "ExtSTS_SetLinSysFn"));
  EXPECT_EQ(message.find("[arkode_extsts"), message.rfind("[arkode_extsts")) << message;
}

TEST_F(SolverOptions, TheIterationLimitHoldsForEverySolver) {
  for (const int block_size : {0, 1}) {
    const Term cubic = pointwise([](Real, Real y) { return -5 * y * y * y; });
    Simulation sim({linear(0), {}, cubic}, {1});
    ASSERT_OK(ExtSTS_SetBlockSize(sim.mem, block_size));
    ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, 0.02));
    ASSERT_OK(ExtSTS_SetTolerances(sim.mem, 1e-11, 1e-11));
    ASSERT_OK(ExtSTS_SetMaxNonlinIters(sim.mem, 1));
    EXPECT_NE(stderrOf([&] { EXPECT_EQ(sim.evolve(1), ARK_CONV_FAILURE) << block_size; }), "");
    ASSERT_OK(ExtSTS_SetMaxNonlinIters(sim.mem, 0));
    ASSERT_OK(sim.evolve(1));
    EXPECT_NEAR(sim.first(), 1 / std::sqrt(11.0), 2e-4);
  }
}

TEST_F(SolverOptions, CountersMatchTheCallsAcrossResetsAndNewOptions) {
  SolvedRun run(false);
  EXPECT_EQ(run.get(ExtSTS_GetNumLinIters), 0);
  ASSERT_OK(ExtSTS_SetPreconditioner(run.mem, preconditionerSetup, preconditionerSolve));
  ASSERT_OK(ExtSTS_SetJacTimes(run.mem, timesSetup, times));
  run.solveTo();
  ASSERT_OK(ExtSTS_Reset(run.mem, run.t, run.y));
  run.solveTo(0.375);
  ASSERT_OK(ExtSTS_SetTableName(run.mem, "ARKODE_IMEX_MRI_GARK_ARS222"));
  run.solveTo(0.5);
  const std::pair<int (*)(ExtSTS, long*), long> counters[] = {
      {ExtSTS_GetNumPrecEvals, run.solved.setups},
      {ExtSTS_GetNumPrecSolves, run.solved.solves},
      {ExtSTS_GetNumJTSetupEvals, run.solved.times_setups},
      {ExtSTS_GetNumJtimesEvals, run.solved.products},
      {ExtSTS_GetNumLinIters, run.solved.products}};
  for (const auto& counter : counters) {
    EXPECT_GT(counter.second, 0) << "counter " << &counter - counters;
    EXPECT_EQ(run.get(counter.first), counter.second) << "counter " << &counter - counters;
  }
  EXPECT_EQ(run.get(ExtSTS_GetNumLinConvFails), 0);
  EXPECT_EQ(run.get(ExtSTS_GetNumLinRhsEvals), 0);
}

TEST_F(SolverOptions, DifferenceQuotientsAreCounted) {
  SolvedRun dense(true), krylov(false), blocks(false);
  ASSERT_OK(ExtSTS_SetBlockSize(blocks.mem, 2));
  for (SolvedRun* run : {&dense, &krylov, &blocks}) {
    run->solveTo();
    EXPECT_GT(run->get(ExtSTS_GetNumLinRhsEvals), 0);
  }
  EXPECT_EQ(dense.get(ExtSTS_GetNumLinRhsEvals), kPoints * dense.get(ExtSTS_GetNumJacEvals));
  EXPECT_EQ(blocks.get(ExtSTS_GetNumLinRhsEvals), 2 * blocks.get(ExtSTS_GetNumJacEvals));
  EXPECT_EQ(krylov.get(ExtSTS_GetNumLinRhsEvals), krylov.get(ExtSTS_GetNumJtimesEvals));
}

// Ten Krylov vectors cannot invert a second difference with so long a step.
TEST_F(SolverOptions, FailuresOfTheLinearSolverAreCounted) {
  Simulation sim({linear(0), {}, heat::diffusion}, Values(200, 1));
  ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, 1));
  stderrOf([&] { sim.evolve(1); });
  EXPECT_GT(sim.get(ExtSTS_GetNumLinConvFails), 0);
}

Values weightsOf(Values y, Real rtol = kDefaultRtol, Real atol = kDefaultAtol) {
  for (Real& value : y) value = 1 / (rtol * std::abs(value) + atol);
  return y;
}

Values read(int (*getter)(ExtSTS, N_Vector), const Simulation& sim) {
  const Vector v = N_VClone(sim.y);
  EXPECT_OK(getter(sim.mem, v));
  return valuesOf(v);
}

TEST_F(Readings, WeightsAreThoseOfTheStepUnderWayOrOfTheNewestState) {
  SolvedRun run(false);
  EXPECT_LT(relativeRms(read(ExtSTS_GetErrWeights, run), weightsOf(run.values())), 1e-14);
  run.solveTo();
  ASSERT_OK(ExtSTS_SetTolerances(run.mem, 1e-6, 1e-7));
  const Values weights = weightsOf(run.values(), 1e-6, 1e-7);
  EXPECT_LT(relativeRms(read(ExtSTS_GetErrWeights, run), weights), 1e-14);
  ASSERT_OK(ExtSTS_SetPreconditioner(run.mem, preconditionerSetup, preconditionerSolve));
  ASSERT_OK(run.evolve(1, ARK_ONE_STEP));
  ASSERT_EQ(run.solved.weights_seen.size(), weights.size());
  EXPECT_LT(relativeRms(run.solved.weights_seen, weights), 1e-14);
}

// Only the first unknown moves, so only it has an error.
TEST_F(Readings, LocalErrorsShowTheUnknownThatSetsTheStep) {
  const Term first_decays = [](Real, const Real* y, Real* f, sunindextype) {
    return f[0] = -y[0], f[1] = 0, 0;
  };
  for (const auto term : kEveryTerm) {
    SCOPED_TRACE(nameOf(term));
    Simulation sim(adding({linear(0)}, term, first_decays), {1, 1});
    ASSERT_OK(sim.evolve(1));
    ASSERT_OK(sim.evolve(9, ARK_ONE_STEP));
    const Real start = sim.t, before = sim.first();
    ASSERT_OK(sim.evolve(9, ARK_ONE_STEP));
    Values errors = read(ExtSTS_GetEstLocalErrors, sim);
    for (Real& error : errors) error = std::abs(error);
    EXPECT_GE(errors[0], std::abs(sim.first() - before * std::exp(start - sim.t)) / 4);
    EXPECT_GT(errors[0], kDefaultRtol * before / 100);
    EXPECT_LT(errors[0], 2 * kDefaultRtol * before);
    EXPECT_LT(errors[1], 10 * kEps);

    ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, 0.1));
    ASSERT_OK(sim.evolve(9, ARK_ONE_STEP));
    EXPECT_NE(stderrOf([&] { EXPECT_LT(ExtSTS_GetEstLocalErrors(sim.mem, sim.y), 0); }), "");
  }
}

TEST_F(Readings, AreRefusedWithoutAStepOrAFittingVector) {
  const Simulation sim({linear(-1)}, {1, 1});
  const Vector other = serial({1, 1, 1}, sim.ctx);
  stderrOf([&] {
    EXPECT_LT(ExtSTS_GetEstLocalErrors(sim.mem, sim.y), 0);
    for (const auto getter : {ExtSTS_GetErrWeights, ExtSTS_GetEstLocalErrors}) {
      EXPECT_EQ(getter(nullptr, sim.y), ARK_MEM_NULL);
      EXPECT_EQ(getter(sim.mem, nullptr), ARK_ILL_INPUT);
      EXPECT_EQ(getter(sim.mem, other), ARK_ILL_INPUT);
    }
  });
}

}  // namespace
}  // namespace hooks
