#include <algorithm>
#include <cmath>
#include <fstream>
#include <functional>

#include "benchmark/multigrid.h"
#include "benchmark/references.h"
#include "benchmark/search.h"
#include "benchmark/teams.h"
#include "benchmark/trend.h"
#include "fixture.h"
#include "problems/reference.h"

namespace {

Result finished(double seconds, double error) {
  Result result{};
  result.seconds = seconds;
  result.error = error;
  result.counts.fd = std::lround(1000 * seconds);
  return result;
}

Result stopped(Outcome outcome) {
  Result result = finished(0, NAN);
  result.outcome = outcome;
  return result;
}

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

TEST(Curve, FindsWhereARatioFallsBelowOneForGood) {
  const double sizes[] = {50, 100, 400, 800}, ratios[] = {0.9, 2, 0.5, 0.1};
  EXPECT_NEAR(fallsBelowOne(sizes, ratios, 4), 200, 1e-9);
  EXPECT_EQ(fallsBelowOne(sizes, ratios, 1), 50);
  EXPECT_TRUE(std::isnan(fallsBelowOne(sizes, ratios, 2)));
}

// The error is 10 rtol and the time rtol^(-1/2), but for luck that cancels.
TEST(Trend, IsNotMisledByALuckyRunAndDoesNotExtrapolate) {
  Ladder ladder{};
  for (const double luck : {10.0, 1.0, 0.01, 1.0, 10.0}) {
    const double rtol = std::pow(10, -2 - ladder.count);
    ladder.rtol[ladder.count] = rtol;
    ladder.runs[ladder.count++] = finished(1 / std::sqrt(rtol), 10 * rtol * luck);
  }
  ladder.rtol[ladder.count] = 1e-9;
  ladder.runs[ladder.count++] = stopped(RUN_FAILED);
  EXPECT_NEAR(trendError(&ladder, 1e-4), 1e-3, 1e-12);
  EXPECT_NEAR(trendSeconds(&ladder, 1e-3), 100, 1e-9);
  EXPECT_TRUE(std::isnan(trendSeconds(&ladder, 1e-7)));
  EXPECT_TRUE(std::isnan(trendSeconds(&ladder, 0.5)));
  ladder.count = 1;
  EXPECT_TRUE(std::isnan(trendError(&ladder, 1e-2)));
}

Search searchFor(double error, const std::function<Result(double)>& solver,
                 double (*next)(const Search*, double) = nextTolerance) {
  Search search{};
  search.first = error;
  for (double rtol; (rtol = next(&search, error)) > 0; ++search.count) {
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

TEST(Search, ProbesPastRunsThatMissAnIgnition) {
  const Search search = searchFor(
      1e-3, [](double rtol) { return rtol > 2e-5 ? finished(0.3, 0.44) : finished(8, 0.015); },
      nextProbe);
  ASSERT_EQ(search.count, 3);
  EXPECT_EQ(search.runs[2].seconds, 8);
}

TEST(Search, ProbesLittleOtherwise) {
  const auto probes = [](const Result& always) {
    const auto solver = [&](double) { return always; };
    return searchFor(1e-3, solver, nextProbe).count;
  };
  EXPECT_EQ(probes(finished(1, 0.01)), 1);
  EXPECT_EQ(probes(stopped(RUN_CUT_OFF)), 1);
  EXPECT_EQ(probes(stopped(RUN_FAILED)), 2);
  EXPECT_EQ(probes(finished(1, 0.44)), 4);
}

TEST(Names, PatternsMatchWholeNamesAndGroups) {
  EXPECT_TRUE(nameMatches("2d-periodic-d0.1-B3", "adr-*,*-B3"));
  EXPECT_FALSE(nameMatches("2d-periodic-d0.1-B30", "adr-*,*-B3"));
  const Case held_out = caseNamed("enzyme"), paper = caseNamed("ad-periodic-d0.1");
  EXPECT_TRUE(caseMatches(&held_out, "reactions") && caseMatches(&held_out, "held-out"));
  EXPECT_FALSE(caseMatches(&held_out, "tuning") || caseMatches(&paper, "reactions,tuning"));
}

TEST(Names, WordsMakeTheirChoices) {
  Solver solver;
  ASSERT_TRUE(solverParse("ars222-rock2-fe-stage-rows", &solver));
  EXPECT_STREQ(solver.choices.table, "ARKODE_IMEX_MRI_GARK_ARS222");
  EXPECT_STREQ(solver.choices.method, "ROCK2");
  EXPECT_EQ(solver.reaction, PLACE_IN_FE);
  EXPECT_EQ(solver.choices.callback, CALLBACK_STAGE_ROWS);
  ASSERT_TRUE(solverParse("defaults", &solver));
  EXPECT_FALSE(solver.choices.table || solver.choices.method || solver.choices.give_radius);
  for (const char* bad : {"", "rkc9", "cvode-", "cvode--band"})
    EXPECT_FALSE(solverParse(bad, &solver)) << bad;
  for (const char* list : {listed_solvers, cvode_team, ark_team, rkc_team}) {
    for (char name[NAME_SIZE]; nextItem(&list, name);)
      EXPECT_TRUE(solverParse(name, &solver)) << name;
  }
}

class Benchmark : public ExampleTest {
 protected:
  static ::Run runOf(const char* name, int size, double end_time) {
    ::Run run{};
    run.of = caseNamed(name);
    run.of.size = size;
    run.of.end_time = end_time;
    run.atol = 1e-9;
    return run;
  }

  Result resultOf(::Run run, double rtol, double step, N_Vector reference) {
    run.rtol = rtol;
    run.step = step;
    const Result result = runOnce(&run, state(caseProblem(&run.of)), reference);
    EXPECT_EQ(result.outcome, RUN_FINISHED);
    EXPECT_GT(result.counts.fd, result.counts.steps);
    return result;
  }

  // hypre needs MPI, so the tests of the programs cover it.
  void checkConvergence(::Run run) {
    Problem problem = caseProblem(&run.of);
    N_Vector reference = own(problemReference(&problem, ctx));
    const auto error = [&](double rtol, double step) {
      return resultOf(run, rtol, step, reference).error;
    };
    const double rounding = kSingle ? 1e-5 : 0;
    for (const char* rest = listed_solvers; nextItem(&rest, run.solver);) {
      if (nameMatches(run.solver, "*hypre*")) continue;
      // ARKStep's Krylov solves get no nearer than 1e-4 there.
      if (kSingle && nameMatches(run.solver, "ark*-gmres,ark*-jacobi")) continue;
      SCOPED_TRACE(std::string(run.of.name) + ", " + run.solver);
      const bool fourth_order = nameMatches(run.solver, "ark4*");
      // Second order would give 1/16. Fourth order is soon down to the reference's error.
      if (solverFits(run.solver, run.of, true) && !fourth_order) {
        EXPECT_LT(error(0, 1.0 / 400), error(0, 1.0 / 100) / 9 + rounding);
      }
      if (solverFits(run.solver, run.of, false)) {
        const double tight = error(kSingle ? 2e-6 : 1e-6, 0);
        // At fourth order, stability alone may keep a run far inside a loose tolerance.
        const double loose = std::max(error(1e-3, 0), fourth_order ? 1e-4 : 0);
        EXPECT_LT(tight, loose / 10 + rounding);
        EXPECT_LT(tight, 1e-4);
      }
    }
  }

  // The error that one cycle leaves of a smooth plus a rough solution.
  double errorAfterCycle(Case of, sunrealtype gamma) {
    Problem problem = caseProblem(&of);
    N_Vector x = state(problem), z = state(problem), from_walls = state(problem);
    N_VConst(0, x);
    problem.fd(0, x, from_walls, &problem);
    const int side = freeSide(&problem), m = problem.species;
    for (int row = 0; row < std::pow(side, problem.dimensions - 1); ++row) {
      sunrealtype* at = N_VGetArrayPointer(x) + m * freeRowStart(&problem, row);
      for (int i = 0; i < m * side; ++i)
        at[i] = static_cast<sunrealtype>(1 + std::sin(i * i + row * row * i) / 2);
    }
    problem.fd(0, x, z, &problem);
    N_VLinearSum(1, z, -1, from_walls, z);
    N_VLinearSum(1, x, -gamma, z, z);
    void* levels = geometric_multigrid.create(&problem);
    for (int k = 0; k < m; ++k) geometric_multigrid.cycle(levels, k, gamma, N_VGetArrayPointer(z));
    geometric_multigrid.destroy(levels);
    return relativeRmsError(z, x);
  }
};

TEST_F(Benchmark, EverySolverConverges) {
  for (const char* name :
       {"adr-periodic-d0.1", "adr-stationary-d0.1", "ad-stationary-d0.1", "rd-periodic-eps1e-2"}) {
    checkConvergence(runOf(name, 16, 0.5));
  }
  for (const char* name : {"2d-periodic-d0.1-B3", "2d-stationary-d0.1-B3"})
    checkConvergence(runOf(name, 8, 0.5));
}

TEST_F(Benchmark, SummedTermsGiveTheAnswerOfFusedOnes) {
  for (const std::string name : {"erk43-fd", "erk43-fe", "giraldo-advection_fd"}) {
    ::Run run = runOf("adr-periodic-d0.1", 16, 0.5);
    run.step = 1.0 / 400;
    const Problem problem = caseProblem(&run.of);
    N_Vector fused = state(problem), summed = state(problem);
    runSetSolver(&run, name.c_str());
    ASSERT_EQ(runOnce(&run, fused, nullptr).outcome, RUN_FINISHED) << name;
    runSetSolver(&run, (name + "-summed").c_str());
    ASSERT_EQ(runOnce(&run, summed, nullptr).outcome, RUN_FINISHED) << name;
    EXPECT_LT(relativeRmsError(summed, fused), 1000 * kRoundoff) << name;
  }
}

// Up to the break the inlet is open; after it, a solver that missed the break is far off.
TEST_F(Benchmark, SolversHeedTheBreak) {
  ::Run run = runOf("akzo", 12, 5);
  Problem problem = caseProblem(&run.of);
  N_Vector at_break = own(problemReference(&problem, ctx));
  static const sunrealtype* start;
  start = N_VGetArrayPointer(at_break);
  problem.initialise = [](const Problem* of, sunrealtype* y) {
    std::copy_n(start, problemLength(of), y);
  };
  problem.past_break = true;
  problem.end_time = 1;
  N_Vector reference = own(problemReference(&problem, ctx));
  run.of.end_time = 6;
  run.atol = 1e-7;
  for (const char* rest = "defaults,fd,built-in,rkc,ark4-band,cvode-band";
       nextItem(&rest, run.solver);) {
    if (!solverFits(run.solver, run.of, false)) continue;
    EXPECT_LT(resultOf(run, 1e-5, 0, reference).error, 1e-3) << run.solver;
  }
}

// The longest step reaches the grid of one cell, which is 20% off in the slowest mode at held
// walls.
TEST_F(Benchmark, OneVCycleCutsTheErrorOnEveryGrid) {
  for (const char* name :
       {"2d-periodic-d0.1-B3", "2d-stationary-d0.1-B3", "hot-spot", "spiral", "combustion-3d"}) {
    for (const int size : {3, 16, 25, 42}) {
      for (const double gamma : {1e-4, 1e-2, 0.3}) {
        EXPECT_LT(errorAfterCycle(runOf(name, size, 1).of, static_cast<sunrealtype>(gamma)),
                  gamma < 0.1 ? 0.2 : 0.25)
            << name << ", size " << size << ", gamma " << gamma;
      }
    }
  }
}

// Without diffusion, the blocks would be the exact inverse.
TEST_F(Benchmark, BlockJacobiSavesIterationsOnStiffChemistry) {
  ::Run run = runOf("oregonator", 10, 0.2);
  runSetSolver(&run, "ark3-gmres");
  const long without = resultOf(run, 1e-3, 0, nullptr).counts.iterations;
  runSetSolver(&run, "ark3-jacobi");
  EXPECT_LT(resultOf(run, 1e-3, 0, nullptr).counts.iterations, 0.7 * without);
}

TEST_F(Benchmark, RunThatCannotAdvanceFails) {
  ::Run run = runOf("2d-periodic-d0.1-B3", 3, 1e6);
  runSetSolver(&run, "giraldo");
  run.step = 1e-9;
  const Result result = runOnce(&run, state(caseProblem(&run.of)), nullptr);
  EXPECT_EQ(result.outcome, RUN_FAILED);
  EXPECT_GT(result.counts.steps, 100);
}

TEST_F(Benchmark, ChildProcessGivesTheSameResultOrIsCutOff) {
  const Paths paths = {folder.c_str(), nullptr};
  ::Run run = runOf("2d-periodic-d0.1-B3", 8, 1);
  N_Vector reference = own(makeReference(run.of, paths.references, ctx).y);
  runSetSolver(&run, "stock");
  run.step = 0.01;
  EXPECT_EQ(measure(&run, 600, paths).error, resultOf(run, 0, run.step, reference).error);
  run.step = 1e-9;
  runSetSolver(&run, "strang");
  EXPECT_EQ(measure(&run, 0.05, paths).outcome, RUN_CUT_OFF);
}

TEST_F(Benchmark, ReferenceIsWithinItsOwnEstimateOfArkStep) {
  for (const char* name : {"adr-periodic-d0.1", "2d-periodic-d0.01-B3", "allen-cahn"}) {
    Case of = caseNamed(name);
    of.size = 12;
    Problem problem = caseProblem(&of);
    const Reference reference = makeReference(of, folder.c_str(), ctx);
    const double apart = relativeRmsError(own(reference.y), own(problemReference(&problem, ctx)));
    EXPECT_LT(apart, reference.error + (kSingle ? 1e-4 : 1e-9)) << name;  // ARKStep's own error
    EXPECT_LT(reference.error, kSingle ? 1e-2 : 1e-6) << name;
  }
}

TEST_F(Benchmark, StoredReferenceIsKeyedAndChecked) {
  namespace fs = std::filesystem;
  const Case of = runOf("2d-periodic-d0.1-B3", 6, 1).of;
  const auto load = [&](const Case& which) { return loadReference(which, folder.c_str(), ctx); };
  EXPECT_EQ(load(of).y, nullptr);
  const Reference made = makeReference(of, folder.c_str(), ctx), loaded = load(of);
  EXPECT_EQ(rmsError(own(loaded.y), own(made.y)), 0);
  EXPECT_EQ(loaded.error, made.error);

  Case other = of;
  other.plane.b = 2;
  EXPECT_EQ(load(other).y, nullptr);
  const fs::path file = fs::directory_iterator(folder)->path();
  std::fstream(file, std::ios::in | std::ios::out | std::ios::binary).seekp(300) << "some damage";
  EXPECT_EQ(load(of).y, nullptr);
  fs::resize_file(file, 280);
  EXPECT_EQ(load(of).y, nullptr);
}

}  // namespace
