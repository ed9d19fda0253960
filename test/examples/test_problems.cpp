#include <cmath>

#include "common/integration.h"
#include "fixture.h"
#include "problems/brusselator_1d.h"
#include "problems/brusselator_2d.h"
#include "problems/reference.h"

namespace {

class Problems : public ExampleTest {
 protected:
  N_Vector rough(const Problem& problem, double frequency) {
    N_Vector v = state(problem);
    sunrealtype* data = N_VGetArrayPointer(v);
    for (sunindextype i = 0; i < problemLength(&problem); ++i) {
      data[i] = static_cast<sunrealtype>(1.5 + std::sin(frequency * static_cast<double>(i * i)));
    }
    return v;
  }

  // (rhs(y + e v) - rhs(y - e v)) / 2e
  N_Vector quotient(Problem& problem, ARKRhsFn rhs, N_Vector y, N_Vector v) {
    const auto e = static_cast<sunrealtype>(std::cbrt(kRoundoff));
    N_Vector moved = state(problem), ahead = state(problem), behind = state(problem);
    N_VLinearSum(1, y, e, v, moved);
    rhs(0, moved, ahead, &problem);
    N_VLinearSum(1, y, -e, v, moved);
    rhs(0, moved, behind, &problem);
    N_VLinearSum(1 / (2 * e), ahead, -1 / (2 * e), behind, ahead);
    return ahead;
  }

  // Solving (I - gamma J) x = v - gamma J v must give v: that checks matrix and solver together.
  void checkJacobian(Problem& problem, SolverKind kind, int terms, ARKRhsFn rhs, ARKLsJacFn jac) {
    SCOPED_TRACE(testing::Message() << "solver " << kind << ", terms " << terms);
    const auto gamma = static_cast<sunrealtype>(0.03);
    N_Vector y = rough(problem, 1), v = rough(problem, 2), x = state(problem);
    N_Vector b = quotient(problem, rhs, y, v);
    N_VLinearSum(1, v, -gamma, b, b);
    LinearSolver linear = linearSolverCreate(&problem, kind, terms, y, ctx);
    ASSERT_NE(linear.solver, nullptr);
    EXPECT_EQ(jac(0, y, nullptr, linear.matrix, &problem, nullptr, nullptr, nullptr), 0);
    EXPECT_EQ(SUNMatScaleAddI(-gamma, linear.matrix), 0);
    EXPECT_EQ(SUNLinSolInitialize(linear.solver), 0);
    EXPECT_EQ(SUNLinSolSetup(linear.solver, linear.matrix), 0);
    EXPECT_EQ(SUNLinSolSolve(linear.solver, linear.matrix, x, b, 0), 0);
    EXPECT_LT(relativeRmsError(x, v), kQuotientError);
    linearSolverFree(&linear);
  }

  void checkBlocks(Problem& problem) {
    const int m = problem.species;
    N_Vector y = rough(problem, 1), v = rough(problem, 2), product = state(problem);
    std::vector<sunrealtype> blocks(problemLength(&problem) * m);
    ASSERT_EQ(problemBlockJacobian(0, y, nullptr, blocks.data(), &problem), 0);
    N_VConst(0, product);
    for (sunindextype row = 0; row < problemLength(&problem); ++row) {
      for (int j = 0; j < m; ++j) {
        N_VGetArrayPointer(product)[row] +=
            blocks[row * m + j] * N_VGetArrayPointer(v)[row / m * m + j];
      }
    }
    EXPECT_LT(relativeRmsError(product, quotient(problem, problem.fi, y, v)), kQuotientError);
  }

  void checkJacobians(Problem problem) {
    std::vector<SolverKind> kinds = {SOLVER_DENSE, SOLVER_BAND};
#ifdef EXAMPLES_HAVE_KLU
    kinds.push_back(SOLVER_KLU);
#endif
    for (const SolverKind kind : kinds) {
      checkJacobian(problem, kind, TERM_REACTION, problem.fi, problemImplicitJacobian);
      if (kind == SOLVER_BAND && problem.dimensions > 1) continue;
      checkJacobian(problem, kind, TERM_DIFFUSION, problemStiffRhs, problemStiffJacobian);
      checkJacobian(problem, kind, TERM_DIFFUSION, problemFullRhs, problemFullJacobian);
    }
    checkBlocks(problem);
  }

  double fixedStepError(Problem& problem, double step, N_Vector reference) {
    Choices choices{};
    choices.step = step;
    choices.callback = CALLBACK_RANGE;
    N_Vector y = state(problem);
    Integration run;
    EXPECT_TRUE(integrationCreate(&run, &problem, &choices, y, ctx) &&
                integrationRun(&run, problem.end_time, y, nullptr));
    integrationFree(&run);
    return relativeRmsError(y, reference);
  }

  // Central quotients are good to about roundoff^(2/3).
  static constexpr double kQuotientError = kSingle ? 1e-3 : 1e-8;
};

TEST_F(Problems, JacobiansEqualDifferenceQuotients) {
  for (const bool periodic : {true, false}) {
    for (const int n : {3, 8, 11}) {
      SCOPED_TRACE(testing::Message() << "periodic " << periodic << ", n " << n);
      const Brusselator1D line = {n, periodic, 0.5, 0.1, 0.7, 0.1};
      checkJacobians(brusselator1dProblem(&line));
      const Brusselator2D plane = {n, periodic, 0.1, 3, true, 1, nullptr};
      checkJacobians(brusselator2dProblem(&plane));
    }
  }
}

// The equations written out node by node, with none of the problem's code.
double textbook2d(const Brusselator2D& model, const sunrealtype* y, int i, int j, int k) {
  const int n = model.n;
  if (!model.periodic && (i == 0 || j == 0 || i == n - 1 || j == n - 1)) return 0;
  const auto at = [&](int di, int dj, int species) {
    return static_cast<double>(y[2 * ((j + dj + n) % n * n + (i + di + n) % n) + species]);
  };
  const double dx = 1.0 / (model.periodic ? n : n - 1), u = at(0, 0, 0), v = at(0, 0, 1);
  const double around = at(1, 0, k) + at(-1, 0, k) + at(0, 1, k) + at(0, -1, k);
  const double diffusion = model.d * (around - 4 * at(0, 0, k)) / (dx * dx);
  const double by_x = (at(1, 0, k) - at(-1, 0, k)) / (2 * dx);
  const double by_y = (at(0, 1, k) - at(0, -1, k)) / (2 * dx);
  if (k == 0) return diffusion - 0.5 * by_x + by_y + 1 + u * u * v - (model.b + 1) * u;
  return diffusion + 0.4 * by_x + 0.7 * by_y + model.b * u - u * u * v;
}

TEST_F(Problems, PlaneFollowsItsEquations) {
  for (int index = 0; index < BRUSSELATOR_2D_SETUPS; ++index) {
    Brusselator2D model = brusselator2dSetup(index, 13);
    model.threads = 1 + index % 3;
    Problem problem = brusselator2dProblem(&model);
    N_Vector y = rough(problem, 1), f = state(problem), expected = state(problem);
    for (int e = 0; e < problemLength(&problem); ++e) {
      N_VGetArrayPointer(expected)[e] = static_cast<sunrealtype>(
          textbook2d(model, N_VGetArrayPointer(y), e / 2 % model.n, e / 2 / model.n, e % 2));
    }
    ASSERT_EQ(problemFullRhs(0, y, f, &problem), 0);
    EXPECT_LT(relativeRmsError(f, expected), 20 * kRoundoff) << index;
  }
}

TEST_F(Problems, RangeFunctionEqualsDiffusion) {
  for (const int index : {0, 1}) {
    const Brusselator2D model = brusselator2dSetup(index, 9);
    Problem problem = brusselator2dProblem(&model);
    N_Vector y = rough(problem, 1), whole = state(problem), pieces = state(problem);
    problem.fd(0, y, whole, &problem);
    for (const auto& [first, end] : {std::pair{8, 9}, {1, 8}, {0, 1}, {4, 4}}) {
      sunrealtype* f = N_VGetArrayPointer(pieces) + first * problem.row_length;
      EXPECT_EQ(problem.fd_range(0, N_VGetArrayPointer(y), f, first, end, &problem), 0);
    }
    EXPECT_LT(relativeRmsError(pieces, whole), 4 * kRoundoff);
  }
}

TEST_F(Problems, StageFunctionsFollowTheirFormula) {
  const sunrealtype a = 1.75, b = -0.75, c = 0.03125;
  for (int index = 0; index < 6; ++index) {
    Brusselator2D model = brusselator2dSetup(index, index < 2 ? 3 : 19);
    model.threads = 1 + index % 3;
    Problem problem = brusselator2dProblem(&model);
    N_Vector y = rough(problem, 1), g = rough(problem, 2), expected = state(problem);
    N_Vector whole = rough(problem, 3), pieces = rough(problem, 3);
    problem.fd(0, y, expected, &problem);
    N_VLinearSum(c, expected, c, g, expected);
    N_VLinearSum(1, expected, a, y, expected);
    N_VLinearSum(1, expected, b, whole, expected);

    EXPECT_EQ(problem.stage(0, y, g, a, b, c, whole, &problem), 0);
    EXPECT_LT(relativeRmsError(whole, expected), 8 * kRoundoff) << index;
    for (const auto& [first, end] : {std::pair{2, model.n}, {0, 2}, {1, 1}}) {
      const sunindextype offset = first * problem.row_length;
      problem.stage_range(0, N_VGetArrayPointer(y), N_VGetArrayPointer(g) + offset, a, b, c,
                          N_VGetArrayPointer(pieces) + offset, first, end, &problem);
    }
    EXPECT_LT(relativeRmsError(pieces, expected), 8 * kRoundoff) << index;
  }
}

TEST_F(Problems, ReferenceGivesTheKnownValues) {
  for (const int row : {2, 4, 6}) {
    const Brusselator1DKnown& known = brusselator_1d_known[row];
    Problem problem = brusselator1dProblem(&known.setup->model);
    const sunrealtype* y = N_VGetArrayPointer(own(problemReference(&problem, ctx)));
    for (int k = 0; k < 3; ++k) {  // the values have nine decimals
      EXPECT_NEAR(y[3 * 128 + k], known.at_node_128[k], kSingle ? 5e-4 : 2e-9) << known.setup->name;
    }
  }
}

TEST_F(Problems, PlaneConvergesAtSecondOrder) {
  const double step = kSingle ? 1.0 / 50 : 1.0 / 200;  // errors must stay well above rounding
  for (const bool periodic : {true, false}) {
    for (const bool implicit_reactions : {false, true}) {
      const Brusselator2D model = {16, periodic, 0.1, 3, implicit_reactions, 1, nullptr};
      Problem problem = brusselator2dProblem(&model);
      problem.end_time = 1;
      N_Vector reference = own(problemReference(&problem, ctx));
      const double order = std::log2(fixedStepError(problem, step, reference) /
                                     fixedStepError(problem, step / 2, reference));
      EXPECT_NEAR(order, 2, kSingle ? 0.6 : 0.2)
          << "periodic " << periodic << ", implicit " << implicit_reactions;
    }
  }
}

}  // namespace
