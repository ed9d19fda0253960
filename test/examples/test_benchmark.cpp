#include <cmath>
#include <fstream>
#include <functional>

#include "benchmark/references.h"
#include "benchmark/richardson.h"
#include "benchmark/search.h"
#include "benchmark/session.h"
#include "fixture.h"
#include "problems/reference.h"

namespace {

Result finished(double seconds, double error) {
  return {RUN_FINISHED, seconds, error, 1, 1, std::lround(1000 * seconds), 0};
}

Result stopped(Outcome outcome) { return {outcome, 0, NAN, 0, 0, 0, 0}; }

double timeFor(const std::vector<Result>& runs, double error) {
  return timeAtError(runs.data(), findBracket(runs.data(), static_cast<int>(runs.size()), error),
                     error);
}

TEST(Curve, InterpolatesBetweenTheNearestRunsOnLogAxes) {
  const std::vector runs = {finished(100, 1e-6), finished(0.9, 1e-1), stopped(RUN_FAILED),
                            finished(1, 1e-2),   finished(16, 1e-4),  stopped(RUN_CUT_OFF)};
  EXPECT_NEAR(timeFor(runs, 1e-3), 4, 1e-12);
  EXPECT_NEAR(timeFor(runs, 1e-4), 16, 1e-12);
  EXPECT_NEAR(timeFor(runs, 1e-5), 40, 1e-12);
}

TEST(Curve, NeverExtrapolates) {
  const std::vector runs = {finished(1, 1e-3), finished(4, 1e-5)};
  EXPECT_TRUE(std::isnan(timeFor(runs, 1e-6)));
  EXPECT_EQ(timeFor(runs, 1e-1), 1);
  EXPECT_EQ(findBracket(runs.data(), 2, 1e-1).coarse, -1);
}

TEST(Curve, DoesNotChargeForARunThatIsBothSlowerAndWorse) {
  EXPECT_EQ(timeFor({finished(9, 1e-3), finished(4, 1e-5)}, 1e-4), 4);
  EXPECT_NEAR(timeFor({finished(1, 1e-3), finished(9, 2e-4), finished(4, 1e-5)}, 1e-4), 2, 1e-12);
}

TEST(Curve, TakesTheMedianOfPairedRatios) {
  const double slow[] = {2, 30, 8, NAN}, fast[] = {1, 10, 1, 1};
  EXPECT_EQ(medianRatio(slow, fast, 3), 3);
  EXPECT_EQ(medianRatio(slow, fast, 2), 2.5);
  EXPECT_TRUE(std::isnan(medianRatio(slow, fast, 4)));
}

Search searchFor(double error, const std::function<Result(double)>& solver) {
  Search search{};
  for (double rtol; (rtol = nextTolerance(&search, error)) > 0; ++search.count) {
    search.rtol[search.count] = rtol;
    search.runs[search.count] = solver(rtol);
  }
  return search;
}

TEST(Search, BracketsTheErrorInFewRuns) {
  for (const double error_over_rtol : {0.01, 0.3, 1.0, 2.0, 100.0}) {
    const Search search = searchFor(1e-4, [&](double rtol) {
      return finished(1 / std::sqrt(error_over_rtol * rtol), error_over_rtol * rtol);
    });
    EXPECT_LE(search.count, 3);
    EXPECT_NEAR(timeFor({search.runs, search.runs + search.count}, 1e-4), 100, 1e-9);
  }
}

TEST(Search, GivesUpSoonWhereRunsCannotHelp) {
  EXPECT_EQ(searchFor(1e-4, [](double) { return finished(1, 1e-6); }).count, 2);
  EXPECT_EQ(searchFor(1e-4, [](double) { return stopped(RUN_CUT_OFF); }).count, 2);
  EXPECT_EQ(searchFor(1e-4, [](double) { return stopped(RUN_FAILED); }).count, 2);
  EXPECT_LE(searchFor(1e-4, [](double) { return finished(1, 1e-3); }).count, MAX_SEARCH_RUNS);
}

TEST(Filter, MatchesWholeNames) {
  EXPECT_TRUE(passesFilter("adr-*,*-B3", "2d-periodic-d0.1-B3", false));
  EXPECT_FALSE(passesFilter("adr-*,*-B3", "2d-periodic-d0.1-B30", true));
  EXPECT_TRUE(passesFilter(nullptr, "any", true));
}

class Benchmark : public ExampleTest {
 protected:
  ::Run runOf(const Case& of, const Solver* solver) {
    Problem problem = caseProblem(&of);
    return {of, solver, 0, 1e-9, 0, false, own(problemReference(&problem, ctx))};
  }

  double errorOf(::Run run, double rtol, double step) {
    run.rtol = rtol;
    run.step = step;
    const Result result = runOnce(&run, ctx);
    EXPECT_EQ(result.outcome, RUN_FINISHED);
    EXPECT_GT(result.diffusion_calls, result.steps);
    return result.error;
  }

  void checkConvergence(Case of) {
    of.line.nodes = 16;
    of.end_time = 0.5;
    ::Run run = runOf(of, nullptr);
    const Problem problem = caseProblem(&of);
    const double rounding = kSingle ? 1e-5 : 0;
    for (int index = 0; (run.solver = solverAt(index)); ++index) {
      SCOPED_TRACE(std::string(of.name) + ", " + run.solver->name);
      if (solverFits(run.solver, &problem, true)) {  // second order would give 1/16
        EXPECT_LT(errorOf(run, 0, 1.0 / 400), errorOf(run, 0, 1.0 / 100) / 9 + rounding);
      }
      if (solverFits(run.solver, &problem, false)) {
        const double tight = errorOf(run, kSingle ? 2e-6 : 1e-6, 0);
        EXPECT_LT(tight, errorOf(run, 1e-3, 0) / 10 + rounding);
        EXPECT_LT(tight, 1e-4);
      }
    }
  }
};

TEST_F(Benchmark, EverySolverConverges) {
  for (const int index : {2, 3, 7, 8}) checkConvergence(case1d(index));
  for (const int index : {0, 1}) checkConvergence(case2d(index, 8));
}

TEST_F(Benchmark, ChildProcessGivesTheSameResultOrIsCutOff) {
  ::Run run = runOf(case2d(0, 8), solverNamed("stock"));
  run.step = 0.01;
  EXPECT_EQ(measure(&run, 600, ctx).error, runOnce(&run, ctx).error);
  run.step = 1e-9;
  run.of.end_time = 1e3;
  run.solver = solverNamed("strang");
  EXPECT_EQ(measure(&run, 0.05, ctx).outcome, RUN_CUT_OFF);
}

TEST_F(Benchmark, RichardsonReferenceAgreesWithArkStep) {
  for (int index = 0; index < 4; ++index) {
    const Case of = case2d(index, 16);
    Problem problem = caseProblem(&of);
    const double error = relativeRmsError(own(richardsonReference(&problem, ctx)),
                                          own(problemReference(&problem, ctx)));
    EXPECT_LT(error, kSingle ? 1e-4 : 3e-7) << of.name;
  }
}

TEST_F(Benchmark, CachedReferenceIsKeyedAndChecked) {
  namespace fs = std::filesystem;
  Case of = case2d(0, 6);
  const auto reference = [&] { return own(cachedReference(&of, folder.c_str(), ctx)); };
  N_Vector first = reference();
  const fs::path file = fs::directory_iterator(folder)->path();

  const auto long_ago = fs::last_write_time(file) - std::chrono::hours(24);
  fs::last_write_time(file, long_ago);
  EXPECT_EQ(rmsError(reference(), first), 0);
  EXPECT_EQ(fs::last_write_time(file), long_ago) << "a sound file was written again";

  std::fstream(file, std::ios::in | std::ios::out | std::ios::binary).seekp(300) << "some damage";
  EXPECT_EQ(rmsError(reference(), first), 0);
  fs::resize_file(file, 280);
  EXPECT_EQ(rmsError(reference(), first), 0);

  of.plane.b = 2;
  EXPECT_GT(rmsError(reference(), first), 0.01);
}

}  // namespace
