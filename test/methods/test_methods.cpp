// The coefficients of the STS methods, applied to y' = lambda y. One battery runs over the list.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>
#include <memory>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include <sundials/sundials_types.h>  // first, since it may bring MPI's C++ interface

extern "C" {
#include "sts_steppers/planner.h"
}

namespace {

using Real = long double;
constexpr Real kEpsilon = std::numeric_limits<sunrealtype>::epsilon();
constexpr Real kPi = 3.14159265358979323846264338327950288L;
constexpr int kMaxStages = 100000;

using Planner = std::unique_ptr<StsPlanner, decltype(&extstsPlannerFree)>;

Planner makePlanner(const std::string& name, int max_stages = kMaxStages) {
  return {extstsPlannerCreate(extstsFindMethod(name.c_str()), max_stages), extstsPlannerFree};
}

// Rounding a coefficient moves z by an ulp of the bound, and |R'| reaches 1 at the interval's ends.
Real rounding(int s) { return 16 * kEpsilon * s * s; }

// Every count up to `all`, then the samples at which rounding still leaves something to check.
std::vector<int> stageCounts(int all, const std::vector<int>& samples) {
  std::vector<int> counts(all - 1);
  std::iota(counts.begin(), counts.end(), 2);
  counts.insert(counts.end(), samples.begin(), samples.end());
  counts.erase(std::find_if(counts.begin(), counts.end(), [](int s) { return rounding(s) > 0.1; }),
               counts.end());
  return counts;
}

// Points from 0 to -bound, crowded at the ends as the ripples of R are.
std::vector<Real> interval(Real bound, int count) {
  std::vector<Real> points;
  for (int k = 0; k <= count; k++) points.push_back(bound * (std::cos(kPi * k / count) - 1) / 2);
  return points;
}

struct Response {
  Real value, largest_stage;
};

Response respond(const StsPlan& plan, Real z) {
  Real last = 1, before = 1, largest = 0;
  for (int j = 1; j <= plan.s; j++) {
    const StsStage& k = plan.stages[j];
    const Real next = (k.mu + k.mu_tilde * z) * last + k.nu * before + k.kappa + k.gamma_tilde * z;
    before = last;
    last = next;
    largest = std::max(largest, std::abs(next));
  }
  return {last, largest};
}

// The first three Taylor coefficients of a stage's polynomial.
struct Taylor {
  Real constant, linear, quadratic;
};

std::vector<Taylor> expand(const StsPlan& plan) {
  std::vector<Taylor> stages{{1, 0, 0}};
  for (int j = 1; j <= plan.s; j++) {
    const StsStage& k = plan.stages[j];
    const Taylor a = stages[j - 1], b = stages[std::max(j - 2, 0)];
    stages.push_back({k.mu * a.constant + k.nu * b.constant + k.kappa,
                      k.mu * a.linear + k.nu * b.linear + k.mu_tilde * a.constant + k.gamma_tilde,
                      k.mu * a.quadratic + k.nu * b.quadratic + k.mu_tilde * a.linear});
  }
  return stages;
}

std::vector<std::string> listedMethods() {
  std::vector<std::string> names;
  for (int i = 0; extstsMethodAt(i); i++) names.emplace_back(extstsMethodAt(i)->name);
  return names;
}

class EveryMethod : public testing::TestWithParam<std::string> {
 protected:
  const StsPlan& plan(int s) { return *extstsPlan(planner_.get(), s); }
  sunrealtype bound(int s) { return extstsStabilityBound(planner_.get(), s); }
  int fewest(sunrealtype h_rho) { return extstsFewestStages(planner_.get(), h_rho); }

 private:
  Planner planner_ = makePlanner(GetParam());
};

INSTANTIATE_TEST_SUITE_P(Listed, EveryMethod, testing::ValuesIn(listedMethods()),
                         [](const auto& method) { return method.param; });

TEST_P(EveryMethod, BoundGrowsTowardsItsStatedLimit) {
  for (int s = 2; s < 500; s++) EXPECT_LT(bound(s), bound(s + 1)) << s;
  EXPECT_LT(bound(kMaxStages - 1), bound(kMaxStages));
  EXPECT_NEAR(bound(kMaxStages) / kMaxStages / kMaxStages,
              extstsFindMethod(GetParam().c_str())->bound_over_s2, 5e-4);
}

TEST_P(EveryMethod, TakesTheFewestStagesThatCoverTheStep) {
  const int order = extstsFindMethod(GetParam().c_str())->order;
  for (int s : stageCounts(100, {1000, 5000})) {
    EXPECT_EQ(fewest(bound(s)), std::max(s, order));
    EXPECT_EQ(fewest(std::nextafter(bound(s), 2 * bound(s))), s + 1);
  }
  EXPECT_EQ(fewest(0), order);
  EXPECT_EQ(extstsFewestStages(makePlanner(GetParam(), 2).get(), 0), 2);
}

TEST_P(EveryMethod, RefusesAStepBeyondTheStageLimit) {
  const Planner capped = makePlanner(GetParam(), 10);
  EXPECT_EQ(extstsFewestStages(capped.get(), bound(10)), 10);
  EXPECT_EQ(extstsFewestStages(capped.get(), bound(11)), 0);
  EXPECT_EQ(extstsFewestStages(capped.get(), std::numeric_limits<sunrealtype>::infinity()), 0);
  EXPECT_EQ(extstsFewestStages(capped.get(), std::numeric_limits<sunrealtype>::quiet_NaN()), 0);
}

TEST_P(EveryMethod, IsOfSecondOrder) {
  for (int s : stageCounts(200, {2000, kMaxStages})) {
    const Taylor r = expand(plan(s)).back();
    EXPECT_LE(std::abs(r.constant - 1), rounding(s)) << s;
    EXPECT_LE(std::abs(r.linear - 1), rounding(s)) << s;
    EXPECT_LE(std::abs(r.quadratic - 0.5L), rounding(s)) << s;
  }
}

TEST_P(EveryMethod, StageTimesAreConsistentAndLieWithinTheStep) {
  for (int s : stageCounts(200, {2000, kMaxStages})) {
    const StsPlan& step = plan(s);
    const std::vector<Taylor> stages = expand(step);
    for (int j = 0; j <= s; j++) {
      ASSERT_LE(std::abs(step.c[j] - stages[j].linear), rounding(s)) << j << " of " << s;
      ASSERT_TRUE(step.c[j] >= 0 && step.c[j] <= 1) << step.c[j] << ": " << j << " of " << s;
    }
  }
}

// RKC3's stages are of second order over more time than so few stages are stable for.
TEST_P(EveryMethod, NoStageGrowsWithinTheBound) {
  const Real most_inside = GetParam() == "RKC3" ? 3.6 : 1;
  for (int s : stageCounts(150, {200, 201, 500, 2000})) {
    const StsPlan& step = plan(s);
    for (Real z : interval(bound(s), 8 * s)) {
      const Response response = respond(step, z);
      ASSERT_LE(std::abs(response.value), 1 + rounding(s)) << "s " << s << ", z " << z;
      ASSERT_LE(response.largest_stage, most_inside + rounding(s)) << "s " << s << ", z " << z;
    }
  }
}

TEST_P(EveryMethod, AmplificationOfTwoStagesIsTheTaylorPolynomial) {
  const std::complex<Real> z(-0.75, 1.5);
  const Real expected = std::abs(1.0L + z + z * z / 2.0L);
  EXPECT_LE(std::abs(extstsAmplification(&plan(2), -0.75, 1.5) - expected), rounding(2));
}

TEST(List, FindsMethodsByEitherName) {
  EXPECT_EQ(extstsMethodAt(0), extstsFindMethod("RKL2"));
  EXPECT_STREQ(extstsFindMethod("ARKODE_LSRK_RKC_2")->name, "RKC2");
  EXPECT_EQ(extstsFindMethod("RKL"), nullptr);
  EXPECT_EQ(extstsMethodAt(-1), nullptr);
}

TEST(Bounds, MatchTheKnownValues) {
  const Planner rkc = makePlanner("RKC2"), rkl = makePlanner("RKL2"), rkg = makePlanner("RKG2");
  const std::pair<int, double> rkc_bounds[] = {
      {2, 1.9630}, {3, 5.2304}, {10, 64.688}, {50, 1632.8}};
  for (const auto& [s, rkc_bound] : rkc_bounds) {
    EXPECT_NEAR(extstsStabilityBound(rkc.get(), s) / rkc_bound, 1, 3e-5);  // five digits are given
    EXPECT_NEAR(extstsStabilityBound(rkl.get(), s), (s * s + s - 2) / 2.0, 1e-6 * s * s);
    EXPECT_NEAR(extstsStabilityBound(rkg.get(), s), (s + 4) * (s - 1) / 3.0, 1e-6 * s * s);
  }
}

// The Gegenbauer polynomial C_s(x) / C_s(1) on [-1, 1], from its cosine series.
Real gegenbauer(int s, Real lambda, Real x) {
  std::vector<Real> g{1};
  for (int k = 0; k < s; k++) g.push_back(g[k] * (k + lambda) / (k + 1));
  const Real theta = std::acos(std::max(x, -1.0L));
  Real sum = 0, total = 0;
  for (int k = 0; k <= s; k++) {
    sum += g[k] * g[s - k] * std::cos((s - 2 * k) * theta);
    total += g[k] * g[s - k];
  }
  return sum / total;
}

Real rklPolynomial(int s, Real z) {
  const Real b = (s * s + s - 2.0L) / (2 * s * (s + 1));
  return 1 - b + b * gegenbauer(s, 0.5L, 1 + 4 * z / (s * s + s - 2));
}

Real rkgPolynomial(int s, Real z) {
  const Real b = 2.0L * (s - 1) * (s + 4) / (3 * s * (s + 3));
  return 1 - b + b * gegenbauer(s, 1.5L, 1 + 6 * z / ((s + 4) * (s - 1)));
}

Real rkcPolynomial(int s, Real z) {
  const Real w0 = 1 + 2 / (13.0L * s * s);
  const Real theta = std::acosh(w0);
  const Real value = std::cosh(s * theta);
  const Real slope = s * std::sinh(s * theta) / std::sinh(theta);
  const Real curvature = (s * s * value - w0 * slope) / std::pow(std::sinh(theta), 2);
  const std::complex<Real> x = w0 + z * slope / curvature;
  const Real chebyshev = std::cos(static_cast<Real>(s) * std::acos(x)).real();
  return 1 + curvature / (slope * slope) * (chebyshev - value);
}

void expectPolynomial(const std::string& name, Real (*closed_form)(int, Real)) {
  const Planner planner = makePlanner(name);
  for (int s : stageCounts(4, {20, 200, 2000})) {
    const StsPlan& plan = *extstsPlan(planner.get(), s);
    for (Real z : interval(extstsStabilityBound(planner.get(), s), 97)) {
      ASSERT_LE(std::abs(respond(plan, z).value - closed_form(s, z)), rounding(s))
          << "s " << s << ", z " << z;
    }
  }
}

TEST(ClosedForm, Rkc) { expectPolynomial("RKC2", rkcPolynomial); }
TEST(ClosedForm, Rkl) { expectPolynomial("RKL2", rklPolynomial); }
TEST(ClosedForm, Rkg) { expectPolynomial("RKG2", rkgPolynomial); }

// The height of each ripple of |R|, the one at the far end included.
std::vector<Real> ripples(const StsPlan& plan, Real bound) {
  std::vector<Real> heights;
  Real last = 1;
  bool rising = false;
  for (Real z : interval(bound, 32 * plan.s)) {
    const Real height = std::abs(respond(plan, z).value);
    if (rising && height < last) heights.push_back(last);
    rising = z < 0 && height > last;
    last = height;
  }
  if (rising) heights.push_back(last);
  return heights;
}

// Equioscillation is what makes a polynomial the longest for its damping.
TEST(Rock2, NearlyEquioscillatesAtItsDamping) {
  const Planner planner = makePlanner("ROCK2");
  for (int s : stageCounts(60, {200, 1000})) {
    const std::vector<Real> heights =
        ripples(*extstsPlan(planner.get(), s), extstsStabilityBound(planner.get(), s));
    ASSERT_EQ(heights.size(), static_cast<size_t>(s - 1));
    EXPECT_GT(*std::min_element(heights.begin(), heights.end()), 0.93 - rounding(s)) << s;
    EXPECT_LT(*std::max_element(heights.begin(), heights.end()), 0.952 + rounding(s)) << s;
  }
}

class ThirdOrder : public testing::TestWithParam<std::string> {};

INSTANTIATE_TEST_SUITE_P(Listed, ThirdOrder, testing::Values("ROCK3", "RKC3"),
                         [](const auto& method) { return method.param; });

TEST_P(ThirdOrder, HalvesEveryShortWave) {
  const Planner planner = makePlanner(GetParam());
  for (int s : stageCounts(200, {1000})) {
    if (s == 2) continue;
    // RKC3 has one formula for every count, which fits the first few loosely.
    const Real misfit = GetParam() == "RKC3" && s < 30 ? (s == 3 ? 0.1 : 0.05) : 0.015;
    const std::vector<Real> heights =
        ripples(*extstsPlan(planner.get(), s), extstsStabilityBound(planner.get(), s));
    ASSERT_FALSE(heights.empty());
    EXPECT_NEAR(*std::max_element(heights.begin(), heights.end()), 0.5, misfit + rounding(s)) << s;
  }
}

// From the Butcher weights: b . c^2 = 1/3 and b . A c = 1/6.
TEST_P(ThirdOrder, HoldsOnNonlinearProblemsToo) {
  const Planner planner = makePlanner(GetParam());
  for (int s : stageCounts(200, {2000, kMaxStages})) {
    if (s == 2) continue;
    const StsPlan& plan = *extstsPlan(planner.get(), s);
    const std::vector<Taylor> stages = expand(plan);
    Real bushy = 0, tall = 0;
    Real reach = 1, next_reach = 0;  // of stages j and j + 1 into the result
    for (int j = s; j >= 1; j--) {
      const Real b = reach * plan.stages[j].mu_tilde;
      bushy += b * stages[j - 1].linear * stages[j - 1].linear;
      tall += b * stages[j - 1].quadratic;
      const Real skipping = j < s ? plan.stages[j + 1].nu * next_reach : 0;
      next_reach = std::exchange(reach, plan.stages[j].mu * reach + skipping);
    }
    EXPECT_LE(std::abs(bushy - 1.0L / 3), rounding(s)) << s;
    EXPECT_LE(std::abs(tall - 1.0L / 6), rounding(s)) << s;
  }
}

TEST(Rkc3, HasStagesOfSecondOrderAfterTheFirstTwo) {
  const Planner planner = makePlanner("RKC3");
  for (int s : stageCounts(200, {2000})) {
    const std::vector<Taylor> stages = expand(*extstsPlan(planner.get(), s));
    for (int j = 3; j <= s; j++) {
      const Real c = stages[j].linear;
      ASSERT_LE(std::abs(stages[j].quadratic - c * c / 2), rounding(s)) << j << " of " << s;
    }
  }
}

TEST(Chebyshev, HasOneErrorConstantAndNoStageGrows) {
  const Planner planner{extstsPlannerCreate(&extstsChebyshev, kMaxStages), extstsPlannerFree};
  EXPECT_EQ(extstsFewestStages(planner.get(), 0), 2);
  for (int s : stageCounts(60, {500})) {
    const StsPlan& plan = *extstsPlan(planner.get(), s);
    const Taylor r = expand(plan).back();
    EXPECT_LE(std::abs(r.linear - 1), rounding(s)) << s;
    EXPECT_LE(std::abs(r.quadratic - 0.17211L), rounding(s)) << s;
    const Real bound = extstsStabilityBound(planner.get(), s);
    EXPECT_NEAR(bound, extstsChebyshev.bound_over_s2 * s * s, 3 + 1e-3 * s * s);
    for (Real z : interval(bound, 8 * s))
      ASSERT_LE(respond(plan, z).largest_stage, 1 + rounding(s)) << "s " << s << ", z " << z;
  }
}

// The stage loop then needs neither z_0 nor f_0, and constants stay put to the last bit.
TEST(Rock2, IsAThreeTermRecurrenceExactly) {
  const Planner planner = makePlanner("ROCK2");
  for (int s : {2, 3, 4, 5, 50, 2000}) {
    const StsPlan& plan = *extstsPlan(planner.get(), s);
    for (const StsStage* k = plan.stages + 1; k <= plan.stages + s; k++) {
      ASSERT_TRUE(k->kappa == 0 && k->gamma_tilde == 0 && 1 - k->mu == k->nu && 1 - k->nu == k->mu)
          << "stage " << k - plan.stages << " of " << s;
    }
  }
}

}  // namespace
