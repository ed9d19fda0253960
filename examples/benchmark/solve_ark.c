/* The solvers on ARKStep: ImEx methods, and Strang splitting. */
#include <arkode/arkode_arkstep.h>
#include <math.h>

#include "benchmark/job.h"
#include "problems/releases.h"

static bool configureNewton(void* mem, LinearSolver linear, ARKLsJacFn jacobian) {
  return ARK_FN(ARKStep, SetLinearSolver)(mem, linear.solver, linear.matrix) == 0 &&
         (!linear.matrix || ARK_FN(ARKStep, SetJacFn)(mem, jacobian) == 0) &&
         ARK_FN(ARKStep, SetDeduceImplicitRhs)(mem, SUNTRUE) == 0 &&
         ARK_FN(ARKStep, SetMaxNonlinIters)(mem, 10) == 0 &&
         ARK_FN(ARKStep, SetNonlinConvCoef)(mem, SUN_RCONST(0.01)) == 0;
}

bool configureArkode(void* mem, Job* job, LinearSolver linear, ARKLsJacFn jacobian) {
  const Choices* choices = &job->solver.choices;
  return mem && ARK_FN(ARKStep, SetUserData)(mem, &job->problem) == 0 &&
         ARK_FN(ARKStep, SStolerances)(mem, chosenRtol(choices), chosenAtol(choices)) == 0 &&
         (choices->step == 0 ||
          ARK_FN(ARKStep, SetFixedStep)(mem, (sunrealtype)choices->step) == 0) &&
         ARK_FN(ARKStep, SetMaxNumSteps)(mem, -1) == 0 &&
         (!linear.solver || configureNewton(mem, linear, jacobian)) &&
         (!job->preconditioner ||
          ARK_FN(ARKStep, SetPreconditioner)(mem, jobSetUpPreconditioner, jobPrecondition) == 0);
}

bool evolveArkode(void* mem, Job* job, bool implicit) {
  bool ok = true;
  sunrealtype t = 0;
  for (int leg = 0; ok && leg < problemLegs(&job->problem); ++leg) {
    const sunrealtype end = problemBeginLeg(&job->problem, leg);
    ok = (leg == 0 || ARK_FN(ARKStep, Reset)(mem, t, job->y) == 0) &&
         ARK_FN(ARKStep, SetStopTime)(mem, end) == 0 &&
         ARK_FN(ARKStep, Evolve)(mem, end, job->y, &t, ARK_NORMAL) >= 0;
  }
  ARK_FN(ARKStep, GetNumSteps)(mem, &job->counts.steps);
  ARK_FN(ARKStep, GetNumErrTestFails)(mem, &job->counts.rejections);
  if (implicit) {
    ARK_FN(ARKStep, GetNumStepSolveFails)(mem, &job->counts.solve_failures);
    ARK_FN(ARKStep, GetNumLinIters)(mem, &job->counts.iterations);
  }
  return ok;
}

/* ARKODE has this pair only in later releases, and under changing names. */
static bool useGiraldo(void* ark, bool has_explicit, bool has_implicit) {
  const sunrealtype root2 = (sunrealtype)sqrtl(2), gamma = (2 - root2) / 2, delta = root2 / 4;
  sunrealtype c[] = {0, 2 * gamma, 1};
  sunrealtype b[] = {delta, delta, gamma};
  sunrealtype d[] = {(4 - root2) / 8, (4 - root2) / 8, delta};
  sunrealtype erk[] = {0, 0, 0, 2 * gamma, 0, 0, (3 - 2 * root2) / 6, (3 + 2 * root2) / 6, 0};
  sunrealtype dirk[] = {0, 0, 0, gamma, gamma, 0, delta, delta, gamma};
  ARKodeButcherTable explicit_table = ARKodeButcherTable_Create(3, 2, 1, c, erk, b, d);
  ARKodeButcherTable implicit_table = ARKodeButcherTable_Create(3, 2, 1, c, dirk, b, d);
  const int flag = ARKStepSetTables(ark, 2, 1, has_implicit ? implicit_table : NULL,
                                    has_explicit ? explicit_table : NULL);
  ARKodeButcherTable_Free(explicit_table);
  ARKodeButcherTable_Free(implicit_table);
  return flag == 0;
}

/* ARKStep's own tables do best with its own, looser test of Newton's method. */
static bool chooseMethod(void* ark, const Job* job) {
  if (job->solver.order == 0) return useGiraldo(ark, job->problem.fe, true);
  return ARK_FN(ARKStep, SetOrder)(ark, job->solver.order) == 0 &&
         ARK_FN(ARKStep, SetNonlinConvCoef)(ark, SUN_RCONST(0.1)) == 0 &&
         ARK_FN(ARKStep, SetPredictorMethod)(ark, job->solver.predict ? 1 : 0) == 0;
}

bool solveArk(Job* job) {
  const Problem* problem = &job->problem;
  const int stiff_terms = problem->diffusion_terms | problem->implicit_terms;
  const bool is_linear = stiff_terms == TERM_DIFFUSION && !problem->frozen_coefficients;
  LinearSolver linear = jobLinearSolver(job, stiff_terms);
  void* ark = ARKStepCreate(problem->fe, problemStiffRhs, 0, job->y, job->ctx);
  const bool ok =
      linear.solver && configureArkode(ark, job, linear, problemStiffJacobian) &&
      chooseMethod(ark, job) &&
      /* A linear term needs one solve a stage; a steady step keeps its factors. */
      (!is_linear || ARK_FN(ARKStep, SetLinear)(ark, 0) == 0) &&
      (!linear.matrix || ARK_FN(ARKStep, SetFixedStepBounds)(ark, 1, SUN_RCONST(1.5)) == 0) &&
      evolveArkode(ark, job, true);
  ARK_FN(ARKStep, Free)(&ark);
  linearSolverFree(&linear);
  return ok;
}

/* ---- Strang. SUNDIALS has no STS method before 7.2, so here is RKL2 on its vector operations,
 * from Meyer, Balsara and Aslam (2014). ---- */

enum { LEGENDRE_VECTORS = 5 };

static double legendreB(int j) { return j < 2 ? 1.0 / 3 : (j * j + j - 2.0) / (2.0 * j * (j + 1)); }

/* fD does not depend on t. */
static bool legendreStep(Problem* problem, double h, N_Vector y, N_Vector* work) {
  int s = 2;
  while ((s * s + s - 2) / 2.0 < 1.01 * h * (double)problem->radius) ++s;
  const double w1 = 4 / (s * s + s - 2.0);
  N_Vector f0 = work[0], f = work[1], *ring = work + 2;
  if (problem->fd(0, y, f0, problem)) return false;
  N_VLinearSum(1, y, (sunrealtype)(h * w1 / 3), f0, ring[1]);
  for (int j = 2; j <= s; ++j) {
    N_Vector last = ring[(j - 1) % 3], before_last = j == 2 ? y : ring[(j - 2) % 3];
    const double mu = (2 * j - 1) * legendreB(j) / (j * legendreB(j - 1));
    const double nu = (1 - j) * legendreB(j) / (j * legendreB(j - 2));
    sunrealtype c[] = {(sunrealtype)mu, (sunrealtype)nu, 0, (sunrealtype)(h * mu * w1),
                       (sunrealtype)(h * mu * w1 * (legendreB(j - 1) - 1))};
    c[2] = 1 - c[0] - c[1];
    N_Vector terms[] = {last, before_last, y, f, f0};
    if (problem->fd(0, last, f, problem)) return false;
    if (N_VLinearCombination(5, c, terms, ring[j % 3])) return false;
  }
  N_VScale(1, ring[s % 3], y);
  return true;
}

static bool strangStep(void* ark, Job* job, double t, double h, N_Vector* work) {
  sunrealtype reached;
  return legendreStep(&job->problem, h / 2, job->y, work) &&
         ARK_FN(ARKStep, Reset)(ark, (sunrealtype)t, job->y) == 0 &&
         ARK_FN(ARKStep, SetFixedStep)(ark, (sunrealtype)h) == 0 &&
         ARK_FN(ARKStep, Evolve)(ark, (sunrealtype)(t + h), job->y, &reached, ARK_ONE_STEP) >= 0 &&
         legendreStep(&job->problem, h / 2, job->y, work);
}

bool solveStrang(Job* job) {
  const Problem* problem = &job->problem;
  LinearSolver linear = {NULL, NULL};
  if (problem->fi) linear = jobLinearSolver(job, TERM_REACTION);
  N_Vector* work = N_VCloneVectorArray(LEGENDRE_VECTORS, job->y);
  void* ark = ARKStepCreate(problem->fe, problem->fi, 0, job->y, job->ctx);
  bool ok = work && configureArkode(ark, job, linear, problemImplicitJacobian) &&
            useGiraldo(ark, problem->fe, problem->fi);

  job->counts.steps = lround(ceil((double)problem->end_time / job->solver.choices.step - 1e-6));
  const double h = (double)problem->end_time / (double)job->counts.steps;
  for (long n = 0; ok && n < job->counts.steps; ++n)
    ok = strangStep(ark, job, (double)n * h, h, work);

  ARK_FN(ARKStep, Free)(&ark);
  if (work) N_VDestroyVectorArray(work, LEGENDRE_VECTORS);
  linearSolverFree(&linear);
  return ok;
}
