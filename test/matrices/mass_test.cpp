// M y' = fD + fE + fI with finite elements on a graded line, against ERKStep on M^-1 f.
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_pcg.h>
#ifdef HAVE_KLU
#include <sunlinsol/sunlinsol_klu.h>
#endif

#include "test/matrices/entries.hpp"

namespace {

using namespace support;

constexpr int kNodes = 41;

class Elements : public NeedsDouble, public testing::WithParamInterface<int> {
 protected:
  Elements() {
    const Values masses[] = {{10, 5, 5, 10}, {4, 2, -1, 2, 16, 2, -1, 2, 4}};         // over 30
    const Values stiffnesses[] = {{3, -3, -3, 3}, {7, -8, 1, -8, 16, -8, 1, -8, 7}};  // over 3
    const int nodes = degree + 1;
    for (int first = 0; first + degree < kNodes; first += degree) {
      const Real length = degree * (0.01 + 0.001 * first);
      for (int k = 0; k < nodes * nodes; k++) {
        const std::pair place(first + k / nodes, first + k % nodes);
        mass.at[place] += masses[degree - 1][k] * length / 30;
        stiffness.at[place] -= 0.1 * stiffnesses[degree - 1][k] / (3 * length);
      }
    }
  }

  // M times a term that is given at the nodes.
  Term weak(const Term& nodal) const {
    return [nodal, times = mass.term()](Real t, const Real* y, Real* f, sunindextype n) {
      Values rates(n);
      nodal(t, y, rates.data(), n);
      return times(t, rates.data(), f, n);
    };
  }
  Terms weakTerms() const { return {stiffness.term(), weak(drive), weak(reaction)}; }

  Values exact(Real end) const {
    const Context ctx;
    const Matrix matrix = mass.dense(ctx);
    const Vector x = serial(y0, ctx);
    const LinearSolver solver = SUNLinSol_Dense(x, matrix, ctx);
    SUNLinSolSetup(solver, matrix);
    const Term fd = stiffness.term();
    const Term solved = [&](Real t, const Real* y, Real* f, sunindextype n) {
      fd(t, y, N_VGetArrayPointer(x), n);
      SUNLinSolSolve(solver, matrix, x, x, 0);
      std::copy_n(N_VGetArrayPointer(x), n, f);
      return 0;
    };
    return reference({solved, drive, reaction}, y0, {0, end});
  }

  void expectRight(Simulation& run, Real tolerances = 2) const {
    ASSERT_OK(run.evolve(1));
    EXPECT_LT(tolerancesOff(run.values(), exact(1)), tolerances);
  }

  void expectRightBySolves(Simulation& run) const {
    ASSERT_OK(ExtSTSStepper_SetMaxStages(run.stepper, 3));
    expectRight(run);
    EXPECT_GT(run.get(ExtSTSStepper_GetNumSolvedSteps), 20);
  }

  const int degree = GetParam();
  Entries mass = {kNodes}, stiffness = {kNodes};
  const Term drive = pointwise([](Real t, Real u) { return std::sin(5 * t) * u; });
  const Term reaction = pointwise([](Real /*t*/, Real u) { return 30 * u * (1 - u) * (u - 0.4); });
  const Values y0 = sampled([](Real x) { return 0.5 + 0.4 * std::cos(5 * x); }, kNodes);
};

INSTANTIATE_TEST_SUITE_P(OfDegree, Elements, testing::Values(1, 2));

TEST_P(Elements, WithEachKindOfMatrix) {
  for (int kind = 0; kind < 4; kind++) {
    SCOPED_TRACE(kind);
    Simulation run(weakTerms(), y0);
    ASSERT_OK(ExtSTS_SetMassMatrix(run.mem, kind == 0   ? mass.dense(run.ctx)
                                            : kind == 1 ? mass.band(degree, run.ctx)
                                                        : mass.sparse(kind - 2, run.ctx)));
    expectRight(run);
  }
}

TEST_P(Elements, WithNodalTermsBlocksAndANamedTable) {
  Simulation run({stiffness.term(), drive, reaction}, y0);
  ASSERT_OK(ExtSTS_SetMassMatrix(run.mem, mass.band(degree, run.ctx)));
  ASSERT_OK(ExtSTS_SetNodalTerms(run.mem, SUNTRUE, SUNTRUE));
  ASSERT_OK(ExtSTS_SetBlockSize(run.mem, 1));
  ASSERT_OK(ExtSTS_SetTableName(run.mem, "EXTSTS_GIRALDO"));
  expectRight(run, 20);  // the promise for a named table; the reaction magnifies errors
  EXPECT_GT(run.get(ExtSTS_GetNumNonlinSolvIters), 0);
  EXPECT_EQ(run.get(ExtSTS_GetNumLinIters), 0);
}

TEST_P(Elements, WithSolvesForDiffusion) {
  Simulation run(weakTerms(), y0);
  ASSERT_OK(ExtSTS_SetMassMatrix(run.mem, mass.sparse(CSR_MAT, run.ctx)));
  ASSERT_OK(ExtSTSStepper_SetBandwidth(run.stepper, degree, degree));
  expectRightBySolves(run);
}

#ifdef HAVE_KLU
TEST_P(Elements, WithTheUsersSparseSolverForDiffusion) {
  for (const int format : {CSC_MAT, CSR_MAT}) {
    Simulation run(weakTerms(), y0);
    const Matrix matrix = stiffness.sparse(format, run.ctx);
    const LinearSolver solver = SUNLinSol_KLU(run.y, matrix, run.ctx);
    ASSERT_OK(ExtSTS_SetMassMatrix(run.mem, mass.band(degree, run.ctx)));
    ASSERT_OK(ExtSTSStepper_SetSparsity(run.stepper, matrix));
    ASSERT_OK(ExtSTSStepper_SetLinearSolver(run.stepper, solver, matrix));
    expectRightBySolves(run);
  }
}
#endif

TEST_P(Elements, WithTheUsersDirectSolvers) {
  for (const bool solves : {false, true}) {
    Simulation run(weakTerms(), y0);
    const Matrix matrix = mass.band(degree, run.ctx), system = SUNMatClone(matrix);
    const LinearSolver solver = SUNLinSol_Band(run.y, matrix, run.ctx),
                       for_diffusion = SUNLinSol_Band(run.y, system, run.ctx);
    ASSERT_OK(ExtSTS_SetMassLinearSolver(run.mem, solver, matrix));
    if (solves) {
      ASSERT_OK(ExtSTSStepper_SetLinearSolver(run.stepper, for_diffusion, system));
    }
    solves ? expectRightBySolves(run) : expectRight(run);
  }
}

int massTimes(N_Vector v, N_Vector result, Real t, void* data) {
  return Terms::call<&Terms::fd>(t, v, result, data);
}

TEST_P(Elements, WithProductsAPreconditionerAndSolvesForDiffusion) {
  static int setups, solves;
  setups = solves = 0;
  Simulation run(weakTerms(), y0);
  Terms product = {mass.term()};
  const LinearSolver solver = SUNLinSol_PCG(run.y, SUN_PREC_LEFT, 100, run.ctx);
  const auto set_up = [](Real, void*) { return setups++, 0; };
  const auto solve = [](Real, N_Vector r, N_Vector z, Real, int, void*) {
    N_VScale(50, r, z);
    return solves++, 0;
  };
  ASSERT_OK(ExtSTS_SetMassLinearSolver(run.mem, solver, nullptr));
  ASSERT_OK(ExtSTS_SetMassTimes(run.mem, nullptr, massTimes, &product));
  ASSERT_OK(ExtSTS_SetMassPreconditioner(run.mem, set_up, solve));
  ASSERT_OK(ExtSTSStepper_SetBandwidth(run.stepper, degree, degree));
  expectRightBySolves(run);
  EXPECT_EQ(setups, 1);
  EXPECT_GT(solves, 0);
}

TEST_P(Elements, WithProductsAlone) {
  Simulation run(weakTerms(), y0);
  Terms product = {mass.term()};
  const LinearSolver solver = SUNLinSol_PCG(run.y, SUN_PREC_NONE, 100, run.ctx);
  ASSERT_OK(ExtSTS_SetMassLinearSolver(run.mem, solver, nullptr));
  stderrOf([&] { EXPECT_EQ(run.evolve(1), ARK_ILL_INPUT); });
  ASSERT_OK(ExtSTS_SetMassTimes(run.mem, nullptr, massTimes, &product));
  expectRight(run);
}

TEST_P(Elements, ABadMatrixIsRefusedAndLosesNothing) {
  Simulation run(weakTerms(), y0);
  ASSERT_OK(ExtSTS_SetMassMatrix(run.mem, mass.band(degree, run.ctx)));
  Entries with_nan = mass, with_empty_row = mass;
  with_nan.at[{3, 3}] = NAN;
  for (int j = 5 - degree; j <= 5 + degree; j++) with_empty_row.at[{5, j}] = 0;
  const std::pair<Entries, const char*> cases[] = {
      {stiffness, "singular"}, {with_empty_row, "singular"}, {with_nan, "mass matrix"}, {{7}, "7"}};
  for (const auto& bad : cases) {
    stderrOf([&] {
      EXPECT_EQ(ExtSTS_SetMassMatrix(run.mem, bad.first.band(degree, run.ctx)), ARK_ILL_INPUT);
    });
    EXPECT_TRUE(mentions(run.message(), bad.second));
  }
  expectRight(run);
}

}  // namespace
