#include "gpu/brusselator.hpp"

#include <cmath>
#include <vector>

#include "gpu/grid.hpp"

namespace gpu {
namespace {

struct Coefficients {
  Real weight, b;
  Pair along_x, along_y;  // each species' velocity / (2 dx)

  __device__ Pair diffusion(Node node, const Pair* y) const { return weight * node.laplacian(y); }
  __device__ Pair advection(Node node, const Pair* y) const {
    return along_x * (y[node.at(1, 0)] - y[node.at(-1, 0)]) +
           along_y * (y[node.at(0, 1)] - y[node.at(0, -1)]);
  }
  __device__ Pair reaction(Pair y) const {
    const Real to_u = y.u * y.u * y.v - b * y.u;
    return {1 - y.u + to_u, -to_u};
  }
  // The reaction's Jacobian at y times x.
  __device__ Pair reactionTimes(Pair y, Pair x) const {
    const Real to_u = (2 * y.u * y.v - b) * x.u + y.u * y.u * x.v;
    return {to_u - x.u, -to_u};
  }
};

// Queues body(node, coefficients).
template <class Body>
int launch(void* self, Body body) {
  const Brusselator& model = *static_cast<Brusselator*>(self);
  const Real half = static_cast<Real>(model.n) / 2;
  const Coefficients k = {model.diffusionWeight(),
                          static_cast<Real>(model.b),
                          {SUN_RCONST(-0.5) * half, SUN_RCONST(0.4) * half},
                          {half, SUN_RCONST(0.7) * half}};
  return forEachNode(model.n, model.stream, [=] __device__(Node node) { body(node, k); });
}

}  // namespace

N_Vector Brusselator::newState(SUNContext ctx) const {
  N_Vector state = newVector(sunindextype{kSpecies} * n * n, stream, ctx);
  if (!state) return nullptr;
  std::vector<double> hump(n);
  for (int i = 0; i < n; i++) hump[i] = std::pow(1.0 * i * (n - i) / n / n, 1.5);
  Real* y = N_VGetArrayPointer(state);
  for (int row = 0; row < n; row++) {
    for (int column = 0; column < n; column++) {
      *y++ = static_cast<Real>(22 * hump[row]);
      *y++ = static_cast<Real>(27 * hump[column]);
    }
  }
  GPU_VECTOR(N_VCopyToDevice)(state);
  return state;
}

int Brusselator::diffusion(Real /*t*/, N_Vector state, N_Vector slope, void* self) {
  Pair *y = pairsOf(state), *f = pairsOf(slope);
  return launch(self,
                [=] __device__(Node node, Coefficients k) { f[node.at()] = k.diffusion(node, y); });
}

int Brusselator::advection(Real /*t*/, N_Vector state, N_Vector slope, void* self) {
  Pair *y = pairsOf(state), *f = pairsOf(slope);
  return launch(self,
                [=] __device__(Node node, Coefficients k) { f[node.at()] = k.advection(node, y); });
}

int Brusselator::reaction(Real /*t*/, N_Vector state, N_Vector slope, void* self) {
  Pair *y = pairsOf(state), *f = pairsOf(slope);
  return launch(
      self, [=] __device__(Node node, Coefficients k) { f[node.at()] = k.reaction(y[node.at()]); });
}

int Brusselator::stage(Real /*t*/, N_Vector state, N_Vector forcing, Real a, Real b, Real c,
                       N_Vector result, void* self) {
  Pair *y = pairsOf(state), *g = pairsOf(forcing), *z = pairsOf(result);
  return launch(self, [=] __device__(Node node, Coefficients k) {
    const size_t i = node.at();
    z[i] = a * y[i] + b * z[i] + c * (k.diffusion(node, y) + g[i]);
  });
}

int Brusselator::reactionBlocks(Real /*t*/, N_Vector state, N_Vector /*f*/, Real* blocks,
                                void* self) {
  Pair *y = pairsOf(state), *rows = reinterpret_cast<Pair*>(blocks);
  return launch(self, [=] __device__(Node node, Coefficients k) {
    const size_t i = node.at();
    const Pair by_u = k.reactionTimes(y[i], {1, 0}), by_v = k.reactionTimes(y[i], {0, 1});
    rows[2 * i] = {by_u.u, by_v.u};
    rows[2 * i + 1] = {by_u.v, by_v.v};
  });
}

int Brusselator::allTerms(Real /*t*/, N_Vector state, N_Vector slope, void* self) {
  Pair *y = pairsOf(state), *f = pairsOf(slope);
  return launch(self, [=] __device__(Node node, Coefficients k) {
    f[node.at()] = k.diffusion(node, y) + k.advection(node, y) + k.reaction(y[node.at()]);
  });
}

int Brusselator::jacobianTimes(N_Vector v, N_Vector product, Real /*t*/, N_Vector state,
                               N_Vector /*f*/, void* self, N_Vector /*scratch*/) {
  Pair *x = pairsOf(v), *y = pairsOf(state), *out = pairsOf(product);
  return launch(self, [=] __device__(Node node, Coefficients k) {
    const size_t i = node.at();
    out[i] = k.diffusion(node, x) + k.advection(node, x) + k.reactionTimes(y[i], x[i]);
  });
}

}  // namespace gpu
