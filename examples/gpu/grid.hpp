// Kernels with a thread for each node of a periodic square grid of two species.
#pragma once

#include "gpu/backend.hpp"

namespace gpu {

// Aligned, so that both species come in one load.
struct alignas(2 * sizeof(Real)) Pair {
  Real u, v;
};

__device__ inline Pair operator+(Pair a, Pair b) { return {a.u + b.u, a.v + b.v}; }
__device__ inline Pair operator-(Pair a, Pair b) { return {a.u - b.u, a.v - b.v}; }
__device__ inline Pair operator*(Pair a, Pair b) { return {a.u * b.u, a.v * b.v}; }
__device__ inline Pair operator*(Real c, Pair a) { return {c * a.u, c * a.v}; }

inline Pair* pairsOf(N_Vector v) { return reinterpret_cast<Pair*>(N_VGetDeviceArrayPointer(v)); }

struct Node {
  int n, column, row;

  // The index of this node, or of one next to it.
  __device__ size_t at(int right = 0, int up = 0) const {
    return static_cast<size_t>(wrap(row + up)) * n + wrap(column + right);
  }
  __device__ Pair neighbours(const Pair* y) const {
    return (y[at(-1, 0)] + y[at(1, 0)]) + (y[at(0, -1)] + y[at(0, 1)]);
  }
  __device__ Pair laplacian(const Pair* y) const { return neighbours(y) - 4 * y[at()]; }

 private:
  __device__ int wrap(int i) const { return i < 0 ? n - 1 : i < n ? i : 0; }
};

template <class Body>
__global__ void nodeKernel(int n, Body body) {
  const Node node = {n, static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x),
                     static_cast<int>(blockIdx.y * blockDim.y + threadIdx.y)};
  if (node.column < n && node.row < n) body(node);
}

// Queues body(node) for each node, and returns a callback's flag. A wait would stall every stage.
template <class Body>
int forEachNode(int n, GPU(Stream_t) stream, Body body) {
  const dim3 block(32, 8);
  const dim3 grid((n + block.x - 1) / block.x, (n + block.y - 1) / block.y);
  void* arguments[] = {&n, &body};
  const void* kernel = reinterpret_cast<const void*>(nodeKernel<Body>);
  return GPU(LaunchKernel)(kernel, grid, block, arguments, 0, stream) == GPU(Success) ? 0 : -1;
}

}  // namespace gpu
