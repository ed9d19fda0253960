#include "gpu/multigrid.hpp"

#include "gpu/grid.hpp"

namespace gpu {
namespace {

struct Level {
  int n;
  GPU(Stream_t) stream;
  Real c;
  Pair *b, *x, *spare;  // the coarser levels' arrays follow spare

  size_t nodes() const { return static_cast<size_t>(n) * n; }
  Real diagonal() const { return 1 + 4 * c; }
};

// out = own in + around (sum of in's neighbours) + source b
int applyStencil(const Level& level, Real own, Real around, Real source, const Pair* in,
                 Pair* out) {
  const Pair* b = level.b;
  return forEachNode(level.n, level.stream, [=] __device__(Node node) {
    const size_t i = node.at();
    out[i] = own * in[i] + around * node.neighbours(in) + source * b[i];
  });
}

// Two Jacobi sweeps with these weights damp the eigenvalues from lowest to the highest.
Pair chebyshevWeights(const Level& level, Real lowest) {
  const Real highest = 2 * level.diagonal() - 1, middle = (highest + lowest) / 2;
  const Real offset = (highest - middle) * SUN_RCONST(0.7071);
  return {1 / (middle - offset), 1 / (middle + offset)};
}

int smoothFromZero(const Level& level, Pair w) {
  const Real both = w.u * w.v;
  return applyStencil(level, w.u + w.v - both * level.diagonal(), both * level.c, 0, level.b,
                      level.x);
}

int sweep(const Level& level, Real w, const Pair* in, Pair* out) {
  return applyStencil(level, 1 - w * level.diagonal(), w * level.c, w, in, out);
}

// The mean of the residual over each coarse cell.
int restrictResidual(const Level& fine, const Level& coarse) {
  const Real diagonal = fine.diagonal();
  return forEachNode(coarse.n, coarse.stream, [=] __device__(Node node) {
    Pair sum = {0, 0};
    for (int corner = 0; corner < 4; corner++) {
      const Node part = {fine.n, 2 * node.column + corner % 2, 2 * node.row + corner / 2};
      const size_t i = part.at();
      sum = sum + (fine.b[i] - diagonal * fine.x[i] + fine.c * part.neighbours(fine.x));
    }
    coarse.b[node.at()] = SUN_RCONST(0.25) * sum;
  });
}

// Bilinear, between the centres of the cells.
int addCorrection(const Level& coarse, const Level& fine) {
  return forEachNode(fine.n, fine.stream, [=] __device__(Node node) {
    const Node parent = {coarse.n, node.column / 2, node.row / 2};
    const int right = node.column % 2 ? 1 : -1, up = node.row % 2 ? 1 : -1;
    const Pair* x = coarse.x;
    const Pair sum = 9 * x[parent.at()] + 3 * (x[parent.at(right, 0)] + x[parent.at(0, up)]) +
                     x[parent.at(right, up)];
    fine.x[node.at()] = fine.x[node.at()] + SUN_RCONST(0.0625) * sum;
  });
}

// It goes down only until the matrix is so near to I that smoothing solves it.
int vCycle(const Level& level) {
  if (level.n % 2 == 1 || 8 * level.c <= 1)
    return smoothFromZero(level, chebyshevWeights(level, 1));
  Pair* next = level.spare + level.nodes();
  const size_t quarter = level.nodes() / 4;
  const Level coarse = {level.n / 2, level.stream,   level.c / 4,
                        next,        next + quarter, next + 2 * quarter};
  const Pair w = chebyshevWeights(level, 1 + 2 * level.c);
  const bool failed = smoothFromZero(level, w) || restrictResidual(level, coarse) ||
                      vCycle(coarse) || addCorrection(coarse, level) ||
                      sweep(level, w.u, level.x, level.spare) ||
                      sweep(level, w.v, level.spare, level.x);
  return failed ? -1 : 0;
}

}  // namespace

// The finest level has one array here, and each of the others three: two grids in all.
Multigrid::Multigrid(int n, GPU(Stream_t) stream) : n_(n), stream_(stream) {
  if (GPU(Malloc)(&memory_, 2 * sizeof(Pair) * n * n) != GPU(Success)) memory_ = nullptr;
}

Multigrid::~Multigrid() { static_cast<void>(GPU(Free)(memory_)); }

int Multigrid::cycle(Real c, N_Vector r, N_Vector z) const {
  return memory_ ? vCycle({n_, stream_, c, pairsOf(r), pairsOf(z), static_cast<Pair*>(memory_)})
                 : -1;
}

}  // namespace gpu
