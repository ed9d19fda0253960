// A stiff Brusselator with advection and diffusion on a ring, with its terms on the device.
#pragma once

#include <arkode_extsts/arkode_extsts.h>

#include <cmath>
#include <vector>

#include "backend.hpp"

namespace ring {

using Real = sunrealtype;

constexpr int kSpecies = 3;
constexpr int kBlockSize = 256;
constexpr Real kDiffusivity = SUN_RCONST(0.01), kSpeed = SUN_RCONST(0.5);
constexpr Real kA = SUN_RCONST(0.6), kB = 2, kEps = SUN_RCONST(0.01);

// The callbacks' user data.
struct Grid {
  int points;
  ExtSTSLayout layout;
  GPU(Stream_t) stream;

  // The index of species k at point p, which may be one step off either end.
  __host__ __device__ int at(int p, int k) const {
    p = (p + points) % points;
    return layout == EXTSTS_LAYOUT_FIELDS ? k * points + p : p * kSpecies + k;
  }
};

// Each term gives its values at one point.
struct Diffusion {
  __host__ __device__ static Real of(Grid g, const Real* y, int p, int k) {
    const Real scale = kDiffusivity * Real(g.points) * Real(g.points);
    return scale * (y[g.at(p - 1, k)] - 2 * y[g.at(p, k)] + y[g.at(p + 1, k)]);
  }
  __host__ __device__ static void apply(Grid g, const Real* y, Real* f, int p) {
    for (int k = 0; k < kSpecies; k++) f[g.at(p, k)] = of(g, y, p, k);
  }
};

struct Advection {
  __host__ __device__ static void apply(Grid g, const Real* y, Real* f, int p) {
    const Real scale = kSpeed * Real(g.points) / 2;
    for (int k = 0; k < kSpecies; k++) {
      f[g.at(p, k)] = scale * (y[g.at(p - 1, k)] - y[g.at(p + 1, k)]);
    }
  }
};

struct Reaction {
  __host__ __device__ static void apply(Grid g, const Real* y, Real* f, int p) {
    const Real u = y[g.at(p, 0)], v = y[g.at(p, 1)], w = y[g.at(p, 2)];
    f[g.at(p, 0)] = kA - (w + 1) * u + u * u * v;
    f[g.at(p, 1)] = w * u - u * u * v;
    f[g.at(p, 2)] = (kB - w) / kEps - w * u;
  }
};

// A whole STS stage, z = a y + b z + c (fD + g), so that fD is never stored.
struct Stage {
  const Real* g;
  Real a, b, c;

  __host__ __device__ void apply(Grid grid, const Real* y, Real* z, int p) const {
    for (int k = 0; k < kSpecies; k++) {
      const int i = grid.at(p, k);
      z[i] = a * y[i] + b * z[i] + c * (Diffusion::of(grid, y, p, k) + g[i]);
    }
  }
};

template <class Term>
__global__ void termKernel(Term term, Grid grid, const Real* y, Real* f) {
  const int p = static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x);
  if (p < grid.points) term.apply(grid, y, f, p);
}

// Queues the term on the vectors' stream. Waiting for it would stall every STS stage.
template <class Term>
int launchTerm(Grid grid, const Real* y, Real* f, Term term = {}) {
  const dim3 blocks((grid.points + kBlockSize - 1) / kBlockSize);
  void* arguments[] = {&term, &grid, &y, &f};
  const auto status = GPU(LaunchKernel)(GPU_KERNEL(termKernel<Term>), blocks, dim3(kBlockSize),
                                        arguments, 0, grid.stream);
  return status == GPU(Success) ? 0 : -1;
}

template <class Term>
int deviceRhs(Real /*t*/, N_Vector y, N_Vector f, void* grid) {
  return launchTerm<Term>(*static_cast<Grid*>(grid), N_VGetDeviceArrayPointer(y),
                          N_VGetDeviceArrayPointer(f));
}

// With this, a stage is one launch in place of two.
inline int deviceStage(Real /*t*/, N_Vector y, N_Vector g, Real a, Real b, Real c, N_Vector z,
                       void* grid) {
  return launchTerm(*static_cast<Grid*>(grid), N_VGetDeviceArrayPointer(y),
                    N_VGetDeviceArrayPointer(z), Stage{N_VGetDeviceArrayPointer(g), a, b, c});
}

inline std::vector<Real> initialValues(Grid grid) {
  const Real steady[kSpecies] = {kA, kB / kA, kB};
  const double two_pi = 2 * std::acos(-1.0);
  std::vector<Real> y(static_cast<size_t>(grid.points) * kSpecies);
  for (int p = 0; p < grid.points; p++) {
    const auto wave = static_cast<Real>(std::sin(two_pi * p / grid.points) / 10);
    for (int k = 0; k < kSpecies; k++) y[grid.at(p, k)] = steady[k] + wave;
  }
  return y;
}

// Between the host and a device vector's array, after all that is queued on the stream.
inline bool copy(Real* to, const Real* from, Grid grid) {
  const size_t bytes = sizeof(Real) * kSpecies * grid.points;
  return GPU(MemcpyAsync)(to, from, bytes, GPU(MemcpyDefault), grid.stream) == GPU(Success) &&
         GPU(StreamSynchronize)(grid.stream) == GPU(Success);
}

// The initial values in a vector that works on grid.stream; NULL on failure.
inline N_Vector newDeviceVector(Grid grid, SUNContext ctx) {
  N_Vector y = GPU_VECTOR(N_VNew)(sunindextype{grid.points} * kSpecies, ctx);
  if (!y) return nullptr;
  GPU_POLICY(ThreadDirect) streaming(kBlockSize, grid.stream);
  GPU_POLICY(BlockReduce) reducing(kBlockSize, 0, grid.stream);
  if (GPU_VECTOR(N_VSetKernelExecPolicy)(y, &streaming, &reducing) == 0 &&
      copy(N_VGetDeviceArrayPointer(y), initialValues(grid).data(), grid)) {
    return y;
  }
  N_VDestroy(y);
  return nullptr;
}

}  // namespace ring
