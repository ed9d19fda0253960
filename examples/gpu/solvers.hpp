// The benchmark's solvers. Each takes y from the time 0 to end_time, and is timed from its creation
// until the answer is there.
#pragma once

#include "benchmark/run.h"
#include "gpu/brusselator.hpp"

namespace gpu {

struct Task {
  Brusselator model;
  Real end_time, rtol;
  N_Vector y;
};

// The defaults. Of the counts it gives the steps and the calls of fD.
Result solveWithPlainCallback(Task task);
Result solveWithStageCallback(Task task);
Result solveOnGrid(Task task);

// BDF with fused vector operations and GMRES, which has the exact product with the Jacobian, and a
// V-cycle on the diffusion as its preconditioner. It gives the steps and GMRES's iterations.
Result solveWithCvode(Task task);

}  // namespace gpu
