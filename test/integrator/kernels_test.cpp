// Every way to run the stages gives the same answer.
#include "test/support/brusselator.hpp"

using namespace support;

namespace {

TEST(Kernels, AgreeToRounding) {
  // The last table's forcing has two terms.
  for (const char* table : {"EXTSTS_GIRALDO", "EXTSTS_MIDPOINT", "ARKODE_MRI_GARK_ERK33a"}) {
    for (const std::string& method : methodNames()) {
      Values first;
      for (const char* kernel : {"nvector", "auto", "fused", "portable", "avx2", "avx512"}) {
        const BrusselatorRun run({101, true, 0.05, 0.1, 0, 1});
        int code = 0;
        stderrOf([&] { code = ExtSTSStepper_SetKernelName(run.stepper, kernel); });
        if (code != ARK_SUCCESS && mentions(kernel, "avx")) continue;
        ASSERT_OK(code);
        ASSERT_OK(ExtSTS_SetTableName(run.mem, table));
        ASSERT_OK(ExtSTSStepper_SetMethodName(run.stepper, method.c_str()));
        // In single precision ROCK3 is capped at 10 stages.
        ASSERT_OK(ExtSTS_SetFixedStep(run.mem, kSingle && method == "ROCK3" ? 0.0125 : 0.025));
        const Values y = run.solve();
        if (first.empty()) first = y;
        // Values of 3, over 3000 stages
        EXPECT_LT(maxDifference(y, first), 1e4 * kEps) << table << ' ' << method << ' ' << kernel;
      }
    }
  }
}

TEST(Kernels, TheDefaultOnASerialVectorIsFused) {
  const Simulation sim({linear(-1)}, {1});
  EXPECT_STRNE(sim.get(ExtSTSStepper_GetKernelName), "nvector");
}

// Diffusion between rows up to reach apart, with a source so that stage times matter.
struct Grid : Terms {
  sunindextype rows = 0, row_length = 0;
  int reach = 0;
  bool periodic = false;
  long range_calls = 0, fail_at = 0;

  void evaluate(Real t, const Real* y, Real* f, sunindextype first, sunindextype end) const {
    for (sunindextype row = first; row < end; row++) {
      for (sunindextype i = 0; i < row_length; i++) {
        Real sum = std::sin(5 * t) - y[row * row_length + i];
        for (sunindextype other = row - reach; other <= row + reach; other++) {
          if (!periodic && (other < 0 || other >= rows)) continue;
          sum += y[(other + rows) % rows * row_length + i] - y[row * row_length + i];
        }
        f[(row - first) * row_length + i] = 300 * sum;
      }
    }
  }
  static int range(Real t, const Real* y, Real* f, sunindextype first, sunindextype end,
                   void* data) {
    auto* grid = static_cast<Grid*>(static_cast<Terms*>(data));
    grid->evaluate(t, y, f, first, end);
    return ++grid->range_calls == grid->fail_at ? 1 : 0;
  }
};

Values solveOnGrid(Grid& grid, const std::string& method, Real fixed, bool by_rows) {
  grid.fd = [&grid](Real t, const Real* y, Real* f, sunindextype /*n*/) {
    grid.evaluate(t, y, f, 0, grid.rows);
    return 0;
  };
  grid.fe = pointwise([](Real /*t*/, Real y) { return 1 - y * y; });
  Values y0(grid.rows * grid.row_length);
  for (size_t i = 0; i < y0.size(); i++) y0[i] = std::sin(Real(i * i % 101));
  Simulation sim(grid, y0);
  ExtSTS_SetUserData(sim.mem, static_cast<Terms*>(&grid));
  ExtSTS_SetFixedStep(sim.mem, fixed);
  ExtSTS_SetTolerances(sim.mem, Real(0.03), Real(0.03));
  ExtSTSStepper_SetMethodName(sim.stepper, method.c_str());
  if (by_rows) {
    EXPECT_OK(ExtSTSStepper_SetRangeFn(sim.stepper, Grid::range, grid.row_length, grid.reach,
                                       grid.periodic));
  }
  EXPECT_OK(sim.evolve(Real(0.6)));
  return sim.values();
}

TEST(RangeCallback, GivesThePlainAnswer) {
  const struct {
    int rows, row_length, reach;
  } shapes[] = {{1, 5, 0}, {3, 2, 1}, {1300, 1, 2}, {11, 520, 1}, {70, 30, 3}};
  for (const auto& shape : shapes) {
    for (const bool periodic : {false, true}) {
      for (const char* method : {"RKL2", "ROCK2"}) {
        for (const Real fixed : {Real(0), Real(0.3)}) {
          if (fixed > 0 && hasLowCap(method)) continue;
          Grid grid;
          grid.rows = shape.rows, grid.row_length = shape.row_length;
          grid.reach = shape.reach, grid.periodic = periodic;
          const Values plain = solveOnGrid(grid, method, fixed, false);
          EXPECT_LT(maxDifference(solveOnGrid(grid, method, fixed, true), plain), 1000 * kEps)
              << shape.rows << " rows, periodic " << periodic << ' ' << method << ", h " << fixed;
          EXPECT_GT(grid.range_calls, 0);
        }
      }
    }
  }
}

TEST(RangeCallback, MayAskForARetry) {
  Grid grid;
  grid.rows = 40, grid.row_length = 30, grid.reach = 1;
  const Values plain = solveOnGrid(grid, "RKL2", 0, false);
  grid.fail_at = 100;
  EXPECT_LT(maxDifference(solveOnGrid(grid, "RKL2", 0, true), plain), 0.1);
  EXPECT_GT(grid.range_calls, grid.fail_at);
}

TEST(RangeCallback, IsRefusedWhereItCannotWork) {
  Simulation sim({linear(-1)}, Values(6, 1));
  const auto refusal = [&](sunindextype row_length, int reach) {
    return stderrOf([&] {
      EXPECT_LT(ExtSTSStepper_SetRangeFn(sim.stepper, Grid::range, row_length, reach, false), 0);
    });
  };
  EXPECT_TRUE(mentions(refusal(4, 1), "must divide"));
  EXPECT_TRUE(mentions(refusal(3, -1), "reach is -1"));
  ASSERT_OK(ExtSTSStepper_SetRangeFn(sim.stepper, Grid::range, 3, 1, false));
  ASSERT_OK(ExtSTS_Resize(sim.mem, 0, sim.y));
  EXPECT_TRUE(mentions(stderrOf([&] { EXPECT_LT(sim.evolve(1), 0); }), "old mesh"));
  ASSERT_OK(ExtSTSStepper_SetRangeFn(sim.stepper, nullptr, 0, 0, false));
  ASSERT_OK(ExtSTSStepper_SetKernelName(sim.stepper, "nvector"));
  EXPECT_TRUE(mentions(refusal(3, 1), "fused kernel"));
  EXPECT_OK(sim.evolve(1));
}

}  // namespace
