// Every listed table, for every type that it loads as, with every STS method.
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include "cases.hpp"

namespace tables {
namespace {

State exact(double t) { return {1 + std::sin(2 * t) / 2, std::cos(t + 0.5)}; }
State exactSlope(double t) { return {std::cos(2 * t), -std::sin(t + 0.5)}; }

// Nonlinear, time-dependent, and no two Jacobians commute.
State bareTerm(Process term, double t, const State& y) {
  const auto [u, v] = y;
  if (term == kDiffusion) return {-(2 + t) * u + v - u * u * u / 6, u - 2 * v};
  if (term == kExplicit) return {(1 + t) * v * u, -std::sin(u)};
  return {-u * u + t * v, u * v / 2 - 2 * v};
}

// A source, shared among the terms, makes exact() the solution.
Terms manufactured(const Case& c) {
  std::vector<Process> present = {kDiffusion};
  if (c.hasE()) present.push_back(kExplicit);
  if (c.hasI()) present.push_back(kImplicit);
  return termsOf(c, [present](Process term, double t, const State& y) {
    State f = bareTerm(term, t, y);
    for (int i = 0; i < 2; i++) {
      double source = exactSlope(t)[i];
      for (Process other : present) source -= bareTerm(other, t, exact(t))[i];
      f[i] += source / static_cast<double>(present.size());
    }
    return f;
  });
}

// Keeps the STS stage counts at about 5 for every h, so that the error constant stays put.
double radiusFor(double h) { return 25.3 / h; }

using Row = std::vector<double>;

double dot(const Row& a, const Row& b) {
  double sum = 0;
  for (size_t j = 0; j < a.size(); j++) sum += a[j] * b[j];
  return sum;
}

// The Runge-Kutta rows that a coupling becomes when fD = 0; with an embedding, d comes last.
std::vector<Row> baseRows(MRIStepCoupling m, Process term) {
  const int s = m->stages;
  const bool restarts = extstsCouplingRestarts(m);
  sunrealtype*** matrices = term == kExplicit || restarts ? m->W : m->G;
  std::vector<Row> rows(s + (m->p > 0), Row(s));
  for (int i = 1; i < static_cast<int>(rows.size()); i++) {
    const int stage = std::min(i, s - 1);
    const double span = extstsCouplingIsMerk(m) ? static_cast<double>(m->c[stage]) : 1;
    if (!restarts) rows[i] = rows[stage - 1];
    for (int j = 0; j < s; j++) {
      for (int k = 0; k < m->nmat; k++)
        rows[i][j] += matrices[k][i][j] * std::pow(span, k + 1) / (k + 1);
      if (restarts && term == kImplicit) rows[i][j] += m->G[0][i][j];
    }
  }
  return rows;
}

// The order of the weights b, up to 3.
int orderOf(const Row& b, const std::vector<Row>& a, const Row& c) {
  // Entries reach 100 in the tables of high order; some were published to 15 digits.
  const auto is = [](double x, double y) {
    return std::abs(x - y) < std::max(1e-12, 1000 * kRounding);
  };
  Row c2;
  Row ac;
  for (size_t j = 0; j < c.size(); j++) {
    c2.push_back(c[j] * c[j]);
    ac.push_back(dot(a[j], c));
    if (!is(dot(a[j], Row(c.size(), 1)), c[j])) return 0;
  }
  if (!is(dot(b, Row(c.size(), 1)), 1)) return 0;
  if (!is(dot(b, c), 0.5)) return 1;
  return is(dot(b, c2), 1.0 / 3) && is(dot(b, ac), 1.0 / 6) ? 3 : 2;
}

struct Step {
  State solution, estimate;
};

// A real MRIStep with our inner stepper, at fixed steps.
class UnderMRIStep : Terms {
 public:
  UnderMRIStep(const Case& c, MRIStepCoupling coupling, const std::string& method, double h)
      : Terms(manufactured(c)), h_(h) {
    Terms* user_data = this;
    configure(stepper_, method, radiusFor(h));
    MRIStepInnerStepper inner = nullptr;
    ExtSTSStepper_GetInner(stepper_, &inner);
    ExtSTSStepper_SetUserData(stepper_, user_data);
    support::cloneAsZeros(y_);
    mem_ = MRIStepCreate(callback<&Terms::fe>(), callback<&Terms::fi>(), 0, y_, inner, ctx_);
    EXPECT_OK(MRIStepSetCoupling(mem_, coupling));
    ARK(SetUserData)(mem_, user_data);
    ARK(SetFixedStep)(mem_, h);
    ARK(SStolerances)(mem_, kSolveTolerance, kSolveTolerance);
    if (!fi) return;
    ARK(SetLinearSolver)(mem_, solver_, matrix_);
    ARK(SetMaxNonlinIters)(mem_, 30);
    ARK(SetNonlinConvCoef)(mem_, byPrecision(1e-3, 0.1));
  }

  State after(int steps) {
    sunrealtype t = 0;
    for (int i = 0; i < steps; i++) EXPECT_OK(ARK(Evolve)(mem_, steps * h_, y_, &t, ARK_ONE_STEP));
    return stateOf(y_);
  }

#if MRISTEP_IS_ADAPTIVE
  // To add up its errors, MRIStep computes the embedding at fixed steps too.
  Step first() {
    EXPECT_OK(ARKodeSetAccumulatedErrorType(mem_, ARK_ACCUMERROR_MAX));
    const State solution = after(1);
    EXPECT_OK(ARKodeGetEstLocalErrors(mem_, y_));
    return {solution, stateOf(y_)};
  }
#endif

 private:
  double h_;
  Context ctx_;
  Vector y_ = serial(valuesOf(exact(0)), ctx_);
  Matrix matrix_ = SUNDenseMatrix(2, 2, ctx_);
  LinearSolver solver_ = SUNLinSol_Dense(y_, matrix_, ctx_);
  Stepper stepper_ = ExtSTSStepper_Create(callback<&Terms::fd>(), 0, y_, ctx_);
  Owned<void*, ARK(Free)> mem_;
};

// What the solves below may leave.
[[maybe_unused]] constexpr double kEstimateTolerance = byPrecision(2e-6, 5e-4);

// The integrator's first step, of size h, with the embedding's estimate as it is.
Step firstStep(const Case& c, const std::string& method, double h,
               MRIStepCoupling coupling = nullptr) {
  Simulation run(manufactured(c), valuesOf(exact(0)));
  configure(run.stepper, method, radiusFor(h));
  EXPECT_OK(coupling ? ExtSTS_SetCoupling(run.mem, coupling)
                     : ExtSTS_SetTableName(run.mem, c.name.c_str()));
  EXPECT_OK(ExtSTSStepper_SetErrorControl(run.stepper, SUNFALSE));
  // Any estimate passes, while the solves go by the root of rtol.
  EXPECT_OK(ExtSTS_SetTolerances(run.mem, byPrecision(1e-9, 1e-2), 0.05));
  EXPECT_OK(c.hasI() ? ExtSTS_SetBlockSize(run.mem, 2) : 0);
  EXPECT_OK(ExtSTS_SetInitStep(run.mem, h));
  EXPECT_OK(run.evolve(1, ARK_ONE_STEP));
  EXPECT_EQ(run.t, Real(h));
  const State solution = stateOf(run.y);
  EXPECT_OK(ExtSTS_GetEstLocalErrors(run.mem, run.y));
  return {solution, stateOf(run.y)};
}

double size(const State& y) { return distance(y, {0, 0}); }

class EveryTable : public testing::TestWithParam<Case> {
 protected:
  const Case& c = GetParam();
  Coupling coupling = c.coupling();
  OwnedTable table = c.table();
  int p = extstsTableEmbeddingOrder(table);

  double errorAt(const std::string& method, double h, double tolerance = kSolveTolerance) const {
    Simulation run(manufactured(c), valuesOf(exact(0)));
    configure(run.stepper, method, h > 0 ? radiusFor(h) : 100);
    return distance(solve(run, c, h, tolerance), exact(1));
  }
};

TEST_P(EveryTable, MeetsItsOrderConditions) {
  const Row abscissae(coupling->c, coupling->c + coupling->stages);
  for (Process term : {kExplicit, kImplicit}) {
    if (term == kExplicit ? !c.hasE() : !c.hasI()) continue;
    const std::vector<Row> rows = baseRows(coupling, term);
    EXPECT_GE(orderOf(rows[coupling->stages - 1], rows, abscissae), std::min(coupling->q, 3));
    if (coupling->p == 0) continue;
    EXPECT_GE(orderOf(rows.back(), rows, abscissae), std::min(coupling->p, 3));
  }
  EXPECT_EQ(coupling->p, MRISTEP_IS_ADAPTIVE ? p : 0);
}

TEST_P(EveryTable, ConvergesAtItsOrder) {
  const double h = kSingle ? 1.0 / 8 : 1.0 / 64;  // the error must stay well above rounding
  for (const std::string& method : methodNames()) {
    if (kSingle && support::orderOf(method) > 2 && coupling->q > 2)
      continue;  // at rounding already
    const double order = std::log2(errorAt(method, h) / errorAt(method, h / 2));
    EXPECT_GT(order, std::min(coupling->q, 2) - (kSingle ? 0.4 : 0.15)) << method;
  }
}

TEST_P(EveryTable, EstimateHasTheEmbeddingsOrder) {
  if (p == 0) return;
  const double h = kSingle ? 1.0 / 6 : 1.0 / 128;
  for (const std::string& method : methodNames()) {
    const Step coarse = firstStep(c, method, h);
    const Step fine = firstStep(c, method, h / 2);
    const double order = std::log2(size(coarse.estimate) / size(fine.estimate)) - 1;
    const double slack = kSingle ? 0.6 : 0.15;
    EXPECT_GT(order, std::min(p, 2) - slack) << method;
    // Single precision's long steps are too far from the limit to cap the higher orders.
    if (kSingle && p > 1) continue;
    EXPECT_LT(order, p + 1 - slack) << method;
  }
}

TEST_P(EveryTable, TheIntegratorAgreesWithMRIStepToRounding) {
  for (const char* method : {"RKL2", "RKC2_LEAN", "RKC3"}) {
    Simulation run(manufactured(c), valuesOf(exact(0)));
    configure(run.stepper, method, radiusFor(0.125));
    EXPECT_LT(distance(solve(run, c, 0.125), UnderMRIStep(c, coupling, method, 0.125).after(8)),
              byPrecision(1e-12, 1e-3))
        << method;
  }
}

#if MRISTEP_IS_ADAPTIVE
TEST_P(EveryTable, EstimateIsMRISteps) {
  // After a last STS step the estimates differ by design: MRIStep takes that step again.
  if (p == 0 || coupling->c[coupling->stages - 2] < 1) return;
  const double native = size(UnderMRIStep(c, coupling, "RKL2", 0.125).first().estimate);
  EXPECT_NEAR(size(firstStep(c, "RKL2", 0.125).estimate), native, kEstimateTolerance);
}
#endif

TEST_P(EveryTable, AdaptsOrSaysThatItCannot) {
  if (p == 0) {
    const std::string printed =
        stderrOf([&] { EXPECT_TRUE(std::isnan(errorAt("RKL2", 0, 1e-3))); });
    EXPECT_TRUE(mentions(printed, "embedding"));
    return;
  }
  for (const std::string& method : methodNames()) {
    for (double tolerance : {1e-3, kSingle ? 1e-4 : 1e-6}) {
      // The weights are 1 / (tolerance (1 + |y|)), and |y| is about 1.5.
      EXPECT_LT(errorAt(method, 0, tolerance), 10 * 2.5 * tolerance) << method;
    }
  }
}

// y' = -y + source(t): nearly all the error comes from coupling the fast source to the diffusion,
// which the STS estimate cannot see, nor can a second-order embedding of a second-order table.
TEST_P(EveryTable, EstimateSeesTheCouplingError) {
  if (p == 0) return;
  const double tolerance = byPrecision(1e-6, 1e-4);
  const auto split = [this](Process process, double t, const State& y) {
    if (process == kDiffusion) return State{-y[0], -y[1]};
    return State{process == kExplicit || !c.hasE() ? 20 * std::sin(20 * t) : 0, 0};
  };
  Simulation run(termsOf(c, split), {1, 0});
  const double swing = 20 * (std::sin(20.0) - 20 * std::cos(20.0) + 20 * std::exp(-1.0)) / 401;
  const double error = distance(solve(run, c, 0, tolerance), {std::exp(-1.0) + swing, 0});
  EXPECT_LT(error, 10 * tolerance);
}

INSTANTIATE_TEST_SUITE_P(, EveryTable, testing::ValuesIn(everyTable()), caseName);

// It declares the order of its coupling to fD, which is 2.
TEST(Imex43, IsOfThirdOrderInFeAndFiTogether) {
  const Coupling coupling = Case{"EXTSTS_IMEX43", MRISTEP_IMEX}.coupling();
  const Row abscissae(coupling->c, coupling->c + coupling->stages);
  for (Process outer : {kExplicit, kImplicit}) {
    const Row b = baseRows(coupling, outer)[coupling->stages - 1];
    for (Process inner : {kExplicit, kImplicit})
      EXPECT_EQ(orderOf(b, baseRows(coupling, inner), abscissae), 3);
  }
}

#if MRISTEP_IS_ADAPTIVE
// As h lambda -> -infinity the stages tend to multiples of y, and h fI there grows with h lambda.
TEST(Imex43, HasAnEstimateThatStaysBoundedAsFiGrowsStiffer) {
  const Coupling coupling = Case{"EXTSTS_IMEX43", MRISTEP_IMPLICIT}.coupling();
  const int stages = coupling->stages;
  const auto rows = baseRows(coupling, kImplicit);
  Row limits(stages, 0);
  limits[0] = 1;
  double growth = rows[stages][0] - rows[stages - 1][0];
  for (int i = 1; i < stages; i++) {
    if (coupling->G[0][i][i] == 0) continue;
    for (int j = 0; j < i; j++) limits[i] -= rows[i][j] * limits[j] / rows[i][i];
    growth += (rows[stages][i] - rows[stages - 1][i]) * limits[i];
  }
  EXPECT_NEAR(growth, 0, 100 * kRounding);
}

// Trapezoidal rule with a backward Euler embedding that needs a solve of its own.
TEST(ImplicitEmbedding, GivesMRIStepsEstimateAndLeavesTheSolution) {
  const Coupling coupling = Coupling(MRIStepCoupling_Alloc(1, 3, MRISTEP_IMPLICIT));
  coupling->q = 2;
  coupling->p = 1;
  coupling->c[1] = coupling->c[2] = 1;
  sunrealtype** g = coupling->G[0];
  g[1][0] = g[3][2] = 1;
  g[2][0] = -0.5;
  g[2][2] = 0.5;
  g[3][0] = -1;
  const Case c = {"", MRISTEP_IMPLICIT};
  const Step ours = firstStep(c, "RKL2", 0.125, coupling);
  const Step native = UnderMRIStep(c, coupling, "RKL2", 0.125).first();
  EXPECT_LT(distance(ours.solution, native.solution), kEstimateTolerance);
  EXPECT_NEAR(size(ours.estimate), size(native.estimate), kEstimateTolerance);
  EXPECT_GT(size(ours.estimate), 1e-3);
}
#endif

}  // namespace
}  // namespace tables
