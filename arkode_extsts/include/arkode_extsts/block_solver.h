/* Newton's method point by point, for an fI that couples only the m species of each grid point. */
#ifndef EXTSTS_BLOCK_SOLVER_H
#define EXTSTS_BLOCK_SOLVER_H

#include <arkode_extsts/lender.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Where species k of point p is among a process's n * m unknowns. */
typedef enum {
  EXTSTS_LAYOUT_INTERLEAVED, /* at p * m + k */
  EXTSTS_LAYOUT_FIELDS       /* at k * n + p; a ManyVector may hold each field in its own part */
} ExtSTSLayout;

/* Sets blocks[(p * m + i) * m + j] to the derivative of fI's species i by species j at local point
 * p. blocks arrives zeroed, and is device memory if y is. fy holds fI(t, y). */
typedef int (*ExtSTSBlockJacFn)(sunrealtype t, N_Vector y, N_Vector fy, sunrealtype* blocks,
                                void* user_data);

/* A nonlinear solver for a bare MRIStep whose implicit term is fi; the integrator makes its own
 * (ExtSTS_SetBlockSize). It needs no linear solver. 1 <= m <= 1000. With jac NULL, m evaluations
 * of fi give all blocks. Both callbacks get MRIStep's user data. Free it with SUNNonlinSolFree. */
EXTSTS_EXPORT SUNNonlinearSolver ExtSTSBlockSolver_Create(ARKRhsFn fi, ExtSTSBlockJacFn jac,
                                                          N_Vector y, int m, ExtSTSLayout layout,
                                                          SUNContext ctx);

/* The same for a vector whose type lends its arrays. lender is copied. */
EXTSTS_EXPORT SUNNonlinearSolver
ExtSTSBlockSolver_CreateWithLender(ARKRhsFn fi, ExtSTSBlockJacFn jac, N_Vector y, int m,
                                   ExtSTSLayout layout, const ExtSTSLender* lender, SUNContext ctx);

/* The local point at which the last solve failed; -1 if it did not, or not on this process. */
EXTSTS_EXPORT int ExtSTSBlockSolver_GetFailedPoint(SUNNonlinearSolver solver, sunindextype* point);

#ifdef __cplusplus
}
#endif

#endif
