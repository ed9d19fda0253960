/* An ordinary MRIStep program for the 1D Brusselator, to set beside your own. Only the lines marked
 * "ExtSTS" differ from one with ARKStep as its inner stepper. ARK_FN(MRIStep, X) is ARKodeX, or
 * MRIStepX before SUNDIALS 7.1. */
#include <arkode/arkode_mristep.h>
#include <arkode_extsts/arkode_extsts.h> /* ExtSTS */

#include "common/progress.h"
#include "problems/brusselator_1d.h"
#include "problems/jacobian.h"
#include "problems/reference.h"
#include "problems/releases.h"

/* Takes y to the end time, with steps of h or, if h is 0, adaptive ones. Returns 0 on success. */
static int integrate(Problem* problem, sunrealtype h, N_Vector y, long* steps, SUNContext ctx) {
  /* ExtSTS: the inner stepper, in place of ARKStepCreate and ARKStepCreateMRIStepInnerStepper. */
  ExtSTSStepper stepper = ExtSTSStepper_Create(problem->fd, 0, y, ctx);
  MRIStepInnerStepper inner = NULL;
  int failed =
      ExtSTSStepper_SetUserData(stepper, problem) || ExtSTSStepper_GetInner(stepper, &inner);

  /* ExtSTS: the table, in place of MRIStepCoupling_LoadTable. */
  MRIStepCoupling table = ExtSTSCoupling_LoadByName("EXTSTS_GIRALDO", MRISTEP_IMEX);

  LinearSolver band = linearSolverCreate(problem, SOLVER_BAND, TERM_REACTION, y, ctx);
  void* mri = failed ? NULL : MRIStepCreate(problem->fe, problem->fi, 0, y, inner, ctx);
  failed = !mri || MRIStepSetCoupling(mri, table) || ARK_FN(MRIStep, SetUserData)(mri, problem) ||
           ARK_FN(MRIStep, SStolerances)(mri, SUN_RCONST(1e-5), SUN_RCONST(1e-9)) ||
           ARK_FN(MRIStep, SetLinearSolver)(mri, band.solver, band.matrix) ||
           ARK_FN(MRIStep, SetJacFn)(mri, problemImplicitJacobian) ||
           ARK_FN(MRIStep, SetMaxNumSteps)(mri, 100000) ||
           ARK_FN(MRIStep, SetStopTime)(mri, problem->end_time) ||
           /* ARKODE's defaults leave a Newton error that the embedding does not notice. */
           ARK_FN(MRIStep, SetNonlinConvCoef)(mri, SUN_RCONST(0.01)) ||
           ARK_FN(MRIStep, SetMaxNonlinIters)(mri, 10) ||
           ARK_FN(MRIStep, SetLSetupFrequency)(mri, 1);

  if (h > 0) {
    failed = failed || ARK_FN(MRIStep, SetFixedStep)(mri, h);
  } else {
    failed = failed || ExtSTSStepper_Attach(stepper, mri); /* ExtSTS: heed the diffusion error */
  }

  sunrealtype t;
  failed = failed || ARK_FN(MRIStep, Evolve)(mri, problem->end_time, y, &t, ARK_NORMAL) < 0 ||
           ARK_FN(MRIStep, GetNumSteps)(mri, steps);

  ARK_FN(MRIStep, Free)(&mri);
  MRIStepCoupling_Free(table);
  linearSolverFree(&band);
  ExtSTSStepper_Free(&stepper); /* ExtSTS: this frees inner too */
  return failed;
}

static int solveAndPrint(const char* label, Problem* problem, sunrealtype h, N_Vector reference,
                         SUNContext ctx) {
  N_Vector y = problemNewState(problem, ctx);
  long steps = 0;
  const double start = wallSeconds();
  const int failed = !y || integrate(problem, h, y, &steps, ctx);
  if (!failed) {
    printf("%s steps: relative RMS error %.3e after %ld steps in %.3g s\n", label,
           relativeRmsError(y, reference), steps, wallSeconds() - start);
  }
  N_VDestroy(y);
  return failed;
}

int main(void) {
  SUNContext ctx;
  if (SUNContext_Create(NO_COMMUNICATOR, &ctx)) return 1;
  const Brusselator1D model = {.nodes = 512, .c = 0.5, .d = 0.1, .r = 1, .eps = 1e-2};
  Problem problem = brusselator1dProblem(&model);
  N_Vector reference = problemReference(&problem, ctx);

  int failed = !reference || solveAndPrint("Fixed", &problem, SUN_RCONST(1.0) / 80, reference, ctx);
  if (EXTSTS_SUNDIALS_AT_LEAST(7, 2)) {
    failed = failed || solveAndPrint("Adaptive", &problem, 0, reference, ctx);
  } else {
    puts("MRIStep adapts its steps from SUNDIALS 7.2; ExtSTS_Create does on every release.");
  }
  N_VDestroy(reference);
  SUNContext_Free(&ctx);
  return failed;
}
