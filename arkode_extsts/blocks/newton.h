/* What the integrator needs of the block solver beyond its public interface. */
#ifndef EXTSTS_NEWTON_H
#define EXTSTS_NEWTON_H

#include <arkode_extsts/block_solver.h>
#include <stdbool.h>

/* For a y that passed extstsCheckPoints. It prints nothing. NULL if memory runs out. */
SUNNonlinearSolver extstsBlockSolverCreate(ARKRhsFn fi, ExtSTSBlockJacFn jac, N_Vector y, int m,
                                           ExtSTSLayout layout, SUNContext ctx);

bool extstsIsBlockSolver(SUNNonlinearSolver solver);

/* How often the blocks were renewed. */
long extstsBlockSolverSetups(SUNNonlinearSolver solver);

#endif
