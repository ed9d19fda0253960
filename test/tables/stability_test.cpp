// The stability function against the integrator and known values, and the joint regions.
#include <complex>

#include "cases.hpp"

namespace tables {
namespace {

using Complex = std::complex<double>;
using Stability = Owned<ExtSTSStability, ExtSTSStability_Free>;

Stability analyse(const Case& c, const char* method) {
  return ExtSTSStability_Create(c.coupling(), method);
}

ExtSTSComplex point(Complex z) {
  return {static_cast<sunrealtype>(z.real()), static_cast<sunrealtype>(z.imag())};
}

Complex factor(const Stability& s, double etaD, Complex etaA, Complex etaR) {
  ExtSTSComplex r = {NAN, NAN};
  EXPECT_EQ(ExtSTSStability_Evaluate(s, etaD, point(etaA), point(etaR), &r), ARK_SUCCESS);
  return {static_cast<double>(r.re), static_cast<double>(r.im)};
}

double advective(const Stability& s, double rho, double theta, Complex etaA) {
  const ExtSTSComplex eta = point(etaA);
  sunrealtype growth = NAN;
  EXPECT_EQ(ExtSTSStability_AdvectiveGrowth(s, rho, theta, 1, &eta, &growth), ARK_SUCCESS);
  return static_cast<double>(growth);
}

double reactive(const Stability& s, double rho, Complex etaR) {
  const ExtSTSComplex eta = point(etaR);
  sunrealtype growth = NAN;
  EXPECT_EQ(ExtSTSStability_ReactiveGrowth(s, rho, 1, &eta, &growth), ARK_SUCCESS);
  return static_cast<double>(growth);
}

class StabilityOfEveryTable : public testing::TestWithParam<Case> {};

TEST_P(StabilityOfEveryTable, EqualsOneStepOfTheIntegrator) {
  const Case& c = GetParam();
  const double diffusive = kSingle ? -27.3 : -37.3;  // within the cap on the stages
  const std::array<Complex, 3> eta = {diffusive, c.hasE() ? Complex(-0.25, 0.75) : 0,
                                      c.hasI() ? Complex(-1.5, -0.5) : 0};
  const auto test_problem = [&](Process term, double /*t*/, const State& y) {
    const Complex f = eta[term] * Complex(y[0], y[1]);
    return State{f.real(), f.imag()};
  };
  for (const std::string& method : methodNames()) {
    Simulation run(termsOf(c, test_problem), {1, 0});
    configure(run.stepper, method, -eta[0].real());
    const Complex r = factor(analyse(c, method.c_str()), eta[0].real(), eta[1], eta[2]);
    EXPECT_LT(distance(solve(run, c, 1), {r.real(), r.imag()}),
              10 * kSolveTolerance * (1 + std::abs(r)))
        << method;
  }
}

INSTANTIATE_TEST_SUITE_P(, StabilityOfEveryTable, testing::ValuesIn(everyTable()), caseName);

const Case kImEx = {"EXTSTS_GIRALDO", MRISTEP_IMEX};
const Case kAdvection = {"EXTSTS_GIRALDO", MRISTEP_EXPLICIT};
const Case kReaction = {"EXTSTS_GIRALDO", MRISTEP_IMPLICIT};

TEST(Stability, GivesTheReferenceValues) {
  const auto at = [](const char* method) {
    return factor(analyse(kImEx, method), -100, {0, 1}, -5);
  };
  const double tolerance = std::max(1e-9, 200 * kRounding);  // nine digits are known
  EXPECT_LT(std::abs(at("RKC2") - Complex(0.895224729, -0.016866565)), tolerance);
  EXPECT_LT(std::abs(at("RKL2") - Complex(0.427842790, 0.004515295)), tolerance);
  EXPECT_LT(std::abs(at("RKG2") - Complex(0.760484635, -0.045729487)), tolerance);
}

TEST(Stability, WithoutDiffusionIsTheRungeKuttaMethods) {
  const Complex z(-0.75, 1.25);
  const double gamma = 1 - std::sqrt(0.5);
  const double tolerance = std::max(1e-14, 20 * kRounding);
  const Complex cubic = 1.0 + z + z * z / 2.0 + z * z * z / 6.0;
  const Complex trbdf2 = (1.0 + (1 - 2 * gamma) * z) / std::pow(1.0 - gamma * z, 2);
  EXPECT_LT(std::abs(factor(analyse(kAdvection, "RKC2"), 0, z, 0) - cubic), tolerance);
  EXPECT_LT(std::abs(factor(analyse(kReaction, "RKC2"), 0, 0, z) - trbdf2), tolerance);
}

TEST(Stability, Imex43DampsStiffReactionsAndAdvectedShortWaves) {
  const Stability s = analyse({"EXTSTS_IMEX43", MRISTEP_IMEX}, "RKL2");
  EXPECT_LT(std::abs(factor(s, 0, 0, -1e4)), 0.01);
  for (double etaD : {-1.0, -10.0, -100.0, -1000.0}) {
    for (double etaR : {0.0, -10.0, -1000.0})
      EXPECT_LT(std::abs(factor(s, etaD, {0, std::sqrt(-etaD)}, etaR)), 1) << etaD << ' ' << etaR;
  }
}

TEST(JointRegion, OfTheExplicitTablesHasTheKnownExtent) {
  const double one = 1 + std::max(1e-12, 1000 * kRounding);
  for (const std::string method : {"RKC2", "RKL2", "RKG2"}) {
    SCOPED_TRACE(method);
    const Stability giraldo = analyse(kAdvection, method.c_str());
    const Stability ssp = analyse({"EXTSTS_SSP32", MRISTEP_EXPLICIT}, method.c_str());
    const double left = method == "RKG2" ? -1.81 : -2.42;
    EXPECT_LE(advective(giraldo, 1e4, 0, {0, 1.72}), one);
    EXPECT_GT(advective(giraldo, 1e4, 0, {0, 1.75}), one);
    EXPECT_LE(advective(giraldo, 1e4, 0, left + 0.05), one);
    EXPECT_GT(advective(giraldo, 1e4, 0, left - 0.05), one);
    EXPECT_LE(advective(ssp, 1e4, 0, -3.95), one);
    EXPECT_GT(advective(ssp, 1e4, 0, -4.1), one);
  }
}

TEST(JointRegion, AgreesWithADenseSearch) {
  const Stability s = analyse(kImEx, "RKL2");
  const Complex etaA(-0.5, 1.5);
  const Complex etaR(-0.5, 6);
  double over_wedge = 0;
  double over_diffusion = 0;
  for (double etaD = 0; etaD >= -50; etaD -= 0.125) {
    over_diffusion = std::max(over_diffusion, std::abs(factor(s, etaD, 0, etaR)));
    for (int n = -20; n <= 60; n++) {
      for (double degrees : {120, 150, 180, 210, 240}) {
        const Complex inside = std::polar(std::pow(10, n / 10.0), degrees * M_PI / 180);
        over_wedge = std::max(over_wedge, std::abs(factor(s, etaD, etaA, inside)));
      }
    }
  }
  // Both are samples, which miss a peak by a little.
  EXPECT_NEAR(advective(s, 50, 60, etaA), over_wedge, 0.02);
  EXPECT_NEAR(reactive(s, 50, etaR), over_diffusion, 0.02);
}

TEST(Stability, RefusesBadArgumentsByName) {
  const Stability s = analyse(kAdvection, "RKL2");
  const ExtSTSComplex zero = {0, 0};
  const ExtSTSComplex one = {1, 0};
  ExtSTSComplex r = zero;
  sunrealtype growth = 0;
  const std::vector<std::pair<const char*, std::function<bool()>>> calls = {
      {"RKG2", [] { return !analyse(kImEx, "RKX"); }},
      {"NULL", [] { return !analyse(kImEx, nullptr); }},
      {"coupling is NULL", [] { return !ExtSTSStability_Create(nullptr, "RKL2"); }},
      {"stability is NULL",
       [&] { return ExtSTSStability_Evaluate(nullptr, 0, zero, zero, &r) < 0; }},
      {"R is NULL", [&] { return ExtSTSStability_Evaluate(s, 0, zero, zero, nullptr) < 0; }},
      {"etaD", [&] { return ExtSTSStability_Evaluate(s, 1, zero, zero, &r) < 0; }},
      {"etaD", [&] { return ExtSTSStability_Evaluate(s, NAN, zero, zero, &r) < 0; }},
      {"etaA is not finite",
       [&] {
         return ExtSTSStability_Evaluate(s, 0, {0, NAN}, zero, &r) < 0;
       }},
      {"etaR must be 0", [&] { return ExtSTSStability_Evaluate(s, 0, zero, one, &r) < 0; }},
      {"etaR must be 0",
       [&] { return ExtSTSStability_ReactiveGrowth(s, 1, 1, &one, &growth) < 0; }},
      {"rho", [&] { return ExtSTSStability_AdvectiveGrowth(s, 1e10, 0, 1, &one, &growth) < 0; }},
      {"theta", [&] { return ExtSTSStability_AdvectiveGrowth(s, 1, 91, 1, &one, &growth) < 0; }},
      {"count", [&] { return ExtSTSStability_AdvectiveGrowth(s, 1, 0, -1, &one, &growth) < 0; }}};
  for (const auto& call : calls) {
    const std::string printed = stderrOf([&] { EXPECT_TRUE(call.second()) << call.first; });
    EXPECT_TRUE(mentions(printed, call.first));
  }
}

}  // namespace
}  // namespace tables
