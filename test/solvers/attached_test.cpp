// Every kind of solver for fI, on the 1D Brusselator.
#include <sunlinsol/sunlinsol_spbcgs.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include "problems/jacobian.h"
#include "test/support/brusselator.hpp"

using namespace support;

namespace {

// Owns what a run borrows.
struct Attached {
  ::LinearSolver direct = {};
  support::LinearSolver krylov;
  NonlinearSolver nonlinear;

  Attached() = default;
  Attached(const Attached&) = delete;
  Attached& operator=(const Attached&) = delete;
  ~Attached() { linearSolverFree(&direct); }

  void attachDirect(BrusselatorRun& run, SolverKind kind, ARKLsJacFn jacobian) {
    direct = linearSolverCreate(&run.problem, kind, TERM_REACTION, run.y, run.ctx);
    ASSERT_OK(ExtSTS_SetLinearSolver(run.mem, direct.solver, direct.matrix));
    ASSERT_OK(ExtSTS_SetJacFn(run.mem, jacobian));
  }
};

// The user data must be the problem, or these crash or go wrong.
Real stiffRate(void* problem) {
  return Real(1 / static_cast<const Brusselator1D*>(static_cast<Problem*>(problem)->model)->eps);
}

int precondition(Real /*t*/, N_Vector /*y*/, N_Vector /*f*/, N_Vector r, N_Vector z, Real gamma,
                 Real /*delta*/, int /*side*/, void* problem) {
  N_VScale(1, r, z);
  for (sunindextype i = 2; i < N_VGetLength(z); i += 3) {
    N_VGetArrayPointer(z)[i] /= 1 + gamma * stiffRate(problem);
  }
  return 0;
}

int times(N_Vector v, N_Vector product, Real t, N_Vector y, N_Vector f, void* problem,
          N_Vector /*temp*/) {
  Values blocks(3 * N_VGetLength(y));
  problemBlockJacobian(t, y, f, blocks.data(), problem);
  N_VConst(0, product);
  for (size_t i = 0; i < blocks.size(); i++) {
    N_VGetArrayPointer(product)[i / 3] += blocks[i] * N_VGetArrayPointer(v)[i / 9 * 3 + i % 3];
  }
  return 0;
}

const std::map<std::string, std::function<void(BrusselatorRun&, Attached&)>>& solvers() {
  static const std::map<std::string, std::function<void(BrusselatorRun&, Attached&)>> all = {
      {"gmres", [](auto& /*run*/, auto& /*own*/) {}},
      {"blocks", [](auto& run, auto& /*own*/) { run.useBlocks(); }},
      {"blocks_with_jacobian",
       [](auto& run, auto& /*own*/) {
         run.useBlocks();
         ExtSTS_SetBlockJacFn(run.mem, problemBlockJacobian);
       }},
      {"band", [](auto& run, auto& own) { own.attachDirect(run, SOLVER_BAND, nullptr); }},
      {"dense",
       [](auto& run, auto& own) { own.attachDirect(run, SOLVER_DENSE, problemImplicitJacobian); }},
#ifdef EXAMPLES_HAVE_KLU
      {"klu",
       [](auto& run, auto& own) { own.attachDirect(run, SOLVER_KLU, problemImplicitJacobian); }},
#endif
      {"preconditioned_bicgstab",
       [](auto& run, auto& own) {
         own.krylov = SUNLinSol_SPBCGS(run.y, SUN_PREC_LEFT, 20, run.ctx);
         ExtSTS_SetLinearSolver(run.mem, own.krylov, nullptr);
         ExtSTS_SetJacTimes(
             run.mem,
             [](Real, N_Vector, N_Vector, void* data) { return stiffRate(data) > 0 ? 0 : -1; },
             times);
         ExtSTS_SetPreconditioner(
             run.mem,
             [](Real, N_Vector, N_Vector, sunbooleantype, sunbooleantype* current, Real,
                void* data) {
               *current = SUNTRUE;
               return stiffRate(data) > 0 ? 0 : -1;
             },
             precondition);
       }},
      {"fixed_point", [](auto& run, auto& own) {
         own.nonlinear = SUNNonlinSol_FixedPoint(run.y, 5, run.ctx);
         ExtSTS_SetNonlinearSolver(run.mem, own.nonlinear);
       }}};
  return all;
}

std::vector<std::string> solverNames() {
  std::vector<std::string> names;
  for (const auto& entry : solvers()) names.push_back(entry.first);
  return names;
}

class Solver : public testing::TestWithParam<std::string> {
 protected:
  static Real errorWithin(const Brusselator1D& model, Real rtol) {
    BrusselatorRun run(model);
    Attached own;
    solvers().at(GetParam())(run, own);
    const Real error = relativeRms(run.solveWithin(rtol), referenceFor(model));
    run.mem = nullptr;
    return error;
  }
};

TEST_P(Solver, MeetsEveryToleranceAtEveryStiffness) {
  SKIP_IN_SINGLE_PRECISION();
  const int nodes = GetParam() == "dense" ? 12 : 32;
  for (const double eps : {1e-2, 1e-4, 1e-6}) {
    Real previous = 1;
    for (const double rtol : {1e-4, 1e-6, 1e-8}) {
      const Real error = errorWithin({nodes, true, 0.5, 0.01, 1, eps}, Real(rtol));
      EXPECT_LT(error, 10 * rtol) << "eps " << eps << ", rtol " << rtol;
      EXPECT_LT(error, previous / 10) << "eps " << eps << ", rtol " << rtol;
      previous = error;
    }
  }
}

TEST_P(Solver, MeetsALooseTolerance) {
  EXPECT_LT(errorWithin({32, false, 0.5, 0.1, 1, 1e-2}, Real(1e-3)), 1e-2);
}

INSTANTIATE_TEST_SUITE_P(All, Solver, testing::ValuesIn(solverNames()),
                         [](const auto& info) { return info.param; });

TEST(Solvers, NeedAMatrixOfTheRightSize) {
  BrusselatorRun small({8, true, 0.5, 0.01, 1, 1e-2});
  const BrusselatorRun large({9, true, 0.5, 0.01, 1, 1e-2});
  for (const SolverKind kind : {SOLVER_BAND, SOLVER_DENSE}) {
    Attached own;
    own.attachDirect(small, kind, nullptr);
    const std::string text = stderrOf([&] {
      EXPECT_EQ(ExtSTS_SetLinearSolver(large.mem, own.direct.solver, own.direct.matrix),
                ARK_ILL_INPUT);
    });
    EXPECT_TRUE(mentions(text, "a row for each unknown"));
  }
}

TEST(Solvers, MustBeAttachedAgainAfterAResize) {
  BrusselatorRun run({8, true, 0.5, 0.01, 1, 1e-2});
  Attached own;
  own.attachDirect(run, SOLVER_BAND, nullptr);
  ASSERT_OK(ExtSTS_Resize(run.mem, 0, run.y));
  Real t = 0;
  const std::string text =
      stderrOf([&] { EXPECT_EQ(ExtSTS_Evolve(run.mem, 1, run.y, &t, ARK_NORMAL), ARK_ILL_INPUT); });
  EXPECT_TRUE(mentions(text, "ExtSTS_SetLinearSolver"));
  run.useBlocks();
  EXPECT_LT(relativeRms(run.solveWithin(Real(1e-3)), referenceFor(run.model)), 1e-2);
}

}  // namespace
