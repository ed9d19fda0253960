#include <stdlib.h>
#include <tgmath.h>

#include "arkode_extsts/integrator/present.h"
#include "arkode_extsts/stepper/on_grid.h"

static ExtSTS create(const char* function, ARKRhsFn fd, ARKRhsFn fe, ARKRhsFn fi, sunrealtype t0,
                     N_Vector y0, SUNContext ctx) {
  ExtSTS mem = calloc(1, sizeof *mem);
  if (!mem) {
    extstsReport(&(Reporter){.ctx = ctx}, ARK_MEM_FAIL, function, "out of memory");
    return NULL;
  }
  Workspace* work = &mem->work;
  work->terms[EXPLICIT].rhs = fe;
  work->terms[IMPLICIT].rhs = fi;
  mem->tolerances = (Tolerances){.rtol = SUN_RCONST(1e-4), .atol = SUN_RCONST(1e-9)};
  ExtSTS_SetMaxNumSteps(mem, 0);
  ExtSTS_SetCFLFraction(mem, 0);
  if (extstsStepperOpen(&mem->stepper, work, function, fd, t0, &y0, ctx, IDLE_VECTORS) ==
      ARK_SUCCESS) {
    const int code =
        extstsTableLoad("EXTSTS_GIRALDO", tableType(mem), &mem->table, &work->failure.why);
    if (extstsHoldsEverywhere(work->space, code == ARK_SUCCESS)) {
      extstsStartFrom(mem, t0, y0, false);
      return mem;
    }
    extstsReport(&work->reporter, ARK_MEM_FAIL, function, "out of memory");
  }
  ExtSTS_Free(&mem);
  return NULL;
}

ExtSTS ExtSTS_Create(ARKRhsFn fd, ARKRhsFn fe, ARKRhsFn fi, sunrealtype t0, N_Vector y0,
                     SUNContext ctx) {
  return create(__func__, fd, fe, fi, t0, y0, ctx);
}

ExtSTS ExtSTS_CreateOnGrid(ExtSTSGrid grid, ARKRhsFn fe, ARKRhsFn fi, sunrealtype t0, N_Vector y0,
                           SUNContext ctx) {
  if (!grid || (fi && grid->model.reaction)) {
    extstsReport(&(Reporter){.ctx = ctx}, ARK_ILL_INPUT, __func__,
                 grid ? "the grid's reaction is fI, so fi must be NULL" : "grid is NULL");
    return NULL;
  }
  const GridModel* model = &grid->model;
  ExtSTS mem =
      create(__func__, extstsApplyGrid, fe, model->reaction ? extstsReactOnGrid : fi, t0, y0, ctx);
  if (mem && extstsPutOnGrid(&mem->stepper, __func__, grid)) ExtSTS_Free(&mem);
  if (mem && model->reaction) mem->solver.options.blocks.m = model->species;
  if (mem && model->in_fields) mem->solver.options.blocks.layout = EXTSTS_LAYOUT_FIELDS;
  return mem;
}

/* The user's objects for the old mesh may be freed now, and going on without them would be wrong.
 */
static void loseMesh(ExtSTS mem) {
  Solvers* solvers = &mem->solver.options;
  extstsUnprepare(mem);
  extstsTolerancesResize(&mem->tolerances);
  extstsConstraintsResize(&mem->constraints);
  const bool had_mass = extstsIsMass(&mem->mass) || mem->mass.is_lost;
  extstsDropUpkeep(&mem->stepper.fast.diffusion.solves);
  extstsDropMass(&mem->mass);
  mem->mass.is_lost = had_mass;
  mem->work.mass = NULL;
  if (solvers->linear) solvers->lost_linear = true;
  if (solvers->nonlinear) solvers->lost_nonlinear = true;
  solvers->linear = NULL;
  solvers->matrix = NULL;
  solvers->nonlinear = NULL;
}

void ExtSTS_Free(ExtSTS* mem) {
  if (!mem || !*mem) return;
  ExtSTS self = *mem;
  loseMesh(self);
  extstsPolicyClose(&self->policy);
  extstsFreeScheme(&self->named);
  extstsRootsFree(&self->roots);
  extstsTableFree(self->table);
  extstsStepperClose(&self->stepper);
  free(self);
  *mem = NULL;
}

/* Whether t is in the last step, or at a start that has had none. */
static bool goesOn(const History* history, sunrealtype t) {
  const sunrealtype fuzz = extstsTimeFuzz(t, extstsLastStep(history));
  return t >= fmin(history->t_start, history->t) - fuzz &&
         t <= fmax(history->t_start, history->t) + fuzz;
}

/* A run that is reset within its first step, as at every output, wastes the rest of that step. */
static void spareOvershoot(ExtSTS mem, sunrealtype t) {
  const sunrealtype used = fabs(t - mem->history.t_start);
  if (mem->history.t_start == mem->t_started && used > 0 && t != mem->history.t)
    mem->sizes.next = fmin(mem->sizes.next, SUN_RCONST(1.1) * used);
}

static void measureJump(ExtSTS mem, sunrealtype t, N_Vector y) {
  if (!controlsAllErrors(mem) || !extstsHasStep(&mem->history) || extstsPrepareWeights(mem)) {
    extstsClearFailure(&mem->work);
    return;
  }
  VectorSum jump = extstsHistoryPolynomial(&mem->history, NODES, extstsOffset(&mem->history, t), 0);
  extstsAddToSum(&jump, -1, y);
  mem->jump = inTolerances(mem, &jump);
}

int ExtSTS_Reset(ExtSTS mem, sunrealtype t, N_Vector y) {
  REQUIRE_OBJECT(mem);
  Workspace* work = &mem->work;
  TRY(extstsCheckArguments(work, __func__, t, y));
  REQUIRE(reporterOf(mem), extstsFits(work->space, y),
          "y has another length or kind; call ExtSTS_Resize");
  TRY(extstsCopyState(work, work->space, __func__, y, &y));
  const bool goes_on = goesOn(&mem->history, t);
  if (goes_on) spareOvershoot(mem, t);
  if (goes_on) measureJump(mem, t, y);
  extstsStartFrom(mem, t, y, goes_on);
  return ARK_SUCCESS;
}

int ExtSTS_Resize(ExtSTS mem, sunrealtype t, N_Vector y) {
  REQUIRE_OBJECT(mem);
  TRY(extstsCheckArguments(&mem->work, __func__, t, y));
  Space* space = NULL;
  TRY(extstsNewSpace(&mem->stepper, __func__, y, IDLE_VECTORS, &space, &y));
  const bool goes_on = goesOn(&mem->history, t);
  loseMesh(mem);
  extstsStartFrom(mem, t, NULL, goes_on); /* which lets go of the old vectors */
  extstsMoveToSpace(&mem->stepper, space);
  mem->rough.exist = false;
  extstsStartFrom(mem, t, y, goes_on);
  return ARK_SUCCESS;
}
