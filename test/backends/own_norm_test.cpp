// A vector whose WRMS norm is the user's maximum norm, with one active unknown among many.
#include "test/backends/strict_lender.hpp"

namespace backends {
namespace {

constexpr sunindextype kUnknowns = 40000;
constexpr Real kTolerance = Real(1e-3);

Real weightedMaximum(N_Vector x, N_Vector w) {
  const Backend any = {};
  const Values values = any.read(x);
  const Values weights = any.read(w);
  Real most = 0;
  for (size_t i = 0; i < values.size(); i++)
    most = std::max(most, std::abs(values[i] * weights[i]));
  return most;
}

// y' = -y + (y - 10 sin(10 t)) in the last unknown, whose solution is cos(10 t).
template <bool kDiffusion>
int term(Real t, N_Vector y, N_Vector f, void* /*data*/) {
  const Real u = Backend{}.read(y).back();
  N_VConst(0, f);
  N_Vector last = leavesOf(f).back();
  N_VGetArrayPointer(last)[localLength(last) - 1] = kDiffusion ? -u : u - 10 * std::sin(10 * t);
  return 0;
}

Real errorOn(const Vector& y, const ExtSTSLender* lender = nullptr) {
  N_VConst(1, y);
  const Integrator mem = ExtSTS_Create(term<true>, term<false>, nullptr, 0, y, y->sunctx);
  ExtSTSStepper stepper = nullptr;
  Real t = 0;
  EXPECT_FALSE(ExtSTS_GetStepper(mem, &stepper) || ExtSTSStepper_SetLender(stepper, lender) ||
               ExtSTSStepper_SetSpectralRadius(stepper, 1) ||
               ExtSTS_SetTolerances(mem, kTolerance, kTolerance));
  Real most = 0;
  for (int i = 1; i <= 20; i++) {
    EXPECT_OK(ExtSTS_Evolve(mem, Real(i) / 20, y, &t, ARK_NORMAL));
    most = std::max(most, std::abs(Backend{}.read(y).back() - std::cos(10 * t)));
  }
  return most;
}

N_Vector withMaximumNorm(N_Vector v) {
  v->ops->nvwrmsnorm = weightedMaximum;
  return v;
}

// In the maximum norm, the idle unknowns might as well not be there.
class OwnNorm : public testing::Test {
 protected:
  void expectHeeded(const Vector& y, const ExtSTSLender* lender = nullptr) const {
    const Real alone = errorOn(N_VNew_Serial(1, ctx));
    EXPECT_LT(alone, 10 * kTolerance);
    EXPECT_NEAR(errorOn(y, lender), alone, alone * byPrecision(0.01, 0.2));
  }
  N_Vector serialVector() const { return N_VNew_Serial(kUnknowns, ctx); }
  Context ctx;
};

TEST_F(OwnNorm, OfASerialVectorIsHeeded) {
  expectHeeded(withMaximumNorm(serialVector()));
  EXPECT_GT(errorOn(serialVector()), 5 * errorOn(withMaximumNorm(serialVector())))
      << "the plain norm does as well";
}

TEST_F(OwnNorm, OfAVectorThatLendsItsArraysIsHeeded) {
  StrictLender lender;
  lender.table.plain_norms = SUNFALSE;
  expectHeeded(withMaximumNorm(newCustom(serialVector(), kLength)), &lender.table);
  EXPECT_GT(lender.loans, 100);
}

TEST_F(OwnNorm, IsNotToBeDeclaredPlain) {
  StrictLender lender;
  const Vector y = withMaximumNorm(newCustom(serialVector(), kLength));
  N_VConst(1, y);
  const Stepper stepper = ExtSTSStepper_Create(term<true>, 0, y, ctx);
  const auto set = [&] {
    EXPECT_EQ(ExtSTSStepper_SetLender(stepper, &lender.table), ARK_ILL_INPUT);
  };
  EXPECT_TRUE(mentions(stderrOf(set), "orm"));
}

#ifdef HAVE_NVECMANYVECTOR
TEST_F(OwnNorm, OfAManyVectorIsHeeded) {
  expectHeeded(withMaximumNorm(join({serialVector(), N_VNew_Serial(7, ctx)})));
}

TEST_F(OwnNorm, OfAPartIsHeeded) { expectHeeded(join({join({withMaximumNorm(serialVector())})})); }
#endif

}  // namespace
}  // namespace backends
