/* The pointwise solver under a user's own MRIStep. */
#ifndef EXTSTS_BLOCK_SOLVER_INTERNAL_H
#define EXTSTS_BLOCK_SOLVER_INTERNAL_H

#include <arkode_extsts/block_solver.h>
#include <stdbool.h>

bool extstsIsBlockSolver(SUNNonlinearSolver solver);

#endif
