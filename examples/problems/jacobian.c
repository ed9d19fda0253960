#include "problems/jacobian.h"

#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_spgmr.h>
#include <sunmatrix/sunmatrix_sparse.h>
#ifdef EXAMPLES_HAVE_KLU
#include <sunlinsol/sunlinsol_klu.h>
#endif

static bool hasTransport(int terms) { return terms & (TERM_DIFFUSION | TERM_ADVECTION); }

/* ---- The band ordering of a periodic line ---- */

static bool isFolded(const Problem* problem, int terms) {
  return problem->periodic && hasTransport(terms);
}

static sunindextype fold(sunindextype point, sunindextype points) {
  return 2 * point < points ? 2 * point : 2 * (points - point) - 1;
}

static void reorder(N_Vector from, N_Vector to, sunindextype species, bool into_fold) {
  const sunrealtype* source = N_VGetArrayPointer(from);
  sunrealtype* target = N_VGetArrayPointer(to);
  const sunindextype points = N_VGetLength(from) / species;
  for (sunindextype k = 0; k < species; ++k) {
    for (sunindextype p = 0; p < points; ++p) {
      const sunindextype plain = p * species + k, folded = fold(p, points) * species + k;
      target[into_fold ? folded : plain] = source[into_fold ? plain : folded];
    }
  }
}

/* It overwrites b, which ARKODE and CVODE do next anyway. */
static int solveFolded(SUNLinearSolver solver, SUNMatrix matrix, N_Vector x, N_Vector b,
                       sunrealtype tolerance) {
  const sunindextype species = SM_LBAND_B(matrix) / 2;
  reorder(b, x, species, true);
  const int flag = SUNLinSolSolve_Band(solver, matrix, b, x, tolerance);
  reorder(b, x, species, false);
  return flag;
}

/* ---- Solvers ---- */

static LinearSolver bandSolver(const Problem* problem, int terms, N_Vector y, SUNContext ctx) {
  LinearSolver linear = {NULL, NULL};
  if (hasTransport(terms) && problem->dimensions > 1) return linear;
  sunindextype width = hasTransport(terms) ? problem->species : problem->species - 1;
  if (isFolded(problem, terms)) width *= 2;
  linear.matrix = SUNBandMatrix(problemLength(problem), width, width, ctx);
  if (linear.matrix) linear.solver = SUNLinSol_Band(y, linear.matrix, ctx);
  if (linear.solver && isFolded(problem, terms)) linear.solver->ops->solve = solveFolded;
  return linear;
}

static LinearSolver kluSolver(const Problem* problem, int terms, N_Vector y, SUNContext ctx) {
  LinearSolver linear = {NULL, NULL};
#ifdef EXAMPLES_HAVE_KLU
  const sunindextype length = problemLength(problem);
  const int per_row = problem->species + (hasTransport(terms) ? 2 * problem->dimensions : 0);
  linear.matrix = SUNSparseMatrix(length, length, length * per_row, CSR_MAT, ctx);
  if (linear.matrix) linear.solver = SUNLinSol_KLU(y, linear.matrix, ctx);
  /* AMD: the pattern is symmetric, and SUNDIALS' default, COLAMD, fills in more. */
  if (linear.solver) SUNLinSol_KLUSetOrdering(linear.solver, 0);
#else
  (void)problem, (void)terms, (void)y, (void)ctx;
#endif
  return linear;
}

LinearSolver linearSolverCreate(const Problem* problem, SolverKind kind, int terms, N_Vector y,
                                SUNContext ctx) {
  if (kind == SOLVER_BAND) return bandSolver(problem, terms, y, ctx);
  if (kind == SOLVER_KLU) return kluSolver(problem, terms, y, ctx);
  LinearSolver linear = {NULL, NULL};
  if (kind == SOLVER_GMRES) {
    const int dimension = hasTransport(terms) ? 20 : 5;
    linear.solver = SUNLinSol_SPGMR(y, SUN_PREC_NONE, dimension, ctx);
  } else {
    linear.matrix = SUNDenseMatrix(problemLength(problem), problemLength(problem), ctx);
    if (linear.matrix) linear.solver = SUNLinSol_Dense(y, linear.matrix, ctx);
  }
  return linear;
}

void linearSolverFree(LinearSolver* linear) {
  if (linear->solver) SUNLinSolFree(linear->solver);
  if (linear->matrix) SUNMatDestroy(linear->matrix);
  *linear = (LinearSolver){NULL, NULL};
}

/* ---- Assembly ---- */

typedef struct {
  SUNMatrix matrix;
  SUNMatrix_ID id;
  sunindextype entries;
} Assembly;

/* Rows come in order. */
static inline void put(Assembly* to, sunindextype row, sunindextype column, sunrealtype value) {
  if (to->id == SUNMATRIX_BAND) {
    SM_ELEMENT_B(to->matrix, row, column) = value;
  } else if (to->id == SUNMATRIX_DENSE) {
    SM_ELEMENT_D(to->matrix, row, column) = value;
  } else {
    SM_INDEXVALS_S(to->matrix)[to->entries] = column;
    SM_DATA_S(to->matrix)[to->entries] = value;
    SM_INDEXPTRS_S(to->matrix)[row + 1] = ++to->entries;
  }
}

static int assemble(const Problem* problem, int terms, sunrealtype t, N_Vector y,
                    SUNMatrix matrix) {
  Assembly to = {matrix, SUNMatGetID(matrix), 0};
  const bool folded = to.id == SUNMATRIX_BAND && isFolded(problem, terms);
  const sunrealtype* state = N_VGetArrayPointer(y);
  const sunindextype points = problem->points;
  const int m = problem->species;
  if (to.id == SUNMATRIX_SPARSE) SM_INDEXPTRS_S(matrix)[0] = 0;
  for (sunindextype p = 0; p < points; ++p) {
    PointJacobian at;
    problemLinearise(problem, terms, t, state, p, &at);
    const sunindextype first = m * (folded ? fold(p, points) : p);
    for (int i = 0; i < m; ++i) {
      for (int j = 0; j < m; ++j) put(&to, first + i, first + j, at.block[i * m + j]);
      for (int n = 0; n < at.neighbours; ++n) {
        if (at.neighbour[n] == NO_NEIGHBOUR) continue;
        const sunindextype other = folded ? fold(at.neighbour[n], points) : at.neighbour[n];
        put(&to, first + i, m * other + i, at.weight[n][i]);
      }
    }
  }
  return 0;
}

int problemImplicitJacobian(sunrealtype t, N_Vector y, N_Vector fy, SUNMatrix jacobian,
                            void* problem, N_Vector temp1, N_Vector temp2, N_Vector temp3) {
  (void)fy, (void)temp1, (void)temp2, (void)temp3;
  return assemble(problem, ((Problem*)problem)->implicit_terms, t, y, jacobian);
}

int problemStiffJacobian(sunrealtype t, N_Vector y, N_Vector fy, SUNMatrix jacobian, void* problem,
                         N_Vector temp1, N_Vector temp2, N_Vector temp3) {
  Problem joined = *(Problem*)problem;
  joined.implicit_terms |= joined.diffusion_terms;
  return problemImplicitJacobian(t, y, fy, jacobian, &joined, temp1, temp2, temp3);
}

int problemFullJacobian(sunrealtype t, N_Vector y, N_Vector fy, SUNMatrix jacobian, void* problem,
                        N_Vector temp1, N_Vector temp2, N_Vector temp3) {
  Problem joined = *(Problem*)problem;
  joined.implicit_terms |= joined.explicit_terms;
  return problemStiffJacobian(t, y, fy, jacobian, &joined, temp1, temp2, temp3);
}

int problemBlockJacobian(sunrealtype t, N_Vector y, N_Vector fy, sunrealtype* blocks,
                         void* problem) {
  (void)fy;
  const Problem* split = problem;
  const sunrealtype* state = N_VGetArrayPointer(y);
  for (sunindextype p = 0; p < split->points; ++p) {
    PointJacobian at;
    problemLinearise(split, split->implicit_terms, t, state, p, &at);
    for (int i = 0; i < split->species * split->species; ++i) *blocks++ = at.block[i];
  }
  return 0;
}
