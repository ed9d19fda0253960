/* Exact Jacobians of a Problem on one process, and linear solvers to go with them. */
#ifndef EXAMPLES_JACOBIAN_H
#define EXAMPLES_JACOBIAN_H

#include "problems/problem.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { SOLVER_BAND, SOLVER_DENSE, SOLVER_KLU, SOLVER_GMRES } SolverKind;

typedef struct {
  SUNLinearSolver solver; /* NULL if this kind is not available for the problem */
  SUNMatrix matrix;       /* NULL for GMRES */
} LinearSolver;

/* For the Jacobian of these terms. KLU needs a SUNDIALS built with it. A band matrix holds
 * transport only in 1D; there a periodic grid is renumbered 0, n - 1, 1, n - 2, ... inside the
 * matrix and the solver, which brings the corner entries into the band. */
LinearSolver linearSolverCreate(const Problem* problem, SolverKind kind, int terms, N_Vector y,
                                SUNContext ctx);
void linearSolverFree(LinearSolver* linear);

/* The Jacobians of fI, fD + fI and fD + fE + fI, for a matrix from linearSolverCreate. */
int problemImplicitJacobian(sunrealtype t, N_Vector y, N_Vector fy, SUNMatrix jacobian,
                            void* problem, N_Vector temp1, N_Vector temp2, N_Vector temp3);
int problemStiffJacobian(sunrealtype t, N_Vector y, N_Vector fy, SUNMatrix jacobian, void* problem,
                         N_Vector temp1, N_Vector temp2, N_Vector temp3);
int problemFullJacobian(sunrealtype t, N_Vector y, N_Vector fy, SUNMatrix jacobian, void* problem,
                        N_Vector temp1, N_Vector temp2, N_Vector temp3);

/* fI's Jacobian as an ExtSTSBlockJacFn. */
int problemBlockJacobian(sunrealtype t, N_Vector y, N_Vector fy, sunrealtype* blocks,
                         void* problem);

#ifdef __cplusplus
}
#endif

#endif
