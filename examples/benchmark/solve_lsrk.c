/* The two solvers on LSRKStep: RKC on the unsplit problem, and SUNDIALS' own ExtSTS. */
#include "benchmark/job.h"

const bool have_lsrk = EXTSTS_SUNDIALS_AT_LEAST(7, 2);
const bool have_built_in = EXTSTS_SUNDIALS_AT_LEAST(7, 9);

#ifdef BENCHMARK_HAS_ESTIMATOR
#include <sundomeigest/sundomeigest_power.h>
const bool have_estimator = true;
#else
const bool have_estimator = false;
#endif

#if EXTSTS_SUNDIALS_AT_LEAST(7, 2)
#include <arkode/arkode_lsrkstep.h>
#include <string.h>
#include <tgmath.h>

/* How far left Gershgorin's discs of one point reach, by its block's rows or by its columns. */
static sunrealtype discReach(const PointJacobian* at, int m) {
  sunrealtype by_rows = 0, by_columns = 0;
  for (int i = 0; i < m; ++i) {
    sunrealtype row = -at->block[i * m + i];
    for (int n = 0; n < at->neighbours; ++n) row += fabs(at->weight[n][i]);
    sunrealtype column = row;
    for (int j = 0; j < m; ++j) {
      if (j != i) row += fabs(at->block[i * m + j]), column += fabs(at->block[j * m + i]);
    }
    by_rows = row > by_rows ? row : by_rows;
    by_columns = column > by_columns ? column : by_columns;
  }
  return by_rows < by_columns ? by_rows : by_columns;
}

/* A constant Laplacian's radius is known, so then only the reaction needs a look. */
static int boundRadius(sunrealtype t, N_Vector y, N_Vector fn, sunrealtype* real,
                       sunrealtype* imaginary, void* user_data, N_Vector temp1, N_Vector temp2,
                       N_Vector temp3) {
  (void)fn, (void)temp1, (void)temp2, (void)temp3;
  const Problem* problem = user_data;
  const sunrealtype known = fmax(problem->radius, problem->diffusion_radius);
  const int terms = problem->diffusion_terms & (known > 0 ? TERM_REACTION : ~0);
  const sunrealtype* state = N_VGetArrayPointer(y);
  sunrealtype rest = 0;
  for (sunindextype p = 0; terms && p < problem->points; ++p) {
    PointJacobian at;
    problemLinearise(problem, terms, t, state, p, &at);
    const sunrealtype reach = discReach(&at, problem->species);
    if (reach > rest) rest = reach;
  }
  *real = -(known + rest);
  *imaginary = 0;
  return 0;
}

/* Runs mem, whose STS steps are those of sts. */
static bool evolveWithRadius(void* mem, void* sts, Job* job) {
  if (LSRKStepSetMaxNumStages(sts, 10000)) return false;
  const bool implicit = job->problem.fi;
#ifdef BENCHMARK_HAS_ESTIMATOR
  if (job->solver.estimate) {
    N_Vector start = N_VClone(job->y);
    for (sunindextype i = 0; start && i < N_VGetLength(start); ++i) {
      N_VGetArrayPointer(start)[i] = (sunrealtype)sin((double)i * (double)i + 1);
    }
    SUNDomEigEstimator power =
        start ? SUNDomEigEstimator_Power(start, 50, SUN_RCONST(0.01), job->ctx) : NULL;
    /* The usual margin for a power iteration, which approaches the radius from below. */
    const bool ok = power && LSRKStepSetDomEigEstimator(sts, power) == 0 &&
                    LSRKStepSetNumDomEigEstInitPreprocessIters(sts, 20) == 0 &&
                    LSRKStepSetDomEigSafetyFactor(sts, SUN_RCONST(1.2)) == 0 &&
                    evolveArkode(mem, job, implicit);
    if (power) SUNDomEigEstimator_Destroy(&power);
    N_VDestroy(start);
    return ok;
  }
#endif
  return LSRKStepSetDomEigFn(sts, boundRadius) == 0 &&
         (job->problem.radius == 0 || LSRKStepSetDomEigFrequency(sts, 0) == 0) &&
         evolveArkode(mem, job, implicit);
}

bool solveRkc(Job* job) {
  void* sts = LSRKStepCreateSTS(problemFullRhs, 0, job->y, job->ctx);
  const bool ok = configureArkode(sts, job, (LinearSolver){NULL, NULL}, NULL) &&
                  LSRKStepSetSTSMethod(sts, ARKODE_LSRK_RKC_2) == 0 &&
                  evolveWithRadius(sts, sts, job);
  ARKodeFree(&sts);
  return ok;
}

#else

bool solveRkc(Job* job) {
  (void)job;
  return false;
}

#endif

#if EXTSTS_SUNDIALS_AT_LEAST(7, 9)

bool solveBuiltIn(Job* job) {
  const Problem* problem = &job->problem;
  const Choices* choices = &job->solver.choices;
  const bool chebyshev = strcmp(choices->method, "RKC2") == 0;
  if (!chebyshev && strcmp(choices->method, "RKL2") != 0) return false;
  LinearSolver linear = {NULL, NULL};
  if (problem->fi) linear = jobLinearSolver(job, TERM_REACTION);
  /* SUNDIALS has no implicit half of Giraldo's table, so all three forms come from us. */
  MRIStepCoupling table = ExtSTSCoupling_LoadByName(choices->table, couplingTypeOf(problem));
  void* mri = MRIStepCreateExtSTS(problem->fd, problem->fe, problem->fi, 0, job->y, job->ctx);
  void* sts = NULL;
  const bool ok =
      configureArkode(mri, job, linear, problemImplicitJacobian) &&
      MRIStepSetCoupling(mri, table) == 0 && MRIStepGetSTS(mri, &sts) == 0 &&
      LSRKStepSetSTSMethod(sts, chebyshev ? ARKODE_LSRK_RKC_2 : ARKODE_LSRK_RKL_2) == 0 &&
      evolveWithRadius(mri, sts, job);
  ARKodeFree(&mri);
  MRIStepCoupling_Free(table);
  linearSolverFree(&linear);
  return ok;
}

#else

bool solveBuiltIn(Job* job) {
  (void)job;
  return false;
}

#endif
