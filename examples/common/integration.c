#include "common/integration.h"

#include <math.h>

#include "common/progress.h"

ChoiceOptions choiceOptions(Choices* choices) {
  return (ChoiceOptions){{
      {"table", "Coupling table (default: the library's choice)", .text = &choices->table},
      {"method", "STS method: RKL2, RKC2, RKG2, ... (default: the library's choice)",
       .text = &choices->method},
      {"kernel", "Stage update: auto (default), nvector, ...", .text = &choices->kernel},
      {"solver", "For implicit reactions", .choice = &choices->solver,
       .choices = "blocks|blocks-jacobian|band|dense|klu|gmres|undeclared"},
      {"rtol", "Relative tolerance (default: 1e-5, or step^2 / 1000 with --step)",
       .real = &choices->rtol, .min = 1e-15, .max = 0.5},
      {"atol", "Absolute tolerance (default: 1e-11)", .real = &choices->atol, .min = 1e-30,
       .max = 1e3},
      {"step", "Fixed step size (default: adaptive steps)", .real = &choices->step, .min = 1e-9,
       .max = 1e3},
      {"give-radius", "Give the exact spectral radius instead of having it estimated",
       .flag = &choices->give_radius},
      {"paper-estimate", "Leave the diffusion error uncontrolled, as the paper does",
       .flag = &choices->paper_estimate},
  }};
}

sunrealtype chosenRtol(const Choices* choices) {
  if (choices->rtol > 0) return (sunrealtype)choices->rtol;
  const double for_solves = fmax(1e-3 * choices->step * choices->step, 100 * SUN_UNIT_ROUNDOFF);
  return (sunrealtype)(choices->step > 0 ? for_solves : 1e-5);
}

sunrealtype chosenAtol(const Choices* choices) {
  return (sunrealtype)(choices->atol > 0 ? choices->atol : 1e-11);
}

static bool accepted(int flag, const char* option) {
  if (flag != ARK_SUCCESS) fprintf(stderr, "--%s: this value cannot be used here\n", option);
  return flag == ARK_SUCCESS;
}

static int attachSolver(Integration* integration, const Problem* problem, int solver, N_Vector y,
                        SUNContext ctx) {
  ExtSTS mem = integration->mem;
  if (!problem->fi || solver == REACT_UNDECLARED) return ARK_SUCCESS;
  if (solver == REACT_GMRES) return ExtSTS_SetBlockSize(mem, 0);
  if (solver == REACT_BLOCKS || solver == REACT_BLOCKS_JACOBIAN) {
    const int flag = ExtSTS_SetBlockSize(mem, problem->species);
    return flag || solver == REACT_BLOCKS ? flag : ExtSTS_SetBlockJacFn(mem, problemBlockJacobian);
  }
  if (N_VGetVectorID(y) == SUNDIALS_NVEC_PARALLEL) return ARK_ILL_INPUT;
  SolverKind kind = SOLVER_BAND;
  if (solver != REACT_BAND) kind = solver == REACT_DENSE ? SOLVER_DENSE : SOLVER_KLU;
  integration->linear = linearSolverCreate(problem, kind, problem->implicit_terms, y, ctx);
  if (!integration->linear.solver) return ARK_ILL_INPUT;
  const int flag =
      ExtSTS_SetLinearSolver(mem, integration->linear.solver, integration->linear.matrix);
  return flag ? flag : ExtSTS_SetJacFn(mem, problemImplicitJacobian);
}

static bool hasGrid(const Problem* problem) {
  const Laplacian* laplacian = &problem->laplacian;
  return laplacian->known && problem->diffusion_terms == TERM_DIFFUSION &&
         (problem->periodic || laplacian->lower != WALL_OF_HELD_POINTS);
}

/* Of unit cells. NULL if fD cannot be described so. */
static ExtSTSGrid newGrid(const Problem* problem, SUNContext ctx) {
  if (!hasGrid(problem)) return NULL;
  const Laplacian* laplacian = &problem->laplacian;
  const sunindextype cells[] = {problem->size, problem->size, problem->size};
  ExtSTSGrid grid = ExtSTSGrid_Create(problem->dimensions, cells, (sunrealtype[]){1, 1, 1},
                                      problem->species, ctx);
  for (int k = 0; grid && k < problem->species; ++k) {
    ExtSTSGrid_SetDiffusivity(grid, k, laplacian->weight[k]);
    for (int wall = 0; wall < 2 * problem->dimensions; ++wall) {
      if (problem->periodic) {
        ExtSTSGrid_SetPeriodic(grid, wall / 2);
      } else if ((wall % 2 ? laplacian->upper : laplacian->lower) == WALL_HELD) {
        ExtSTSGrid_SetDirichlet(grid, k, wall / 2, wall % 2, laplacian->held[k]);
      }
    }
  }
  return grid;
}

bool callbackFits(int callback, const Problem* problem) {
  if (callback == CALLBACK_STAGE) return problem->stage;
  if (callback == CALLBACK_STAGE_ROWS) return problem->stage_range;
  if (callback == CALLBACK_GRID) return hasGrid(problem);
  return callback == CALLBACK_PLAIN || (callback == CALLBACK_RANGE && problem->fd_range);
}

static int attachCallback(ExtSTSStepper stepper, const Problem* problem, int callback) {
  if (!callbackFits(callback, problem)) return ARK_ILL_INPUT;
  switch (callback) {
    case CALLBACK_RANGE:
      return ExtSTSStepper_SetRangeFn(stepper, problem->fd_range, problem->row_length, 1,
                                      problem->periodic);
    case CALLBACK_STAGE: return ExtSTSStepper_SetStageFn(stepper, problem->stage);
    case CALLBACK_STAGE_ROWS:
      return ExtSTSStepper_SetStageRangeFn(stepper, problem->stage_range, problem->row_length, 1,
                                           problem->periodic);
    default: return ARK_SUCCESS;
  }
}

bool setUpStepper(ExtSTSStepper stepper, const Problem* problem, const Choices* choices) {
  bool ok =
      !choices->paper_estimate || ExtSTSStepper_SetErrorControl(stepper, SUNFALSE) == ARK_SUCCESS;
  if (ok && choices->method) {
    ok = accepted(ExtSTSStepper_SetMethodName(stepper, choices->method), "method");
  }
  if (ok && choices->kernel) {
    ok = accepted(ExtSTSStepper_SetKernelName(stepper, choices->kernel), "kernel");
  }
  if (ok && choices->give_radius && problem->radius > 0) {
    ok = ExtSTSStepper_SetSpectralRadius(stepper, problem->radius) == ARK_SUCCESS;
  }
  return ok && accepted(attachCallback(stepper, problem, choices->callback), "callback");
}

static ExtSTS createOnGrid(const Problem* problem, N_Vector y, SUNContext ctx) {
  ExtSTSGrid grid = newGrid(problem, ctx);
  const bool is_local = problem->react && problem->implicit_terms == TERM_REACTION;
  if (grid && is_local) ExtSTSGrid_SetReaction(grid, problem->react);
  ExtSTS mem = ExtSTS_CreateOnGrid(grid, problem->fe, is_local ? NULL : problem->fi, 0, y, ctx);
  ExtSTSGrid_Free(&grid);
  return mem;
}

bool integrationCreate(Integration* integration, Problem* problem, const Choices* choices,
                       N_Vector y, SUNContext ctx) {
  ExtSTS mem = choices->callback == CALLBACK_GRID
                   ? createOnGrid(problem, y, ctx)
                   : ExtSTS_Create(problem->fd, problem->fe, problem->fi, 0, y, ctx);
  *integration = (Integration){.mem = mem};
  return mem && ExtSTS_SetUserData(mem, problem) == ARK_SUCCESS &&
         ExtSTS_SetStopTime(mem, problem->end_time) == ARK_SUCCESS &&
         ExtSTS_SetMaxNumSteps(mem, -1) == ARK_SUCCESS &&
         accepted(ExtSTS_SetTolerances(mem, chosenRtol(choices), chosenAtol(choices)), "rtol") &&
         accepted(ExtSTS_SetFixedStep(mem, (sunrealtype)choices->step), "step") &&
         (!choices->table || accepted(ExtSTS_SetTableName(mem, choices->table), "table")) &&
         accepted(attachSolver(integration, problem, choices->solver, y, ctx), "solver") &&
         ExtSTS_GetStepper(mem, &integration->stepper) == ARK_SUCCESS &&
         setUpStepper(integration->stepper, problem, choices);
}

void integrationFree(Integration* integration) {
  ExtSTS_Free(&integration->mem);
  linearSolverFree(&integration->linear);
}

/* Outputs are interpolated, so asking for them does not change the steps. */
bool integrationRun(Integration* integration, sunrealtype end_time, N_Vector y, const char* label) {
  enum { OUTPUTS = 25 };
  int flag = ARK_SUCCESS;
  for (int output = 1; output <= OUTPUTS && flag >= 0; ++output) {
    if (label) progressShow("%s: %d%%", label, 100 * (output - 1) / OUTPUTS);
    const sunrealtype fraction = (sunrealtype)output / OUTPUTS;
    sunrealtype t;
    flag = ExtSTS_Evolve(integration->mem, fraction * end_time, y, &t, ARK_NORMAL);
  }
  if (label) progressClear();
  return flag >= 0;
}

void integrationPrintWork(const Integration* integration, double seconds) {
  const char* kernel = "";
  long steps = 0, attempts = 0, fd = 0, fe = 0, fi = 0;
  int stages = 0;
  ExtSTSStepper_GetKernelName(integration->stepper, &kernel);
  ExtSTSStepper_GetMaxNumStages(integration->stepper, &stages);
  ExtSTS_GetNumSteps(integration->mem, &steps);
  ExtSTS_GetNumStepAttempts(integration->mem, &attempts);
  ExtSTS_GetNumRhsEvals(integration->mem, &fd, &fe, &fi);
  printf("Kernel:             %s\n", kernel);
  printf("Steps:              %ld (%ld more were rejected)\n", steps, attempts - steps);
  printf("Most STS stages:    %d\n", stages);
  printf("Evaluations:        %ld fD, %ld fE, %ld fI\n", fd, fe, fi);
  printf("Wall time:          %.4g s\n", seconds);
}
