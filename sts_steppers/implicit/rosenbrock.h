/* A fast step by four linear solves: the W-method ROS34PW2 of J. Rang and L. Angermann, BIT 45
 * (2005) 761. It is of third order whatever stands for the Jacobian, so the factors can be kept
 * while h and J drift, and terms that J leaves out are explicit. */
#ifndef EXTSTS_ROSENBROCK_H
#define EXTSTS_ROSENBROCK_H

#include "sts_steppers/diffusion/stages.h"
#include "sts_steppers/implicit/upkeep.h"

/* Calls of each term in a step, and the vectors that it takes beside the terms' own. */
enum { ROSENBROCK_CALLS = 5, ROSENBROCK_VECTORS = 12 };

typedef struct {
  TermSet in_jacobian;
  N_Vector weights; /* borrowed; may be NULL */
  bool has_error_test, is_aside;
  unsigned* slots_used;

  /* After a step, the caller holds the increments, and these are sums of them. */
  N_Vector increments[4];
  VectorSum curvature; /* h^2 v'' / 8 */
  VectorSum embedded;  /* the distance from the result of second order */
} Rosenbrock;

/* As extstsRunStages. If it returns DECLINED, the step is as it was, for stages to take. */
int extstsRosenbrockStep(Upkeep* upkeep, Workspace* work, StsStep* step, Rosenbrock* method);

#endif
