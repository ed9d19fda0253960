// What SUNDIALS lets a matrix or a program expect before it is called upon.
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include <set>

#include "test/support/bare_mristep.hpp"

namespace {

using namespace support;

// The matrices that have not changed since SUNMatMatvecSetup.
std::set<SUNMatrix> ready;

SUNMatrix needingSetup(SUNMatrix matrix) {
  matrix->ops->clone = [](SUNMatrix model) { return needingSetup(SUNMatClone_Dense(model)); };
  matrix->ops->matvecsetup = [](SUNMatrix a) {
    ready.insert(a);
    return 0;
  };
  matrix->ops->matvec = [](SUNMatrix a, N_Vector x, N_Vector product) {
    if (ready.count(a)) return SUNMatMatvec_Dense(a, x, product);
    ADD_FAILURE() << "SUNMatMatvec was called without SUNMatMatvecSetup";
    N_VConst(NAN, product);
    return -1;
  };
  return matrix;
}

TEST(AMatrixThatNeedsMatvecSetup, GivesTheRightAnswer) {
  Simulation run({linear(-1), nullptr, linear(-2)}, {1, 1});
  const Matrix matrix = needingSetup(SUNDenseMatrix(2, 2, run.ctx));
  const LinearSolver solver = SUNLinSol_Dense(run.y, matrix, run.ctx);
  ASSERT_OK(ExtSTS_SetLinearSolver(run.mem, solver, matrix));
  ASSERT_OK(ExtSTS_SetJacFn(run.mem, [](Real /*t*/, N_Vector, N_Vector, SUNMatrix jac, void*,
                                        N_Vector, N_Vector, N_Vector) {
    ready.erase(jac);
    SM_ELEMENT_D(jac, 0, 0) = SM_ELEMENT_D(jac, 1, 1) = -2;
    return 0;
  }));
  ASSERT_OK(run.evolve(1));
  EXPECT_NEAR(run.first() / std::exp(Real(-3)), 1, 10 * 1e-4);
  run.mem = nullptr;  // before the solver that it borrows
}

#if EXTSTS_SUNDIALS_AT_LEAST(7, 7)

// The hook works out y^2 for fI = -y^2, as a code would fill ghost cells or a table of rates.
TEST(APreRhsHook, RunsBeforeEachOfTheBlockSolversCallsOfFi) {
  static Real square;
  const Term fi = pointwise([](Real /*t*/, Real y) {
    EXPECT_EQ(square, y * y);
    return -square;
  });
  BareMRIStep run({linear(0), nullptr, fi}, {1}, "EXTSTS_GIRALDO");
  const NonlinearSolver solver = ExtSTSBlockSolver_Create(Terms::call<&Terms::fi>, nullptr, run.y,
                                                          1, EXTSTS_LAYOUT_INTERLEAVED, run.ctx);
  const Real step = Real(1) / 16;
  ASSERT_OK(ARKodeSetNonlinearSolver(run.mri, solver));
  ASSERT_OK(ARKodeSetFixedStep(run.mri, step));
  ASSERT_OK(ARKodeSetPreRhsFn(run.mri, [](Real /*t*/, N_Vector y, void* /*data*/) {
    square = NV_Ith_S(y, 0) * NV_Ith_S(y, 0);
    return 0;
  }));
  ASSERT_OK(run.evolve(Real(0.75)));
  EXPECT_NEAR(run.values()[0], 1 / Real(1.75), step * step / 10);
  run.mri = nullptr;
}

#endif

}  // namespace
