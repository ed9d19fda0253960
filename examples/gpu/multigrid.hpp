// The V(2, 2)-cycle of benchmark/multigrid_geometric.c on the device, for both species at once. The
// grid is periodic, and is halved for as long as its side is even.
#pragma once

#include "gpu/backend.hpp"

namespace gpu {

class Multigrid {
 public:
  Multigrid(int n, GPU(Stream_t) stream);
  ~Multigrid();
  Multigrid(const Multigrid&) = delete;
  Multigrid& operator=(const Multigrid&) = delete;

  // Queues one cycle on (1 + 4 c) z - c (sum of z's neighbours) = r. Returns a callback's flag.
  int cycle(Real c, N_Vector r, N_Vector z) const;

 private:
  int n_;
  GPU(Stream_t) stream_;
  void* memory_ = nullptr;
};

}  // namespace gpu
