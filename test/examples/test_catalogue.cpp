// The problems with reactions, against their equations and what is known of their solutions.
#include <sunmatrix/sunmatrix_dense.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "benchmark/measure.h"
#include "benchmark/references.h"
#include "fixture.h"
#include "problems/box.h"
#include "problems/catalogue.h"
#include "problems/exponential.h"
#include "problems/jacobian.h"

namespace {

using Values = std::vector<double>;
const double kPi = std::acos(-1);

double sum(const Values& v) { return std::accumulate(v.begin(), v.end(), 0.0); }
double most(const Values& v) { return *std::max_element(v.begin(), v.end()); }
double least(const Values& v) { return *std::min_element(v.begin(), v.end()); }

Values species(N_Vector y, int k, int m) {
  Values values;
  for (sunindextype i = k; i < N_VGetLength(y); i += m) values.push_back(N_VGetArrayPointer(y)[i]);
  return values;
}

class Catalogue : public ExampleTest {
 protected:
  // By the solver of the references, at a loose tolerance. end_time 0 is the problem's.
  N_Vector solution(const char* name, int size, double end_time = 0) {
    ::Run run{};
    run.of = caseNamed(name);
    run.of.size = size;
    run.of.end_time = end_time;
    run.rtol = 1e-4;
    runSetSolver(&run, referenceSolver(run.of));
    N_Vector y = state(caseProblem(&run.of));
    EXPECT_EQ(runOnce(&run, y, nullptr).outcome, RUN_FINISHED) << name;
    return y;
  }

  template <typename Entry>
  N_Vector filled(const Problem& problem, Entry entry) {
    N_Vector y = state(problem);
    for (int i = 0; i < problemLength(&problem); ++i)
      N_VGetArrayPointer(y)[i] = static_cast<sunrealtype>(entry(i));
    return y;
  }

  // Every species varies about the size that it has in a run.
  N_Vector roughState(const char* name, const Problem& problem) {
    N_Vector early = solution(name, problem.size, problem.end_time / 50);
    const int m = problem.species;
    return filled(
        problem, [&](int i) { return most(species(early, i % m, m)) * (1 + std::sin(i * i) / 5); });
  }

  N_Vector slope(Problem problem, int terms, N_Vector y) {
    N_Vector f = state(problem);
    EXPECT_EQ(problem.evaluate(&problem, terms, 3, N_VGetArrayPointer(y), N_VGetArrayPointer(f)),
              0);
    return f;
  }

  std::vector<Values> jacobian(Problem problem, int terms, N_Vector y) {
    const sunindextype n = problemLength(&problem);
    problem.implicit_terms = terms;
    SUNMatrix matrix = SUNDenseMatrix(n, n, ctx);
    problemImplicitJacobian(3, y, nullptr, matrix, &problem, nullptr, nullptr, nullptr);
    std::vector<Values> rows(n, Values(n));
    for (int i = 0; i < n * n; ++i) rows[i / n][i % n] = SM_ELEMENT_D(matrix, i / n, i % n);
    SUNMatDestroy(matrix);
    return rows;
  }

  // Entry by entry, relative to the terms of its row: the rates span fifteen orders of magnitude.
  void checkJacobian(const Problem& problem, int terms, N_Vector y) {
    const std::vector<Values> rows = jacobian(problem, terms, y);
    sunrealtype* at = N_VGetArrayPointer(y);
    Values scale = species(slope(problem, terms, y), 0, 1);
    for (size_t i = 0; i < rows.size(); ++i) {
      scale[i] = std::abs(scale[i]);
      for (size_t j = 0; j < rows.size(); ++j) scale[i] += std::abs(rows[i][j] * at[j]);
    }
    for (size_t j = 0; j < rows.size(); ++j) {
      const sunrealtype middle = at[j], e = middle * static_cast<sunrealtype>(std::cbrt(kRoundoff));
      at[j] = middle + e;
      const Values ahead = species(slope(problem, terms, y), 0, 1);
      at[j] = middle - e;
      const Values behind = species(slope(problem, terms, y), 0, 1);
      at[j] = middle;
      for (size_t i = 0; i < rows.size(); ++i) {
        ASSERT_NEAR(rows[i][j] * middle, (ahead[i] - behind[i]) / (2 * e) * middle,
                    (kSingle ? 1e-2 : 2e-8) * scale[i])
            << "terms " << terms << ", entry " << i << ", " << j;
      }
    }
  }
};

TEST_F(Catalogue, JacobiansEqualDifferenceQuotients) {
  for (int index = 0; const CatalogueEntry* entry = catalogueAt(index); ++index) {
    SCOPED_TRACE(entry->name);
    const Problem problem = entry->make(4);
    N_Vector y = roughState(entry->name, problem);
    checkJacobian(problem, TERM_REACTION, y);
    if (!problem.frozen_coefficients) checkJacobian(problem, problemTerms(&problem), y);
  }
}

TEST_F(Catalogue, PlacementsKeepTheSum) {
  for (int index = 0; const CatalogueEntry* entry = catalogueAt(index); ++index) {
    const Problem given = entry->make(5);
    N_Vector y = roughState(entry->name, given), part = state(given);
    for (const Placement placement : {PLACE_IN_FI, PLACE_IN_FE, PLACE_IN_FD}) {
      Problem problem = given;
      problemPlace(&problem, TERM_REACTION, placement);
      problemPlace(&problem, TERM_ADVECTION, PLACE_IN_FD);
      EXPECT_EQ(problem.fi != nullptr, placement == PLACE_IN_FI);
      EXPECT_EQ(problem.fe != nullptr, placement == PLACE_IN_FE);
      N_Vector total = filled(given, [](int) { return 0; });
      for (const ARKRhsFn term : {problem.fd, problem.fe, problem.fi}) {
        if (term && term(3, y, part, &problem) == 0) N_VLinearSum(1, total, 1, part, total);
      }
      EXPECT_LT(relativeRmsError(total, slope(given, problemTerms(&given), y)), 20 * kRoundoff)
          << entry->name;
    }
  }
}

// The transport written out cell by cell, with a ghost beyond each wall.
double textbookTransport(const Box& box, int n, const sunrealtype* y, int entry) {
  const int k = entry % box.species;
  double rate = 0;
  for (int axis = 0, stride = box.species; axis < box.dimensions; ++axis, stride *= n) {
    const int cell = entry / stride % n;
    const auto beside = [&](int step, Wall wall) -> double {
      const int wrapped = (cell + step + n) % n;
      if (box.periodic || wrapped == cell + step) return y[entry + (wrapped - cell) * stride];
      return wall == WALL_HELD ? 2 * box.held[k] - y[entry] : y[entry];
    };
    const double lower = beside(-1, box.lower), upper = beside(1, box.upper);
    rate += box.diffusivity[k] * n * n * (lower - 2 * y[entry] + upper) -
            box.wind[axis] * n * (upper - lower) / 2;
  }
  return rate;
}

TEST_F(Catalogue, BoxFollowsItsEquations) {
  for (int variant = 0; variant < 18; ++variant) {
    Box box = *static_cast<const Box*>(smogProblem(3).model);
    box.dimensions = 1 + variant % 3;
    box.species = variant < 9 ? 1 : 7;
    box.periodic = variant / 3 % 3 == 0;
    (variant / 3 % 3 == 1 ? box.lower : box.upper) = WALL_HELD;
    for (int k = 0; k < box.species; ++k) box.diffusivity[k] = 0.1 * (k + 1), box.held[k] = 2 - k;
    for (int axis = 0; axis < 3; ++axis) box.wind[axis] = 1.5 - axis;
    const int n = box.dimensions == 3 ? 6 : 41;
    const Problem problem = boxProblem(&box, n);
    N_Vector y = filled(problem, [](double i) { return std::sin(i * i); });
    N_Vector expected =
        filled(problem, [&](int i) { return textbookTransport(box, n, N_VGetArrayPointer(y), i); });
    EXPECT_LT(relativeRmsError(slope(problem, TERM_DIFFUSION | TERM_ADVECTION, y), expected),
              20 * kRoundoff)
        << variant;
  }
}

TEST(Exponential, EqualsTheLibrarys) {
  for (int i = -1000; i <= 1000; ++i)
    EXPECT_NEAR(exponential(0.6997 * i) / std::exp(0.6997 * i), 1, 1e-15);
}

// A front that moves by its curvature loses area at the rate 2 pi, whatever its shape.
TEST_F(Catalogue, AllenCahnFollowsCurvatureFlow) {
  const int n = 50;
  const double lost = sum(species(state(allenCahnProblem(n)), 0, 1)) -
                      sum(species(solution("allen-cahn", n), 0, 1));
  EXPECT_NEAR(lost / (2 * n * n) / 0.02, 2 * kPi, 0.3);
}

// u = 1 / (1 + exp(x sqrt(5000))) travels at the speed sqrt(1 / 2).
TEST_F(Catalogue, CubicFrontHasItsTravellingWave) {
  const int n = 400;
  const Problem problem = cubicFrontProblem(n);
  const auto wave = [](int i) {
    return 1 / (1 + std::exp((i % n - n / 2.0) / n * std::sqrt(5000)));
  };
  N_Vector expected = filled(problem, [&](int i) { return 50 * wave(i) * (1 - wave(i)); });
  EXPECT_LT(
      relativeRmsError(slope(problem, problemTerms(&problem), filled(problem, wave)), expected),
      3e-3);
}

TEST_F(Catalogue, IgnitionsSmoulderAndThenBurnOut) {
  EXPECT_LT(most(species(solution("hot-spot", 16, 0.25), 0, 1)), 1.3);
  EXPECT_NEAR(most(species(solution("hot-spot", 16), 0, 1)), 2, 0.01);
  N_Vector steady = solution("hot-spot-steady", 16);
  EXPECT_LT(relativeRmsError(solution("hot-spot", 16, 1), steady), 1e-3);
  EXPECT_GT(least(species(solution("combustion-3d", 8, 0.2), 0, 2)), 0.7);
  N_Vector burnt = solution("combustion-3d", 8);
  EXPECT_NEAR(least(species(burnt, 0, 2)), 0, 0.01);
  EXPECT_NEAR(most(species(burnt, 1, 2)), 1 + 1 / 0.9, 0.1);
}

TEST_F(Catalogue, FlameAdvancesSteadilyAndStaysInside) {
  const auto fuel = [&](double t) { return sum(species(solution("flame", 100, t), 0, 2)) / 100; };
  const double early = fuel(15), middle = fuel(20), late = fuel(25);
  EXPECT_GT(early - middle, 0.05);
  EXPECT_NEAR((middle - late) / (early - middle), 1, 0.1);
  EXPECT_GT(late, 0.05);
}

TEST_F(Catalogue, ExcitableMediaHavePartsFiringAndPartsAtRest) {
  for (const Values& u :
       {species(solution("spiral", 32), 0, 2), species(solution("oregonator", 50, 0.1), 0, 3)}) {
    EXPECT_NEAR(least(u), 0, 0.01);
    EXPECT_GT(most(u), 0.5);
    EXPECT_LT(most(u), 1.001);
  }
}

TEST_F(Catalogue, EpidemicReachesMostAndLosesNobody) {
  N_Vector y = solution("epidemic", 12);
  EXPECT_NEAR(sum(species(y, 0, 1)) / 144, 1, 1e-3);
  EXPECT_GT(sum(species(y, 2, 3)) / 144, 0.5);
}

// The start holds 1 of substrate on average.
TEST_F(Catalogue, EnzymeStaysInEquilibriumAndConservesTheSubstrate) {
  if (kSingle) GTEST_SKIP() << "the binding rate is lost in rounding";
  N_Vector y = solution("enzyme", 6);
  const Values s = species(y, 0, 4), e = species(y, 1, 4), c = species(y, 2, 4);
  EXPECT_NEAR((sum(s) + sum(c) + sum(species(y, 3, 4))) / 36, 1, 1e-3);
  for (size_t i = 0; i < s.size(); ++i) EXPECT_NEAR(2 * s[i] * e[i] / c[i], 1, 1e-2);
}

// On the half-line x = 4 z / (1 - z), the second derivative of 2 exp(-x) is itself.
TEST_F(Catalogue, AkzoDiffusesOnAHalfLine) {
  const int n = 100;
  const Problem problem = akzoProblem(n);
  N_Vector y = filled(problem, [](int i) {
    const int node = i / 2 + 1;
    return i % 2 || node == n ? 0 : 2 * std::exp(-4.0 * node / (n - node));
  });
  EXPECT_LT(relativeRmsError(slope(problem, TERM_DIFFUSION, y), y), 2e-3);
  const Values tissue = species(solution("akzo", 40), 1, 2);
  EXPECT_NEAR(tissue.front(), 0, 1e-5);
  EXPECT_NEAR(tissue.back(), 1, 1e-5);
}

// With its coefficients frozen the diffusion is linear, but for the inflow at x = 0.
TEST_F(Catalogue, RadiationGainsEnergyOnlyThroughItsWalls) {
  const int n = 6;
  const Problem problem = radiationProblem(n);
  N_Vector y = filled(problem, [](int i) { return 1 + std::sin(i * i) / 2; });
  const Values at = species(y, 0, 1), f = species(slope(problem, TERM_DIFFUSION, y), 0, 1);
  const std::vector<Values> rows = jacobian(problem, TERM_DIFFUSION, y);
  double inflow = 0;
  for (int i = 0; i < 2 * n * n; ++i) {
    const bool left = i % (2 * n) == 0, right = i % (2 * n) == 2 * n - 2;
    // Marshak's condition, with the wall's E eliminated; s = 1 / T^3 there.
    const double conductance = left || right ? 2.0 * n / (4 + 3 / std::pow(at[i + 1], 3) / n) : 0;
    inflow += conductance * ((left ? 4 : 0) - at[i]);
    const double linear = std::inner_product(at.begin(), at.end(), rows[i].begin(), 0.0);
    EXPECT_NEAR(f[i], linear + (left ? 4 * conductance : 0), 1000 * kRoundoff);
  }
  EXPECT_NEAR(sum(species(slope(problem, problemTerms(&problem), y), 0, 1)), inflow,
              1e5 * kRoundoff);
  N_Vector balanced = filled(problem, [](int i) { return i % 2 ? 0.5 : 0.0625; });
  EXPECT_EQ(N_VMaxNorm(slope(problem, TERM_REACTION, balanced)), 0);
}

TEST_F(Catalogue, SmogKeepsItsNitrogenAndCarbon) {
  enum { NO2, NO, O, O3, HO2, OH, HCHO, CO, HNO3 };
  N_Vector start = state(smogProblem(8)), end = solution("smog", 8);
  const auto total = [](N_Vector y, const std::vector<int>& carriers) {
    double amount = 0;
    for (const int k : carriers) amount += sum(species(y, k, 10));
    return amount;
  };
  EXPECT_NEAR(total(end, {NO2, NO, HNO3}) / total(start, {NO}), 1, 1e-3);
  EXPECT_NEAR(total(end, {HCHO, CO}) / total(start, {HCHO, CO}), 1, 1e-3);
  EXPECT_GT(total(end, {HNO3}), 0.01 * total(start, {NO}));
  // Light splits NO2 about as fast as ozone makes it anew.
  const sunrealtype* at = N_VGetArrayPointer(end);
  EXPECT_NEAR(26.6 * at[NO] * at[O3] / (0.35 * (0.2 + 900.0 / 1100) * at[NO2]), 1, 0.1);
}

}  // namespace
