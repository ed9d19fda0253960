/* ExtSTS on NVector_Petsc. With the lender, the stages are fused and an implicit reaction is solved
 * node by node; without it, ExtSTS has only PETSc's vector operations, and GMRES. */
#include <arkode_extsts/arkode_extsts.h>

#include "common/options.h"
#include "gray_scott.h"
#include "problems/releases.h"
#include "vec_lender.h"

typedef struct {
  int n;
  double d, end_time, rtol;
  bool no_lending, stage, explicit_reaction;
  const char *table, *output;
} Settings;

static bool configure(ExtSTS mem, GrayScott* model, const Settings* settings) {
  const bool lends = !settings->no_lending;
  ExtSTSStepper stepper = NULL;
  /* The lender comes before the blocks, which need its arrays. */
  return !(ExtSTS_SetUserData(mem, model) ||
           ExtSTS_SetTolerances(mem, settings->rtol, settings->rtol / 100) ||
           (settings->table && ExtSTS_SetTableName(mem, settings->table)) ||
           ExtSTS_GetStepper(mem, &stepper) ||
           ExtSTSStepper_SetSpectralRadius(stepper, grayScottRadius(model)) ||
           ExtSTSStepper_SetLender(stepper, lends ? &VEC_LENDER : NULL) ||
           ExtSTS_SetBlockSize(mem, lends && !settings->explicit_reaction ? SPECIES : 0) ||
           ExtSTSStepper_SetStageFn(stepper, settings->stage ? grayScottStage : NULL));
}

static bool integrate(GrayScott* model, Vec state, const Settings* settings, bool speaks) {
  SUNContext ctx = NULL; /* its communicator serves only logging and profiling */
  if (SUNContext_Create(NO_COMMUNICATOR, &ctx)) return false;
  N_Vector y = N_VMake_Petsc(state, ctx);
  ExtSTS mem = settings->explicit_reaction
                   ? ExtSTS_Create(grayScottDiffusion, grayScottReaction, NULL, 0, y, ctx)
                   : ExtSTS_Create(grayScottDiffusion, NULL, grayScottReaction, 0, y, ctx);
  sunrealtype t = 0;
  const double start = MPI_Wtime();
  const bool solved = mem && configure(mem, model, settings) &&
                      ExtSTS_Evolve(mem, settings->end_time, y, &t, ARK_NORMAL) == ARK_SUCCESS;
  if (solved && speaks) {
    printf("Integrated in %.3f s\n", MPI_Wtime() - start);
    ExtSTS_PrintAllStats(mem, stdout, SUN_OUTPUTFORMAT_TABLE);
  }
  ExtSTS_Free(&mem);
  N_VDestroy(y);
  SUNContext_Free(&ctx);
  return solved;
}

static PetscErrorCode report(Vec state, const char* output) {
  PetscReal peaks[SPECIES];
  PetscCall(VecStrideMaxAll(state, NULL, peaks));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "Largest u and v: %.6f %.6f\n", (double)peaks[0],
                        (double)peaks[1]));
  if (!output) return 0;
  PetscViewer viewer = NULL;
  PetscCall(PetscViewerBinaryOpen(PETSC_COMM_WORLD, output, FILE_MODE_WRITE, &viewer));
  PetscCall(PetscViewerBinarySetSkipInfo(viewer, PETSC_TRUE));
  PetscCall(VecView(state, viewer));
  return PetscViewerDestroy(&viewer);
}

static PetscErrorCode solve(const Settings* settings, bool speaks) {
  GrayScott model;
  Vec state = NULL;
  PetscCall(grayScottCreate(&model, settings->n, settings->d));
  PetscCall(DMCreateGlobalVector(model.grid, &state));
  PetscCall(grayScottStart(&model, state));
  const bool solved = integrate(&model, state, settings, speaks);
  if (solved) PetscCall(report(state, settings->output));
  PetscCall(VecDestroy(&state));
  PetscCall(grayScottDestroy(&model));
  return solved ? 0 : PETSC_ERR_LIB;
}

static int run(int argc, char** argv) {
  Settings s = {.n = 48, .d = 0.002, .end_time = 20, .rtol = 1e-4};
  const Option options[] = {
      {"grid", "Nodes along each edge", .integer = &s.n, .min = 3, .max = 1000},
      {"d", "Diffusivity of v; u's is twice that", .real = &s.d, .min = 0, .max = 1e3},
      {"end-time", "Where to stop", .real = &s.end_time, .min = 1e-9, .max = 1e9},
      {"rtol", "Relative tolerance", .real = &s.rtol, .min = 1e-14, .max = 1},
      {"table", "Coupling table (default: chosen step by step)", .text = &s.table},
      {"no-lending", "Keep the arrays from ExtSTS", .flag = &s.no_lending},
      {"stage", "Do each stage in the stencil's own loop", .flag = &s.stage},
      {"explicit", "Treat the reaction explicitly", .flag = &s.explicit_reaction},
      {"output", "Write the last state to this file, in PETSc's binary form", .text = &s.output},
      {0}};
  int rank = 0;
  MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
  const bool speaks = rank == 0;
  const int status = parseOptions(
      "Solves the 3D Gray-Scott model on a PETSc DMDA; start it with mpiexec.",
      (const Option*[]){options, NULL}, argc, argv, speaks ? stdout : NULL, speaks ? stderr : NULL);
  return status == OPTIONS_ACCEPTED ? solve(&s, speaks) != 0 : status;
}

/* The command line is ours; PETSc reads its own options from PETSC_OPTIONS. */
int main(int argc, char** argv) {
  PetscCall(PetscInitializeNoArguments());
  const int status = run(argc, argv);
  PetscCall(PetscFinalize());
  return status;
}
