/* The pointwise solver under a user's own MRIStep. */
#ifndef EXTSTS_BARE_SOLVER_H
#define EXTSTS_BARE_SOLVER_H

#include <arkode_extsts/block_solver.h>
#include <stdbool.h>

bool extstsIsBlockSolver(SUNNonlinearSolver solver);

#endif
