// The paper's periodic 2D Brusselator, as in problems/brusselator_2d.h, with its terms on the
// device. The user data of every callback is the Brusselator.
#pragma once

#include <arkode_extsts/arkode_extsts.h>

#include "gpu/backend.hpp"

namespace gpu {

struct Brusselator {
  int n;  // nodes on a side
  GPU(Stream_t) stream;
  double d = 0.1, b = 3;

  static constexpr int kSpecies = 2;
  static constexpr double kEndTime = 5;

  Real diffusionWeight() const { return static_cast<Real>(d * n * n); }

  // The initial values, in a vector that works on the stream. NULL on failure.
  N_Vector newState(SUNContext ctx) const;

  static int diffusion(Real t, N_Vector y, N_Vector f, void* self);
  static int advection(Real t, N_Vector y, N_Vector f, void* self);
  static int reaction(Real t, N_Vector y, N_Vector f, void* self);

  // z = a y + b z + c (fD + g). With it a stage is one launch in place of two, and moves four
  // vectors in place of seven.
  static int stage(Real t, N_Vector y, N_Vector g, Real a, Real b, Real c, N_Vector z, void* self);

  static int reactionBlocks(Real t, N_Vector y, N_Vector f, Real* blocks, void* self);

  // For a solver that does not split: the sum of the terms, and its Jacobian times v.
  static int allTerms(Real t, N_Vector y, N_Vector f, void* self);
  static int jacobianTimes(N_Vector v, N_Vector product, Real t, N_Vector y, N_Vector f, void* self,
                           N_Vector scratch);
};

}  // namespace gpu
