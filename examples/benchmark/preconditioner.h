/* Approximate inverses of I - gamma J for CVODE and ARKStep, where J is the Jacobian of some terms.
 * Block Jacobi alone inverts J's diagonal blocks. Multigrid alone takes the diffusion. Together
 * they invert (I - gamma J_reaction) (I - gamma J_diffusion). */
#ifndef BENCHMARK_PRECONDITIONER_H
#define BENCHMARK_PRECONDITIONER_H

#include "benchmark/job.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct Preconditioner Preconditioner;

/* problem is borrowed. NULL on failure. */
Preconditioner* preconditionerCreate(const Problem* problem, int terms, MultigridKind multigrid,
                                     bool block_jacobi);
void preconditionerFree(Preconditioner* preconditioner);

/* The callbacks, for the preconditioner of the Job that is their user data. */
int preconditionerSetUp(sunrealtype t, N_Vector y, N_Vector fy, sunbooleantype may_reuse,
                        sunbooleantype* is_current, sunrealtype gamma, void* job);
int preconditionerSolve(sunrealtype t, N_Vector y, N_Vector fy, N_Vector r, N_Vector z,
                        sunrealtype gamma, sunrealtype tolerance, int side, void* job);

#ifdef __cplusplus
}
#endif

#endif
