// The GPU example's problem, integrated on the device or on a serial vector.
#pragma once

#include "examples/gpu/ring.hpp"
#include "test/support/fixtures.hpp"

namespace ring {

// Fills the blocks of the reaction's Jacobian at one point.
struct ReactionBlocks {
  __host__ __device__ static void apply(Grid g, const Real* y, Real* blocks, int p) {
    const Real u = y[g.at(p, 0)], v = y[g.at(p, 1)], w = y[g.at(p, 2)];
    Real* j = blocks + static_cast<size_t>(p) * kSpecies * kSpecies;
    j[0] = 2 * u * v - w - 1, j[1] = u * u, j[2] = -u;
    j[3] = w - 2 * u * v, j[4] = -u * u, j[5] = u;
    j[6] = -w, j[8] = -1 / kEps - u;  // j[7] is left at the zero that it arrives with
  }
};

template <class Term>
int applyAnywhere(N_Vector y, Real* output, void* data) {
  const Grid grid = *static_cast<Grid*>(data);
  if (grid.stream) return launchTerm<Term>(grid, N_VGetDeviceArrayPointer(y), output);
  for (int p = 0; p < grid.points; p++) Term::apply(grid, N_VGetArrayPointer(y), output, p);
  return 0;
}

template <class Term>
int rhs(Real t, N_Vector y, N_Vector f, void* grid) {
  if (static_cast<Grid*>(grid)->stream) return deviceRhs<Term>(t, y, f, grid);
  return applyAnywhere<Term>(y, N_VGetArrayPointer(f), grid);
}

inline int blockJacobian(Real /*t*/, N_Vector y, N_Vector /*fy*/, Real* blocks, void* grid) {
  return applyAnywhere<ReactionBlocks>(y, blocks, grid);
}

enum class Place { kHost, kDevice };

struct Run {
  static constexpr int kPoints = 301;  // more than a block of threads, and no whole tiles

  support::Context ctx;
  Grid grid;
  support::Owned<GPU(Stream_t), GPU(StreamDestroy)> stream;
  support::Vector y;
  support::Integrator mem;
  ExtSTSStepper stepper = nullptr;
  Real t = 0;

  explicit Run(Place place, ExtSTSLayout layout = EXTSTS_LAYOUT_FIELDS)
      : grid{kPoints, layout, nullptr} {
    if (place == Place::kDevice) {
      EXPECT_EQ(GPU(StreamCreate)(&grid.stream), GPU(Success));
      stream = grid.stream;
      y = newDeviceVector(grid, ctx);
    } else {
      y = support::serial(initialValues(grid), ctx);
    }
    mem = ExtSTS_Create(rhs<Diffusion>, rhs<Advection>, rhs<Reaction>, 0, y, ctx);
    EXPECT_OK(ExtSTS_SetUserData(mem, &grid));
    EXPECT_OK(ExtSTS_SetBlockLayout(mem, layout));
    EXPECT_OK(ExtSTS_SetBlockSize(mem, kSpecies));
    EXPECT_OK(ExtSTS_GetStepper(mem, &stepper));
  }

  int evolve(Real tout, int task = ARK_NORMAL) { return ExtSTS_Evolve(mem, tout, y, &t, task); }

  support::Values values() const {
    if (!grid.stream) return support::valuesOf(y);
    support::Values on_host(N_VGetLength(y));
    EXPECT_TRUE(copy(on_host.data(), N_VGetDeviceArrayPointer(y), grid));
    return on_host;
  }
};

}  // namespace ring
