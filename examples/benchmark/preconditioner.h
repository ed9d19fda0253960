/* Approximate inverses of I - gamma J for CVODE and ARKStep, where J is the Jacobian of some terms.
 * Block Jacobi alone inverts J's diagonal blocks. Multigrid alone takes the diffusion. Together
 * they invert (I - gamma J_reaction) (I - gamma J_diffusion). */
#ifndef BENCHMARK_PRECONDITIONER_H
#define BENCHMARK_PRECONDITIONER_H

#include "benchmark/solvers.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct Preconditioner Preconditioner;

/* problem is borrowed. NULL on failure. */
Preconditioner* preconditionerCreate(const Problem* problem, int terms, MultigridKind multigrid,
                                     bool block_jacobi);
void preconditionerFree(Preconditioner* preconditioner);

/* Both return a callback's flag. */
int preconditionerSetUp(const Preconditioner* self, sunrealtype t, N_Vector y, sunrealtype gamma);
int preconditionerSolve(const Preconditioner* self, N_Vector r, N_Vector z, sunrealtype gamma);

#ifdef __cplusplus
}
#endif

#endif
