/* An ordinary MRIStep program for a Brusselator on a line, to set beside your own. Only the lines
 * marked "ExtSTS" differ from one with ARKStep as its inner stepper. It needs no other file:
 *   cc drop_in.c $(pkg-config --cflags --libs arkode_extsts) -lm */
#include <arkode/arkode_arkstep.h>
#include <arkode/arkode_mristep.h>
#include <arkode_extsts/arkode_extsts.h> /* ExtSTS */
#include <math.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_band.h>
#include <time.h>

/* Before SUNDIALS 7.1 each stepper has its own copy of the ARKode functions. */
#if EXTSTS_SUNDIALS_AT_LEAST(7, 1)
#define MRI(name) ARKode##name
#define ARK(name) ARKode##name
#else
#define MRI(name) MRIStep##name
#define ARK(name) ARKStep##name
#endif

/* The species u, v and w alternate, and keep their values at the two ends. */
enum { NODES = 512, SPECIES = 3, LENGTH = NODES * SPECIES, END_TIME = 3 };
enum { DIFFUSION = 1, ADVECTION = 2, REACTION = 4 };

static int evaluate(int terms, N_Vector state, N_Vector rate) {
  const sunrealtype* y = N_VGetArrayPointer(state);
  sunrealtype* f = N_VGetArrayPointer(rate);
  const sunrealtype spread = terms & DIFFUSION ? SUN_RCONST(0.1) * (NODES - 1) * (NODES - 1) : 0;
  const sunrealtype drift = terms & ADVECTION ? SUN_RCONST(0.25) * (NODES - 1) : 0;
  N_VConst(0, rate);
  for (int i = SPECIES; i < LENGTH - SPECIES; ++i) {
    const sunrealtype left = y[i - SPECIES], right = y[i + SPECIES];
    f[i] = spread * ((left - y[i]) + (right - y[i])) + drift * (left - right);
  }
  for (int i = SPECIES; terms & REACTION && i < LENGTH - SPECIES; i += SPECIES) {
    const sunrealtype u = y[i], v = y[i + 1], w = y[i + 2];
    f[i] += 1 - (w + 1) * u + v * u * u;
    f[i + 1] += w * u - v * u * u;
    f[i + 2] += 100 * (3 - w) - w * u;
  }
  return 0;
}

static int fd(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  return evaluate(DIFFUSION, y, f);
}
static int fe(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  return evaluate(ADVECTION, y, f);
}
static int fi(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  return evaluate(REACTION, y, f);
}
static int unsplit(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  return evaluate(DIFFUSION | ADVECTION | REACTION, y, f);
}

static void initialise(N_Vector state) {
  sunrealtype* y = N_VGetArrayPointer(state);
  for (int node = 0; node < NODES; ++node) {
    const double bump = 0.1 * sin(2 * acos(-1) * node / (NODES - 1));
    for (int k = 0; k < SPECIES; ++k) *y++ = (sunrealtype)((k == 0 ? 1 : 3) + bump);
  }
}

/* Takes y to the end time, with steps of h or, if h is 0, adaptive ones. Returns 0 on success. */
static int integrate(sunrealtype h, N_Vector y, long* steps, SUNContext ctx) {
  /* ExtSTS: the inner stepper, in place of ARKStepCreate and ARKStepCreateMRIStepInnerStepper. */
  ExtSTSStepper stepper = ExtSTSStepper_Create(fd, 0, y, ctx);
  MRIStepInnerStepper inner = NULL;
  int failed = ExtSTSStepper_GetInner(stepper, &inner);

  /* ExtSTS: the table, in place of MRIStepCoupling_LoadTable. The type says that there are both fe
   * and fi; it is MRISTEP_EXPLICIT for fe alone and MRISTEP_IMPLICIT for fi alone. */
  MRIStepCoupling table = ExtSTSCoupling_LoadByName("EXTSTS_GIRALDO", MRISTEP_IMEX);

  SUNMatrix matrix = SUNBandMatrix(LENGTH, SPECIES - 1, SPECIES - 1, ctx);
  SUNLinearSolver solver = SUNLinSol_Band(y, matrix, ctx);
  void* mri = failed ? NULL : MRIStepCreate(fe, fi, 0, y, inner, ctx);
  failed = !mri || MRIStepSetCoupling(mri, table) ||
           MRI(SStolerances)(mri, SUN_RCONST(1e-5), SUN_RCONST(1e-9)) ||
           MRI(SetLinearSolver)(mri, solver, matrix) || MRI(SetMaxNumSteps)(mri, 100000) ||
           MRI(SetStopTime)(mri, END_TIME) || MRI(SetMaxNonlinIters)(mri, 10) ||
           (h > 0 && MRI(SetFixedStep)(mri, h));

  /* ExtSTS: has MRIStep heed the diffusion error, and solve as tightly as the method needs. */
  failed = failed || ExtSTSStepper_Attach(stepper, mri);

  sunrealtype t;
  failed =
      failed || MRI(Evolve)(mri, END_TIME, y, &t, ARK_NORMAL) < 0 || MRI(GetNumSteps)(mri, steps);

  MRI(Free)(&mri);
  MRIStepCoupling_Free(table);
  SUNLinSolFree(solver);
  SUNMatDestroy(matrix);
  ExtSTSStepper_Free(&stepper); /* ExtSTS: in place of MRIStepInnerStepper_Free */
  return failed;
}

/* The answer to compare with: all terms implicit, by ARKStep at a tight tolerance. */
static int integrateUnsplit(N_Vector y, SUNContext ctx) {
  const sunrealtype rtol = sizeof(sunrealtype) > 4 ? SUN_RCONST(2e-11) : SUN_RCONST(2e-6);
  SUNMatrix matrix = SUNBandMatrix(LENGTH, SPECIES, SPECIES, ctx);
  SUNLinearSolver solver = SUNLinSol_Band(y, matrix, ctx);
  void* ark = ARKStepCreate(NULL, unsplit, 0, y, ctx);
  sunrealtype t;
  const int failed = ARKStepSetTableNum(ark, ARKODE_ARK437L2SA_DIRK_7_3_4, ARKODE_ERK_NONE) ||
                     ARK(SStolerances)(ark, rtol, rtol / 10) ||
                     ARK(SetLinearSolver)(ark, solver, matrix) ||
                     ARK(SetDeduceImplicitRhs)(ark, SUNTRUE) || ARK(SetMaxNonlinIters)(ark, 10) ||
                     ARK(SetMaxNumSteps)(ark, -1) || ARK(SetStopTime)(ark, END_TIME) ||
                     ARK(Evolve)(ark, END_TIME, y, &t, ARK_NORMAL) < 0;
  ARK(Free)(&ark);
  SUNLinSolFree(solver);
  SUNMatDestroy(matrix);
  return failed;
}

static int solveAndPrint(const char* label, sunrealtype h, N_Vector y, N_Vector reference,
                         SUNContext ctx) {
  long steps = 0;
  const clock_t start = clock();
  initialise(y);
  if (integrate(h, y, &steps, ctx)) return 1;
  N_VLinearSum(1, y, -1, reference, y);
  printf("%s steps: relative RMS error %.3e after %ld steps in %.3g s\n", label,
         sqrt((double)(N_VDotProd(y, y) / N_VDotProd(reference, reference))), steps,
         (double)(clock() - start) / CLOCKS_PER_SEC);
  return 0;
}

int main(void) {
  SUNContext ctx;
#if SUNDIALS_VERSION_MAJOR >= 7
  if (SUNContext_Create(SUN_COMM_NULL, &ctx)) return 1;
#else
  if (SUNContext_Create(NULL, &ctx)) return 1;
#endif
  N_Vector y = N_VNew_Serial(LENGTH, ctx), reference = N_VNew_Serial(LENGTH, ctx);
  if (y && reference) initialise(reference);
  int failed = !y || !reference || integrateUnsplit(reference, ctx) ||
               solveAndPrint("Fixed", SUN_RCONST(1.0) / 80, y, reference, ctx);
  if (EXTSTS_SUNDIALS_AT_LEAST(7, 2)) {
    failed = failed || solveAndPrint("Adaptive", 0, y, reference, ctx);
  } else {
    puts("MRIStep adapts its steps from SUNDIALS 7.2; ExtSTS_Create does on every release.");
  }
  N_VDestroy(y);
  N_VDestroy(reference);
  SUNContext_Free(&ctx);
  return failed;
}
