// Each callback fails in each way, at each of its first calls, once or from then on.
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include "test/trust/problem.hpp"

namespace trust {
namespace {

enum class Harm { kRecoverable, kFatal, kNan, kInfinity };

struct Sabotage {
  std::string victim;
  Harm harm;
  long first_call, last_call;
  long calls = 0;

  bool struck() const { return calls >= first_call; }
  bool isFlag() const { return harm == Harm::kRecoverable || harm == Harm::kFatal; }

  // The flag that the callback is to return, after it has filled output.
  int strike(const char* callback, Real* output) {
    if (victim != callback || ++calls < first_call || calls > last_call) return 0;
    if (isFlag()) return harm == Harm::kFatal ? -1 : 1;
    *output = harm == Harm::kNan ? NAN : INFINITY;
    return 0;
  }
};

Problem smallProblem() {
  Problem problem;
  problem.n = 4;
  return problem;
}

struct Rig;
Rig* rig = nullptr;  // the user data is taken by the terms

struct Rig : Run {
  Sabotage sabotage;
  Term sound_fd = terms.fd;
  Matrix matrix;
  LinearSolver solver;
  Real preconditioner = 1;

  Rig(const Sabotage& plan, double step) : Run(smallProblem(), step), sabotage(plan) {
    rig = this;
    expose(terms.fd, "fD");
    expose(terms.fe, "fE");
    expose(terms.fi, "fI");
  }
  void expose(Term& term, const char* name) {
    term = [this, name, sound = term](Real t, const Real* y, Real* f, sunindextype n) {
      sound(t, y, f, n);
      return sabotage.strike(name, f + 1);
    };
  }
  Real slope(N_Vector v, int i) const {
    return Real(-problem.rate) * (1 + 3 * NV_Ith_S(v, i) * NV_Ith_S(v, i));
  }
};

int eigenvalue(Real, N_Vector, N_Vector, Real* real, Real* imaginary, void*, N_Vector, N_Vector,
               N_Vector) {
  *real = -rig->problem.radius();
  *imaginary = 0;
  return rig->sabotage.strike("eigenvalue", real);
}

int range(Real t, const Real* y, Real* f, sunindextype, sunindextype, void*) {
  rig->sound_fd(t, y, f, rig->problem.n);  // there is one row
  return rig->sabotage.strike("range", f + 1);
}

int weights(N_Vector, N_Vector w, void*) {
  N_VConst(2 / kRtol, w);
  return rig->sabotage.strike("weight", &NV_Ith_S(w, 1));
}

int root(Real t, N_Vector, Real* g, void*) {
  *g = t + 1;
  return rig->sabotage.strike("root", g);
}

int blockJacobian(Real, N_Vector y, N_Vector, Real* blocks, void*) {
  for (int i = 0; i < rig->problem.n; i++) blocks[i] = rig->slope(y, i);
  return rig->sabotage.strike("block Jacobian", blocks + 1);
}

int jacobian(Real, N_Vector y, N_Vector, SUNMatrix jac, void*, N_Vector, N_Vector, N_Vector) {
  for (int i = 0; i < rig->problem.n; i++) SM_ELEMENT_D(jac, i, i) = rig->slope(y, i);
  return rig->sabotage.strike("Jacobian", &SM_ELEMENT_D(jac, 1, 1));
}

int timesSetup(Real, N_Vector, N_Vector, void*) {
  Real unused = 0;
  return rig->sabotage.isFlag() ? rig->sabotage.strike("Jacobian-vector setup", &unused) : 0;
}

int times(N_Vector v, N_Vector product, Real, N_Vector y, N_Vector, void*, N_Vector) {
  for (int i = 0; i < rig->problem.n; i++) NV_Ith_S(product, i) = rig->slope(y, i) * NV_Ith_S(v, i);
  return rig->sabotage.strike("Jacobian-vector product", &NV_Ith_S(product, 1));
}

int preconditionerSetup(Real, N_Vector y, N_Vector, sunbooleantype, sunbooleantype* current,
                        Real gamma, void*) {
  *current = SUNTRUE;
  rig->preconditioner = 1 / (1 - gamma * rig->slope(y, 1));
  return rig->sabotage.strike("preconditioner setup", &rig->preconditioner);
}

int preconditioner(Real, N_Vector, N_Vector, N_Vector r, N_Vector z, Real, Real, int, void*) {
  N_VScale(rig->preconditioner, r, z);
  return rig->sabotage.strike("preconditioner", &NV_Ith_S(z, 1));
}

int useDefaults(Rig&) { return ARK_SUCCESS; }
int useBlocks(Rig& r) { return ExtSTS_SetBlockSize(r.mem, 1); }
int useOperations(Rig& r) { return ExtSTSStepper_SetKernelName(r.stepper, "nvector"); }
int useRadius(Rig& r) { return ExtSTSStepper_SetSpectralRadius(r.stepper, r.problem.radius()); }
int useTimes(Rig& r) { return ExtSTS_SetJacTimes(r.mem, timesSetup, times); }
int usePreconditioner(Rig& r) {
  return ExtSTS_SetPreconditioner(r.mem, preconditionerSetup, preconditioner);
}
int useDense(Rig& r) {
  r.matrix = SUNDenseMatrix(r.problem.n, r.problem.n, r.ctx);
  r.solver = SUNLinSol_Dense(r.y, r.matrix, r.ctx);
  return ExtSTS_SetLinearSolver(r.mem, r.solver, r.matrix);
}

struct Case {
  const char* name;
  const char* victim;  // as the message names it
  int (*prepare)(Rig&);
  bool can_retry = true;  // a smaller step gives it other arguments
};
void PrintTo(const Case& c, std::ostream* out) { *out << c.name; }

const Case kCases[] = {
    {"Fd", "fD", useDefaults},
    {"FdWithARadius", "fD", useRadius},
    {"FdOnOperations", "fD", useOperations},
    {"Fe", "fE", useDefaults},
    {"FeOnOperations", "fE", useOperations},
    {"FiWithGmres", "fI", useDefaults},
    {"FiOnOperations", "fI", useOperations},
    {"FiWithBlocks", "fI", useBlocks},
    {"FiWithAMatrix", "fI", useDense},
    {"Eigenvalue", "eigenvalue",
     [](Rig& r) { return ExtSTSStepper_SetDomEigFn(r.stepper, eigenvalue); }},
    {"Range", "range",
     [](Rig& r) { return ExtSTSStepper_SetRangeFn(r.stepper, range, r.problem.n, 0, SUNFALSE); }},
    {"Weights", "weight", [](Rig& r) { return ExtSTS_SetWeightFn(r.mem, weights); }, false},
    {"Root", "root", [](Rig& r) { return ExtSTS_RootInit(r.mem, 1, root); }, false},
    {"BlockJacobian", "block Jacobian",
     [](Rig& r) { return useBlocks(r) | ExtSTS_SetBlockJacFn(r.mem, blockJacobian); }},
    {"Jacobian", "Jacobian", [](Rig& r) { return useDense(r) | ExtSTS_SetJacFn(r.mem, jacobian); }},
    {"TimesSetup", "Jacobian-vector setup", useTimes},
    {"Times", "Jacobian-vector product", useTimes},
    {"PreconditionerSetup", "preconditioner setup", usePreconditioner},
    {"Preconditioner", "preconditioner", usePreconditioner}};

constexpr double kEnd = 0.09;
constexpr long kForEver = 1000000;

bool namesTheCause(const Sabotage& sabotage, const std::string& message) {
  if (mentions(message, sabotage.victim)) return true;
  return !sabotage.isFlag() && mentions(message, "NaN or infinity");
}

// What is wrong with how the run ends; empty if nothing is.
std::string complaint(const Case& c, const Sabotage& plan, double step, Real bound) {
  Rig run(plan, step);
  EXPECT_OK(c.prepare(run));
  EXPECT_OK(ExtSTS_SetMaxNumSteps(run.mem, 1000));  // it needs about 20
  const int code = run.evolve(Real(kEnd));
  const bool once = plan.last_call == plan.first_call;
  if (!(run.error() <= bound)) {
    return "code " + std::to_string(code) + " with error " + std::to_string(run.error());
  }
  if (code == ARK_TOO_MUCH_WORK) return "it takes too long to give up";
  if (code >= 0) {
    return plan.harm == Harm::kFatal && run.sabotage.struck() ? "a fatal flag was ignored" : "";
  }
  if (once && step == 0 && c.can_retry && plan.harm != Harm::kFatal) {
    return "no retry: " + run.message();
  }
  if (run.t != run.get(ExtSTS_GetCurrentTime)) return "not the last good time";
  const std::string message = run.message();
  run.sabotage.victim.clear();
  const auto again = run.reaches(kEnd, bound);
  if (!again) return std::string("not usable again: ") + again.message();
  return namesTheCause(plan, message) ? "" : "no cause in: " + message;
}

class FailingCallback : public testing::TestWithParam<Case> {
 protected:
  static void sweep(Harm harm, double step, bool once) {
    Rig sound({"", harm, 0, 0}, step);
    ASSERT_OK(GetParam().prepare(sound));
    ASSERT_TRUE(sound.reaches(kEnd, boundFor(step)));
    const Real bound = step == 0 ? kAdaptiveBound : 2 * sound.error() + kRtol;
    for (long call = 1; call <= 36; call += once ? 1 : 5) {
      const Sabotage plan = {GetParam().victim, harm, call, once ? call : kForEver};
      ASSERT_EQ(complaint(GetParam(), plan, step, bound), "")
          << (step == 0 ? "adaptive, " : "fixed, ") << (once ? "at" : "from") << " call " << call;
    }
  }
  static void sweep(Harm harm) {
    const Muted muted;
    for (const double step : {0.0, kStep}) {
      for (const bool once : {true, false}) sweep(harm, step, once);
    }
  }
};

INSTANTIATE_TEST_SUITE_P(, FailingCallback, testing::ValuesIn(kCases),
                         testing::PrintToStringParamName());

TEST_P(FailingCallback, ReturnsOne) { sweep(Harm::kRecoverable); }
TEST_P(FailingCallback, ReturnsMinusOne) { sweep(Harm::kFatal); }
TEST_P(FailingCallback, GivesNan) { sweep(Harm::kNan); }
TEST_P(FailingCallback, GivesInfinity) { sweep(Harm::kInfinity); }

TEST(FailingTerm, AWallInTimeIsApproachedAndReported) {
  const Muted muted;
  for (Term Terms::*term : {&Terms::fd, &Terms::fe, &Terms::fi}) {
    trust::Run run;
    const Term sound = run.terms.*term;
    run.terms.*term = [&](Real t, const Real* y, Real* f, sunindextype n) {
      return t > Real(0.5) ? 1 : sound(t, y, f, n);
    };
    EXPECT_EQ(run.evolve(1), ARK_REPTD_RHSFUNC_ERR) << run.message();
    EXPECT_NEAR(run.t, Real(0.5), Real(0.01));
    EXPECT_LE(run.error(), kAdaptiveBound);
    EXPECT_LT(run.get(ExtSTS_GetNumStepAttempts), 2000);
    run.terms.*term = sound;
    EXPECT_TRUE(run.reaches(1, kAdaptiveBound));
  }
}

}  // namespace
}  // namespace trust
