// Newton's method point by point.
#include <arkode/arkode_arkstep.h>
#include <sunlinsol/sunlinsol_band.h>

#include <random>

#include "test/support/bare_mristep.hpp"

using namespace support;

namespace {

// fI = A_p y at each point p, with a dense A_p whose Newton matrix needs pivoting.
struct LinearNetwork : Terms {
  int m, points;
  ExtSTSLayout layout;
  Values blocks;

  LinearNetwork(int species, int count, ExtSTSLayout order)
      : m(species), points(count), layout(order), blocks(size_t(count) * species * species) {
    std::mt19937 random(species);
    for (int p = 0; p < points; p++) {
      for (int i = 0; i < m; i++) {
        at(p, i, i) = -1 - Real(random() % 3);
        for (int j = 0; j < i; j++) at(p, j, i) = -(at(p, i, j) = Real(random() % 2001) - 1000);
      }
    }
    fd = linear(0);
    fi = [this](Real /*t*/, const Real* y, Real* f, sunindextype /*n*/) {
      for (int p = 0; p < points; p++) {
        for (int i = 0; i < m; i++) {
          f[index(p, i)] = 0;
          for (int j = 0; j < m; j++) f[index(p, i)] += at(p, i, j) * y[index(p, j)];
        }
      }
      return 0;
    };
  }
  Real& at(int p, int i, int j) { return blocks[(size_t(p) * m + i) * m + j]; }
  int index(int p, int k) const {
    return layout == EXTSTS_LAYOUT_FIELDS ? k * points + p : p * m + k;
  }

  static int jacobian(Real /*t*/, N_Vector /*y*/, N_Vector /*f*/, Real* out, void* data) {
    const Values& blocks = static_cast<LinearNetwork*>(static_cast<Terms*>(data))->blocks;
    for (size_t i = 0; i < blocks.size(); i++) out[i] += blocks[i];  // it arrives zeroed
    return 0;
  }

  // Three fixed steps, with the result by points.
  Values solve(const std::function<void(Simulation&)>& choose_solver) {
    Values y0(size_t(m) * points);
    for (int i = 0; i < m * points; i++) y0[index(i / m, i % m)] = std::cos(Real(i));
    Simulation sim(*this, y0);
    ExtSTS_SetUserData(sim.mem, static_cast<Terms*>(this));
    ExtSTS_SetTolerances(sim.mem, byPrecision(1e-6, 1e-3), byPrecision(1e-6, 1e-3));
    ExtSTS_SetFixedStep(sim.mem, 0.015625);
    choose_solver(sim);
    EXPECT_OK(sim.evolve(3 * 0.015625));
    // A right factorisation solves a linear stage at once, and a second iteration confirms it.
    // In single precision, difference quotients are too rough for that.
    if (!kSingle) {
      EXPECT_LE(sim.get(ExtSTS_GetNumNonlinSolvIters), 6 * 3);
    }
    for (int i = 0; i < m * points; i++) y0[i] = N_VGetArrayPointer(sim.y)[index(i / m, i % m)];
    return y0;
  }
};

TEST(Blocks, OfAnySizeAndLayoutEqualTheBandSolver) {
  for (const int m : {1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 100}) {
    const int points = m < 100 ? 19 : 9;  // whole tiles and a part of one
    const Context ctx;
    const Matrix band = SUNBandMatrix(sunindextype{m} * points, m - 1, m - 1, ctx);
    const LinearSolver solver = SUNLinSol_Band(serial(Values(size_t(m) * points), ctx), band, ctx);
    const Values expected =
        LinearNetwork(m, points, EXTSTS_LAYOUT_INTERLEAVED).solve([&](auto& sim) {
          EXPECT_OK(ExtSTS_SetLinearSolver(sim.mem, solver, band));
        });
    for (const ExtSTSLayout layout : {EXTSTS_LAYOUT_INTERLEAVED, EXTSTS_LAYOUT_FIELDS}) {
      for (const ExtSTSBlockJacFn jacobian : {ExtSTSBlockJacFn{}, LinearNetwork::jacobian}) {
        const Values y = LinearNetwork(m, points, layout).solve([&](auto& sim) {
          EXPECT_OK(ExtSTS_SetBlockSize(sim.mem, m));
          EXPECT_OK(ExtSTS_SetBlockLayout(sim.mem, layout));
          EXPECT_OK(ExtSTS_SetBlockJacFn(sim.mem, jacobian));
        });
        EXPECT_LT(maxDifference(y, expected), byPrecision(1e-9, 1e-2)) << m << ' ' << layout;
      }
    }
  }
}

// Robertson's kinetics, with rates from 0.04 to 4e7, between closed ends.
constexpr int kCells = 40;

int robertson(Real /*t*/, const Real* y, Real* f, sunindextype n) {
  for (sunindextype i = 0; i < n; i += 3) {
    const Real decay = Real(0.04) * y[i] - Real(1e4) * y[i + 1] * y[i + 2];
    const Real pairing = Real(4e7) * y[i + 1] * y[i + 1];
    f[i] = -decay;
    f[i + 1] = decay - pairing;
    f[i + 2] = pairing;
  }
  return 0;
}

int closedDiffusion(Real /*t*/, const Real* y, Real* f, sunindextype n) {
  for (sunindextype i = 0; i < n; i++) {
    const Real flux = (i >= 3 ? y[i - 3] - y[i] : 0) + (i + 3 < n ? y[i + 3] - y[i] : 0);
    f[i] = Real(1 + i % 3) * Real(1e-3) * kCells * kCells * flux;
  }
  return 0;
}

// The whole problem in ARKStep, at fourth order and a far tighter tolerance.
Values solveWithArkstep(const Terms& terms, const Values& y0, Real t_end, int bandwidth) {
  const Context ctx;
  Terms whole = {[&](Real t, const Real* y, Real* f, sunindextype n) {
    Values reactions(n);
    terms.fd(t, y, f, n);
    terms.fi(t, y, reactions.data(), n);
    for (sunindextype i = 0; i < n; i++) f[i] += reactions[i];
    return 0;
  }};
  const Vector y = serial(y0, ctx);
  const Matrix band = SUNBandMatrix(N_VGetLength(y), bandwidth, bandwidth, ctx);
  const LinearSolver solver = SUNLinSol_Band(y, band, ctx);
#if EXTSTS_SUNDIALS_AT_LEAST(7, 1)
#define ARKSTEP(name) ARKode##name
#else
#define ARKSTEP(name) ARKStep##name
#endif
  const Owned<void*, ARKSTEP(Free)> mem =
      ARKStepCreate(nullptr, Terms::call<&Terms::fd>, 0, y, ctx);
  ARKSTEP(SetUserData)(mem, &whole);
  ARKSTEP(SStolerances)(mem, Real(1e-10), Real(1e-15));
  ARKSTEP(SetLinearSolver)(mem, solver, band);
  ARKSTEP(SetMaxNumSteps)(mem, -1);
  ARKSTEP(SetStopTime)(mem, t_end);
  Real t = 0;
  EXPECT_GE(ARKSTEP(Evolve)(mem, t_end, y, &t, ARK_NORMAL), 0);
  return valuesOf(y);
}

TEST(Blocks, SolveAVeryStiffNetworkAndKeepItsMass) {
  SKIP_IN_SINGLE_PRECISION();
  const Terms terms = {closedDiffusion, {}, robertson};
  Values y0(size_t{3} * kCells);
  for (size_t i = 0; i < kCells; i++)
    y0[3 * i] = 1 + std::cos(kPi * (Real(i) + Real(0.5)) / kCells);
  const Values exact = solveWithArkstep(terms, y0, 40, 3);
  for (const Real rtol : {Real(1e-3), Real(1e-5), Real(1e-7)}) {
    Simulation sim(terms, y0);
    ASSERT_OK(ExtSTS_SetBlockSize(sim.mem, 3));
    ASSERT_OK(ExtSTS_SetTolerances(sim.mem, rtol, rtol * Real(1e-7)));
    ASSERT_OK(sim.evolve(40));
    const Values y = sim.values();
    for (size_t i = 0; i < y.size(); i++) EXPECT_NEAR(y[i] / exact[i], 1, 10 * rtol) << i;
    EXPECT_NEAR(std::accumulate(y.begin(), y.end(), Real(0)) / kCells, 1, 1e-10) << rtol;
  }
}

// A flame: u' = 1000 u^2 (1 - u) ignites from 0.01 near t = 0.1, and stays out from 0.
TEST(Blocks, ResolveOneIgnitingPointInAQuietField) {
  SKIP_IN_SINGLE_PRECISION();
  const Term flame = [](Real /*t*/, const Real* y, Real* f, sunindextype n) {
    for (sunindextype i = 0; i < n; i++) f[i] = 1000 * y[i] * y[i] * (1 - y[i]);
    return 0;
  };
  const Terms terms = {[](Real /*t*/, const Real* y, Real* f, sunindextype n) {
                         for (sunindextype i = 1; i + 1 < n; i++) {
                           f[i] = (y[i - 1] - 2 * y[i] + y[i + 1]) / 100;
                         }
                         f[0] = f[n - 1] = 0;
                         return 0;
                       },
                       {},
                       flame};
  const auto field = [](size_t n) {
    Values u(n);
    u[n / 2] = Real(0.01);
    return u;
  };
  const Real rtol = Real(1e-4);
  const size_t n = 100001;
  for (const bool named : {false, true}) {
    Simulation sim(terms, field(n));
    ASSERT_OK(named ? ExtSTS_SetTableName(sim.mem, "EXTSTS_GIRALDO") : ARK_SUCCESS);
    ASSERT_OK(ExtSTS_SetBlockSize(sim.mem, 1));
    ASSERT_OK(ExtSTS_SetTolerances(sim.mem, rtol, Real(1e-9)));
    for (const Real t : {Real(0.05), Real(0.12)}) {  // before and after
      ASSERT_OK(sim.evolve(t));
      const Real ratio = sim.values()[n / 2] / solveWithArkstep(terms, field(21), t, 1)[10];
      EXPECT_NEAR(ratio, 1, 10 * rtol) << named;
    }
  }
}

TEST(Blocks, ConvergeAtOneHardPointAmongAMillion) {
  const auto hardPoint = [](sunindextype n) {
    Simulation sim({[](Real, const Real*, Real* f, sunindextype length) {
                      return std::fill(f, f + length, 0), 0;
                    },
                    {},
                    [](Real /*t*/, const Real* y, Real* f, sunindextype length) {
                      std::fill(f, f + length, 0);
                      f[length - 1] = -40 * std::pow(y[length - 1], Real(3));
                      return 0;
                    }},
                   Values(n, 1));
    ExtSTS_SetBlockSize(sim.mem, 1);
    ExtSTS_SetFixedStep(sim.mem, Real(0.1));
    EXPECT_OK(sim.evolve(Real(0.1)));
    return sim.values().back();
  };
  EXPECT_NEAR(hardPoint(1000000), hardPoint(1), 100 * kEps);
}

// Its tiny updates would pass for convergence.
TEST(Blocks, NoticeAJacobianThatIsNoLongerStiff) {
  SKIP_IN_SINGLE_PRECISION();
  Simulation sim({linear(0), {}, pointwise([](Real t, Real y) {
                    return t <= 1 ? Real(-1e9) * (y - 1) : -(t - 1) * y;
                  })},
                 {1});
  ASSERT_OK(ExtSTS_SetBlockSize(sim.mem, 1));
  ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, 0.015625));
  ASSERT_OK(sim.evolve(2));
  EXPECT_NEAR(sim.first(), std::exp(-0.5), 1e-4);
}

// Point 5 has no real solution to its stage equation unless the step is short.
Terms blowUpAtPoint5() {
  return {linear(0), {}, [](Real /*t*/, const Real* y, Real* f, sunindextype n) {
            for (sunindextype i = 0; i < n; i++) f[i] = i == 11 ? y[i] * y[i] : -y[i];
            return 0;
          }};
}

TEST(Blocks, ThatFailAreNamedOrRetried) {
  Simulation sim(blowUpAtPoint5(), Values(40, 1));
  ASSERT_OK(ExtSTS_SetBlockSize(sim.mem, 2));
  ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, 2));
  EXPECT_TRUE(mentions(stderrOf([&] { EXPECT_EQ(sim.evolve(2), ARK_CONV_FAILURE); }), "point 5,"));
  EXPECT_EQ(sim.values(), Values(40, 1));

  ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, 0));
  ASSERT_OK(ExtSTS_SetTableName(sim.mem, "EXTSTS_GIRALDO"));
  ASSERT_OK(ExtSTS_SetInitStep(sim.mem, 2));
  ASSERT_OK(sim.evolve(0.5));
  EXPECT_GT(sim.get(ExtSTS_GetNumStepSolveFails), 1);
  EXPECT_NEAR(sim.values()[11], 2, 2e-3);
}

TEST(Blocks, ThatAreSingularAreNamed) {
  // ARKODE's implicit midpoint rule has gamma = h / 2, so 1 - gamma lambda is exactly zero.
  Simulation sim({linear(0), {}, linear(2)}, {1, 1, 1});
  const Owned<ARKodeButcherTable, ARKodeButcherTable_Free> midpoint =
      ARKodeButcherTable_Alloc(1, 0);
  midpoint->q = 2;
  midpoint->c[0] = midpoint->A[0][0] = 0.5;
  midpoint->b[0] = 1;
  ASSERT_OK(ExtSTS_SetButcherTables(sim.mem, nullptr, midpoint));
  ASSERT_OK(ExtSTS_SetBlockSize(sim.mem, 1));
  ASSERT_OK(ExtSTS_SetFixedStep(sim.mem, 1));
  EXPECT_TRUE(mentions(stderrOf([&] { EXPECT_EQ(sim.evolve(1), ARK_CONV_FAILURE); }), "singular"));
}

TEST(Blocks, WorkUnderABareMRIStep) {
  BareMRIStep bare(blowUpAtPoint5(), Values(40, 1), "EXTSTS_GIRALDO");
  const NonlinearSolver blocks = ExtSTSBlockSolver_Create(Terms::call<&Terms::fi>, nullptr, bare.y,
                                                          2, EXTSTS_LAYOUT_INTERLEAVED, bare.ctx);
  ASSERT_OK(ARK(SetNonlinearSolver)(bare.mri, blocks));
  ASSERT_OK(ARK(SetFixedStep)(bare.mri, 0.0078125));
  ASSERT_OK(bare.evolve(0.5));
  EXPECT_NEAR(bare.values()[0], std::exp(-0.5), 1e-4);
  EXPECT_NEAR(bare.values()[11], 2, 2e-3);

  sunindextype point = 0;
  ASSERT_OK(ExtSTSBlockSolver_GetFailedPoint(blocks, &point));
  EXPECT_EQ(point, -1);
  stderrOf([&] { EXPECT_EQ(bare.evolve(2), ARK_CONV_FAILURE); });
  ASSERT_OK(ExtSTSBlockSolver_GetFailedPoint(blocks, &point));
  EXPECT_EQ(point, 5);
}

}  // namespace
