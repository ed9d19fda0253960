#include "arkode_extsts/stepper/on_grid.h"

#include <stdlib.h>

int extstsPutOnGrid(ExtSTSStepper stepper, const char* function, ExtSTSGrid grid) {
  Workspace* work = stepper->work;
  const GridModel* model = &grid->model;
  if (extstsFailIf(work, extstsCheckGridVectors(model, work->space, &work->failure.why)))
    return extstsReportFailure(work, function);
  GridDiffusion* diffusion = calloc(1, sizeof *diffusion);
  if (!diffusion) return extstsReport(&work->reporter, ARK_MEM_FAIL, function, "out of memory");
  atomic_fetch_add(&grid->holders, 1);
  stepper->grid = grid;
  stepper->fast.diffusion.grid = stepper->fast.diffusion.solves.system.given.grid = diffusion;
  stepper->fast.diffusion.radius.source = RADIUS_PROVEN;
  diffusion->applied = (GridOperator){model, work->space, .work = work};
  work->terms[DIFFUSION].owner = &diffusion->applied;
  work->terms[DIFFUSION].culprit = "a wall's callback";
  if (model->reaction) {
    work->terms[IMPLICIT].owner = &diffusion->applied;
    work->terms[IMPLICIT].culprit = "the grid's reaction";
  }
  const Box* box = &model->media->box;
  if (box->dimensions == 1 && !box->periodic[0] && !work->space->survey.on_device) {
    const int reach = model->in_fields ? 1 : model->species;
    ExtSTSStepper_SetBandwidth(stepper, reach, reach);
  }
  return extstsFollowGrid(stepper) ? extstsReportFailure(work, function) : ARK_SUCCESS;
}

int extstsFollowGrid(ExtSTSStepper stepper) {
  Diffusion* diffusion = &stepper->fast.diffusion;
  GridDiffusion* grid = diffusion->grid;
  if (!grid || grid->applied.built.version == grid->applied.model->version) return ARK_SUCCESS;
  stepper->changes++;
  extstsDropFields(grid);
  extstsDropUpkeep(&diffusion->solves);
  if (!extstsBuildOperator(&grid->applied)) return extstsFailForMemory(stepper->work);
  if (diffusion->radius.source == RADIUS_PROVEN)
    diffusion->radius.constant = grid->applied.built.radius;
  extstsRadiusForget(&diffusion->radius, extstsPoolOf(stepper->work));
  return ARK_SUCCESS;
}
