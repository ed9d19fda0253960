/* The ExtSTS of SUNDIALS 7.9 and later, as in the paper: Giraldo's table, RKL2, a band solver. */
#include "benchmark/solvers.h"

const bool have_built_in = EXTSTS_SUNDIALS_AT_LEAST(7, 9);

#if EXTSTS_SUNDIALS_AT_LEAST(7, 9)
#include <arkode/arkode_lsrkstep.h>

static int exactRadius(sunrealtype t, N_Vector y, N_Vector fn, sunrealtype* real,
                       sunrealtype* imaginary, void* problem, N_Vector temp1, N_Vector temp2,
                       N_Vector temp3) {
  (void)t, (void)y, (void)fn, (void)temp1, (void)temp2, (void)temp3;
  *real = -((const Problem*)problem)->radius;
  *imaginary = 0;
  return 0;
}

bool solveBuiltIn(Job* job) {
  const Problem* problem = job->problem;
  LinearSolver linear = {NULL, NULL};
  if (problem->fi)
    linear = linearSolverCreate(problem, job->linear, TERM_REACTION, job->y, job->ctx);
  /* SUNDIALS has no implicit half of this table, so all three forms come from us. */
  MRIStepCoupling table = ExtSTSCoupling_LoadByName("EXTSTS_GIRALDO", couplingTypeOf(problem));
  void* mri = MRIStepCreateExtSTS(problem->fd, problem->fe, problem->fi, 0, job->y, job->ctx);
  void* sts = NULL;
  sunrealtype t;
  const bool ok = configureArkode(mri, job, linear, problemImplicitJacobian) &&
                  MRIStepSetCoupling(mri, table) == 0 && MRIStepGetSTS(mri, &sts) == 0 &&
                  LSRKStepSetSTSMethod(sts, ARKODE_LSRK_RKL_2) == 0 &&
                  LSRKStepSetDomEigFn(sts, exactRadius) == 0 &&
                  LSRKStepSetDomEigFrequency(sts, 0) == 0 &&
                  ARKodeEvolve(mri, problem->end_time, job->y, &t, ARK_NORMAL) >= 0 &&
                  ARKodeGetNumSteps(mri, &job->steps) == 0;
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
