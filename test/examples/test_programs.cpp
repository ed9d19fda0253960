// Runs the example programs as a user would.
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <numeric>

#include "fixture.h"
#include "problems/brusselator_1d.h"
#include "problems/brusselator_2d.h"
#include "problems/reference.h"

namespace {

using Values = std::vector<double>;

// On 512 nodes an STS step has up to 100 stages, and s stages amplify rounding by about s^2.
constexpr double kStageRounding = 100 * 100 * kRoundoff;

struct Output {
  int status = -1;
  std::string text;
  bool has(const std::string& part) const { return text.find(part) != std::string::npos; }
  double after(const std::string& label) const {
    return has(label) ? std::stod(text.substr(text.find(label) + label.size())) : NAN;
  }
};

Output run(const std::string& program, const std::string& options, const std::string& prefix = "") {
  const std::string command = prefix + " '" + program + "' " + options + " 2>&1";
  Output output;
  FILE* pipe = popen(command.c_str(), "r");
  for (int c; (c = std::fgetc(pipe)) != EOF;) output.text += static_cast<char>(c);
  const int status = pclose(pipe);
  if (WIFEXITED(status)) output.status = WEXITSTATUS(status);
  return output;
}

Output succeed(const std::string& program, const std::string& options = "",
               const std::string& prefix = "") {
  Output output = run(program, options, prefix);
  EXPECT_EQ(output.status, 0) << options << "\n" << output.text;
  return output;
}

// u' = f(u, i) from t = 0 to 1 by Heun's method, with steps small enough for 1e-7.
template <typename Rhs>
Values heun(Values u, Rhs f) {
  const int steps = 20000, n = static_cast<int>(u.size());
  Values first(n), second(n);
  for (int step = 0; step < steps; ++step) {
    for (int i = 0; i < n; ++i) first[i] = u[i] + f(u, i) / steps;
    for (int i = 0; i < n; ++i) second[i] = first[i] + f(first, i) / steps;
    for (int i = 0; i < n; ++i) u[i] = (u[i] + second[i]) / 2;
  }
  return u;
}

class Programs : public ExampleTest {
 protected:
  // The species in the CSV file, whose first columns are coordinates.
  N_Vector written(const Problem& problem) {
    N_Vector y = state(problem);
    N_VConst(NAN, y);
    std::ifstream file(csv);
    std::string line;
    std::getline(file, line);
    sunindextype point = 0;
    for (; point < problem.points && std::getline(file, line); ++point) {
      std::replace(line.begin(), line.end(), ',', ' ');
      std::istringstream row(line);
      double coordinate = 0;
      for (int k = 0; k < problem.dimensions; ++k) row >> coordinate;
      for (int k = 0; k < problem.species; ++k) {
        row >> N_VGetArrayPointer(y)[point * problem.species + k];
      }
    }
    EXPECT_EQ(point, problem.points);
    std::filesystem::remove(csv);
    return y;
  }

  const std::string csv = folder + "/state.csv", to_csv = " --csv '" + csv + "'";
};

TEST_F(Programs, Minimal) {
  Values u(200, 0.01);
  std::fill_n(u.begin(), 20, 0.5);
  u = heun(u, [](const Values& v, int i) {
    const double left = v[(i + 199) % 200], right = v[(i + 1) % 200];
    return 400 * (left - 2 * v[i] + right) - 50 * (right - left) + 4 * v[i] * (1 - v[i]);
  });
  EXPECT_NEAR(succeed(MINIMAL).after("= "), u[100], 1e-4);
}

#ifdef SPARSE_KLU
TEST_F(Programs, SparseKlu) {
  const Values u = heun(Values(200, 1), [](const Values& v, int i) {
    const double diffusion = 400 * (v[std::max(i - 1, 0)] - 2 * v[i] + v[std::min(i + 1, 199)]);
    return diffusion + (i + 0.5) / 200 + 1000 * (v[199 - i] * v[199 - i] - v[i] * v[i]);
  });
  const Output output = succeed(SPARSE_KLU);
  const double tolerance = kSingle ? 2e-5 : 5e-6;  // the two cells differ by 1.6e-4
  EXPECT_NEAR(output.after("First cell:"), u.front(), tolerance);
  EXPECT_NEAR(output.after("Last cell:"), u.back(), tolerance);
}
#endif

TEST_F(Programs, DropIn) {
  const Output output = succeed(DROP_IN);
  const double size = std::sqrt((1.0 + 9 + 9) / 3);  // the solution is near (1, 3, 3)
  const double known = brusselator_1d_known[3].error[0] / size;
  EXPECT_NEAR(output.after("Fixed steps: relative RMS error"), known,
              0.05 * known + kStageRounding);
  if (EXTSTS_SUNDIALS_AT_LEAST(7, 2)) {
    EXPECT_LT(output.after("Adaptive steps: relative RMS error"), 1e-4 + kStageRounding);
  }
}

TEST_F(Programs, LineByDefaultIsFusedAndMeetsItsTolerance) {
  const Output output = succeed(BRUSSELATOR_1D, to_csv);
  EXPECT_LT(output.after("Relative RMS error:"), 1e-4 + kStageRounding);
  if (sizeof(sunrealtype) <= sizeof(double)) {
    EXPECT_FALSE(output.has("nvector")) << output.text;
  }
  EXPECT_FALSE(output.has("\r")) << "progress went to a pipe";
  const Brusselator1DKnown& known = brusselator_1d_known[2];
  const sunrealtype* y = N_VGetArrayPointer(written(brusselator1dProblem(&known.setup->model)));
  for (int k = 0; k < 3; ++k) EXPECT_NEAR(y[3 * 128 + k], known.at_node_128[k], 5e-4);
}

TEST_F(Programs, LineGivesTheKnownErrorAtFixedSteps) {
  const Output output = succeed(
      BRUSSELATOR_1D, "--ends=stationary --r 0 --step 1/80 --table EXTSTS_SSP32 --give-radius");
  const double known = brusselator_1d_known[5].error[0];
  EXPECT_NEAR(output.after("Absolute RMS error:"), known, 0.03 * known + kStageRounding);
}

TEST_F(Programs, LineWorksWithEverySolver) {
  std::vector<std::string> solvers = {"blocks-jacobian", "band", "dense", "gmres"};
#ifdef EXAMPLES_HAVE_KLU
  solvers.emplace_back("klu");
#endif
  for (const std::string& solver : solvers) {
    const Output output = succeed(BRUSSELATOR_1D, "--nodes 16 --method RKC2 --solver " + solver);
    EXPECT_LT(output.after("Relative RMS error:"), 1e-4) << solver;
  }
}

TEST_F(Programs, PlaneAgreesWithArkStep) {
  const Brusselator2D model = {20, false, 0.01, 30, false, 1, nullptr};
  Problem problem = brusselator2dProblem(&model);
  problem.end_time = 1;
  N_Vector reference = own(problemReference(&problem, ctx));
  std::vector<std::string> variants = {"", "--no-range", "--callback range", "--callback stage",
                                       "--reactions implicit"};
#ifdef EXAMPLES_HAVE_OPENMP
  variants.emplace_back("--threads 2");
  variants.emplace_back("--threads 2 --callback stage");
#endif
  for (const std::string& variant : variants) {
    succeed(BRUSSELATOR_2D,
            "--grid 20 --ends stationary --d 0,01 --b 30 --end-time 1 " + variant + to_csv,
            "OMP_WAIT_POLICY=passive");
    EXPECT_LT(relativeRmsError(written(problem), reference), 1e-4) << variant;
  }
}

TEST_F(Programs, PlaneRunsAllSetups) {
  const Output output = succeed(BRUSSELATOR_2D, "--all --grid 8 --rtol 1e-3");
  EXPECT_TRUE(output.has("2d-periodic-d0.1-B3:") && output.has("2d-stationary-d0.01-B300:"));
}

#ifdef BRUSSELATOR_2D_MPI
TEST_F(Programs, MpiEqualsSerial) {
  // Containers run as root on few cores, and Open MPI never frees all that it allocates.
  const std::string launcher =
      "OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_mpi_yield_when_idle=1 "
      "OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe "
      "ASAN_OPTIONS=detect_leaks=0 '" MPIEXEC "' " MPIEXEC_RANKS " ";
  const struct {
    int ranks, grid;
    const char* options;
  } cases[] = {{1, 11, ""},
               {2, 11, "--reactions implicit"},
               {2, 11, "--callback plain"},
               {4, 11, "--ends stationary"},
               {4, 3, "--reactions implicit"}};  // one rank is empty
  for (const auto& [ranks, grid, more] : cases) {
    const std::string options =
        "--give-radius --step 1/40 --end-time 1/2 --grid " + std::to_string(grid) + " " + more;
    const Brusselator2D shape = brusselator2dSetup(0, grid);
    const Problem problem = brusselator2dProblem(&shape);
    succeed(BRUSSELATOR_2D, options + to_csv);
    N_Vector serial = written(problem);
    succeed(BRUSSELATOR_2D_MPI, options + to_csv, launcher + std::to_string(ranks));
    EXPECT_LT(relativeRmsError(written(problem), serial), 1000 * kRoundoff) << ranks << options;
  }
}
#endif

// The cell of a Markdown row that starts with the given cells; column 0 follows those.
double cell(const Output& output, const std::string& start, int column) {
  size_t at = output.text.find(start);
  if (at == std::string::npos) return NAN;
  for (at += start.size(); column > 0; --column) at = output.text.find('|', at) + 1;
  return std::strtod(output.text.c_str() + at, nullptr);
}

TEST_F(Programs, BenchmarkSuitesFillTheirTables) {
  const std::string plane = " --case 2d-periodic-d0.1-B3", row = "| 2d-periodic-d0.1-B3 | 8 |";
  const std::string itself = " --release '" EXTSTS_BENCHMARK "' --rtol 1e-3";
  const struct {
    std::string options, row;
    int column;
  } suites[] = {{"run --stats" + plane, row, 2},
                {"2d --solver stock" + plane, "| stock |", 0},
                {"rivals --skip 'ark*,*hypre*'" + plane, "| grid |", 0},
                {"choice --rtol 1e-2 --skip '*-fi*,*advection*'" + plane, row, 7},
                {"trend --solver stage" + plane, row, 4},
                {"grid --solver defaults" + plane, row, 4},
                {"targets" + plane, row, 4},
                {"release" + itself + plane, row, 4},
                {"accuracy --rtol 1e-3" + plane, row, 0},
                {"share" + plane, row, 2},
                {"stages" + itself, "| 8 | giraldo-rkl2_lean-stage-rows |", 3},
                {"pointwise --case allen-cahn --size 8" + itself, "| allen-cahn | 8 | 1 |", 4}};
  const std::string small = "--grid 8 --repeats 1 --output '" + folder + "' --suite ";
  for (const auto& [options, start, column] : suites) {
    const Output output = succeed(EXTSTS_BENCHMARK, small + options);
    EXPECT_GT(cell(output, start, column), 0) << options << "\n" << output.text;
  }
}

TEST_F(Programs, BenchmarkResumesFromItsLog) {
  const std::string options = "--suite run --case akzo --size 10 --output '" + folder + "' --rtol ";
  const auto rows = [&] {
    std::ifstream log(folder + "/run.csv");
    return std::count(std::istreambuf_iterator<char>(log), {}, '\n') - 1;
  };
  const std::string row = "| akzo | 10 | defaults | 0.001 |";
  const Output first = succeed(EXTSTS_BENCHMARK, options + "1e-3");
  const Output second = succeed(EXTSTS_BENCHMARK, options + "1e-2,1e-3 --resume");
  EXPECT_EQ(rows(), 2);
  for (int column = 0; column < 11; ++column) {
    EXPECT_EQ(cell(second, row, column), cell(first, row, column));
  }
  succeed(EXTSTS_BENCHMARK, options + "1e-2");
  EXPECT_EQ(rows(), 1);
  succeed(EXTSTS_BENCHMARK, options + "1e-2 --repeats 3");
  EXPECT_EQ(rows(), 3);
}

// Akzo's front is too wide to count as thin. Six implicit steps in it leave 0.1 to 0.5 times rtol.
TEST_F(Programs, DefaultsDoNotSolveInAFrontThatIsNoStifferThanDiffusion) {
  if (kSingle) GTEST_SKIP() << "rounding sets the error in single precision";
  enum { kErrorOverRtol = 1 };
  const Output output = succeed(
      EXTSTS_BENCHMARK, "--suite run --case akzo --rtol 2e-4,5e-5 --output '" + folder + "'");
  for (const std::string rtol : {"0.0002", "5e-05"}) {
    EXPECT_LT(cell(output, "| akzo | 200 | defaults | " + rtol + " |", kErrorOverRtol), 0.02);
  }
}

#ifdef BENCHMARK_HAS_HYPRE
TEST_F(Programs, HypreSavesIterations) {
  const std::string options =
      "--suite run --solver ark3-gmres-fe,ark3-hypre-fe --output '" + folder + "' --case ";
  for (const char* which : {"2d-stationary-d0.1-B3 --size 16", "2d-periodic-d0.1-B3 --size 16",
                            "combustion-3d --size 6"}) {
    const Output output = succeed(EXTSTS_BENCHMARK, options + which);
    const auto figure = [&](const std::string& solver, int column) {
      return cell(output, "| ark3-" + solver + "-fe |", column);
    };
    enum { kError = 1, kIterations = 11 };
    EXPECT_LT(figure("hypre", kError), 3 * figure("gmres", kError) + 1e-4) << output.text;
    EXPECT_LT(figure("hypre", kIterations), 0.8 * figure("gmres", kIterations)) << output.text;
  }
}
#endif

// Rush-Larsen, with steps of 0.001 ms, gives 10.943.
TEST_F(Programs, TheWaveInTissueArrivesOnTime) {
  if (sizeof(sunrealtype) < sizeof(double)) GTEST_SKIP() << "needs double precision";
  EXPECT_NEAR(succeed(CARDIAC_TISSUE).after("activated at"), 10.943, 0.02);
}

TEST_F(Programs, TheGridsFrontIsThatOfALine) {
  if (sizeof(sunrealtype) < sizeof(double)) GTEST_SKIP() << "needs double precision";
  const Values u = heun(Values(256, 0), [](const Values& v, int i) {
    const double left = i > 0 ? v[i - 1] : 2 - v[0], right = v[std::min(i + 1, 255)];
    return 10 * (65.536 * (left - 2 * v[i] + right) + v[i] * (1 - v[i]));
  });
  EXPECT_NEAR(succeed(GRID).after("t = 10:"), std::accumulate(u.begin(), u.end(), 0.0) / 256, 2e-4);
}

TEST_F(Programs, FiniteElementsFollowAFrontRoundTheCorner) {
  if (sizeof(sunrealtype) < sizeof(double)) GTEST_SKIP() << "needs double precision";
  EXPECT_NEAR(succeed(FINITE_ELEMENTS).after("u at the corner:"), 0.781, 1e-3);
}

#ifdef EXTSTS_APPLICATIONS
TEST_F(Programs, TheApplicationsBenchmarkTimesEverySolver) {
  if (sizeof(sunrealtype) < sizeof(double)) GTEST_SKIP() << "needs double precision";
  const Output output =
      succeed(EXTSTS_APPLICATIONS, "--case tissue-sheet --scale 0.15 --repeats 1");
  EXPECT_GT(output.after("Rush-Larsen"), 0) << output.text;
  EXPECT_FALSE(output.has("nan")) << output.text;
}
#endif

TEST_F(Programs, BadInputIsRefusedByName) {
  const std::array<std::string, 3> cases[] = {
      {BRUSSELATOR_1D, "--rtol -1", "--rtol"},
      {BRUSSELATOR_1D, "--nodes 1,000", "--nodes"},
      {BRUSSELATOR_1D, "--eps 0", "--eps"},
      {BRUSSELATOR_1D, "--table NONE", "--table"},
      {BRUSSELATOR_1D, "--method NONE", "--method"},
      {BRUSSELATOR_1D, "--kernel NONE", "--kernel"},
      {BRUSSELATOR_1D, "--csv '" + folder + "/absent/a.csv'", "absent/a.csv"},
      {BRUSSELATOR_1D, "--nodes 8 --csv /dev/full", "/dev/full"},
      {BRUSSELATOR_2D, "--grid 2", "--grid"},
      {BRUSSELATOR_2D, "--d nan", "--d"},
      {BRUSSELATOR_2D, "--all" + to_csv, "--csv"},
      {EXTSTS_BENCHMARK, "--suite none", "--suite"},
      {EXTSTS_BENCHMARK, "--solver giraldo-none", "--solver"},
      {EXTSTS_BENCHMARK, "--rtol 1e-3,2", "--rtol"},
      {EXTSTS_BENCHMARK, "--size usual,2", "--size"},
      {EXTSTS_BENCHMARK, "--release '" + folder + "/absent'", "--release"},
      {EXTSTS_BENCHMARK, "--case none --output '" + folder + "'", "--case"}};
  for (const auto& [program, options, name] : cases) {
    const Output output = run(program, options);
    EXPECT_GT(output.status, 0) << options;
    EXPECT_TRUE(output.has(name)) << output.text;
  }
}

}  // namespace
