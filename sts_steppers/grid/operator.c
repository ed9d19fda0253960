#include "sts_steppers/grid/operator.h"

#include <stdlib.h>
#include <tgmath.h>

#include "sts_steppers/diffusion/sweep.h"
#include "sts_steppers/grid/walls.h"

/* Species that lie side by side: all, or in fields one. */
typedef struct Part {
  Stencil stencil;
  WallInflow walls[2 * AXES];
} Part;

int extstsCheckGridVectors(const GridModel* model, const Space* space, Message* why) {
  const Survey* survey = &space->survey;
  const sunindextype length = cellsOf(&model->media->box) * model->species;
  const char* fault = NULL;
  if (survey->spread == SPREAD_SUMMED) {
    fault = "a grid cannot yet be on a distributed vector";
  } else if (!survey->has_arrays || survey->piece_count != 1 ||
             survey->pieces->length != survey->length) {
    fault =
        "a grid needs a vector that is one array: serial, OpenMP, Pthreads, or CUDA or HIP with "
        "the kernels built";
  } else if (model->reaction && (survey->on_device || (model->in_fields && model->species > 1))) {
    fault =
        "the grid's reaction needs a host vector with a cell's species side by side; give it as fi";
  }
  if (fault) return extstsExplain(why, ARK_ILL_INPUT, "%s", fault);
  if (survey->length == length) return ARK_SUCCESS;
  return extstsExplain(why, ARK_ILL_INPUT,
                       "the vector's length is %lld, but the grid has %lld unknowns",
                       (long long)survey->length, (long long)length);
}

/* ---- Passes ---- */

static void passOnFailure(const GridOperator* grid, Processor* processor) {
  extstsNoteGpuFailure(grid->space, processor->failure);
  processor->failure = NULL;
}

static int runParts(const GridOperator* grid, Processor* processor, GridPass* pass, bool scatters) {
  Field* fields = pass->fields;
  int flag = 0;
  processor->isa = grid->space->kernel.isa;
  for (int i = 0; i < grid->built.part_count && !flag; i++) {
    pass->stencil = &grid->built.parts[i].stencil;
    pass->offset = i * cellsOf(&pass->stencil->box);
    pass->fields = fields ? fields + i : NULL;
    if (scatters) {
      processor->backend->scatter(processor, pass);
    } else {
      flag = processor->backend->stage(processor, pass);
    }
  }
  passOnFailure(grid, processor);
  return flag;
}

int extstsStageOnGrid(const GridOperator* grid, Processor* processor, GridPass* pass) {
  return runParts(grid, processor, pass, false);
}

void extstsScatterOnGrid(const GridOperator* grid, Processor* processor, GridPass* pass) {
  runParts(grid, processor, pass, true);
}

static int moveWalls(GridOperator* grid, sunrealtype t) {
  struct Built* built = &grid->built;
  for (int i = 0; built->walls_move && i < built->part_count * 2 * AXES; i++)
    TRY(extstsMoveWall(&built->parts[i / (2 * AXES)].walls[i % (2 * AXES)], &built->processor, t));
  return 0;
}

int extstsApplyGrid(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  GridOperator* grid = data;
  TRY(moveWalls(grid, t));
  Loans loans;
  extstsOpenLoans(&loans, grid->space, 0);
  static const ArraySum nothing;
  GridPass pass = {
      .coefficients.c = 1, .rest = &nothing, .out = extstsBorrow(&loans, f, ACCESS_WRITE)};
  pass.y = pass.z = extstsBorrow(&loans, y, ACCESS_READ);
  if (!loans.failed) extstsStageOnGrid(grid, &grid->built.processor, &pass);
  extstsCloseLoans(&loans);
  return 0;
}

typedef struct {
  const GridOperator* grid;
  sunrealtype t;
  const sunrealtype* y;
  sunrealtype* f;
} ReactionJob;

static int reactInCells(void* data, int thread, int k, sunindextype first, sunindextype end) {
  (void)thread, (void)k;
  const ReactionJob* job = data;
  const GridModel* model = job->grid->model;
  const sunindextype begin = first * model->species;
  return model->reaction(job->t, job->y + begin, job->f + begin, first, end - first,
                         job->grid->work->user_data);
}

int extstsReactOnGrid(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  const GridOperator* grid = data;
  const sunindextype cells = cellsOf(&grid->model->media->box);
  Loans loans;
  extstsOpenLoans(&loans, grid->space, 0);
  ReactionJob job = {grid, t, .f = extstsBorrow(&loans, f, ACCESS_WRITE)};
  job.y = extstsBorrow(&loans, y, ACCESS_READ);
  const int threads = loans.piece->threads < cells ? loans.piece->threads : 1;
  const Sweep sweep = {cells, cells, .threads = threads, .depth = 1, reactInCells, &job};
  const int flag = loans.failed ? 0 : extstsSweep(&sweep);
  extstsCloseLoans(&loans);
  return flag;
}

/* ---- Stages ---- */

static void describeStage(const GridOperator* grid, const ArrayStage* stage, GridPass* pass) {
  pass->coefficients = (Coefficients){1, stage->a + stage->b - 1, -stage->b, stage->c, 1};
  pass->y = stage->input;
  pass->z = stage->before;
  pass->rest = &stage->rest;
  pass->out = stage->output;
  pass->fields = NULL;
  pass->reaction = extstsHas(grid->terms, IMPLICIT) ? grid->model->reaction : NULL;
  pass->t = stage->t;
  pass->user_data = grid->work->user_data;
}

static int runWholeStage(void* data, Workspace* work, TermSet terms, const Stage* stage) {
  GridOperator* grid = data;
  TRY(extstsNoteFlag(work, moveWalls(grid, extstsTrueTime(&work->clock, stage->t)),
                     work->terms[DIFFUSION].culprit, stage->t, NULL));
  for (int term = 0; term < TERMS; term++) work->terms[term].evals += extstsHas(terms, term);
  Loans loans;
  extstsOpenLoans(&loans, grid->space, 0);
  ArrayStage arrays;
  extstsBorrowStage(&loans, &work->clock, stage, &arrays);
  GridPass pass;
  describeStage(grid, &arrays, &pass);
  extstsStartLap(&work->terms[DIFFUSION].time);
  const int flag = loans.failed ? 0 : extstsStageOnGrid(grid, &grid->built.processor, &pass);
  extstsEndLap(&work->terms[DIFFUSION].time);
  extstsCloseLoans(&loans);
  return extstsNoteFlag(work, flag, work->terms[IMPLICIT].culprit, stage->t, NULL);
}

/* The wavefront's rows are planes in three dimensions. */
static int runOnSlices(void* data, int thread, const ArrayStage* stage, sunindextype first,
                       sunindextype end) {
  const GridOperator* grid = data;
  GridPass pass; /* not cleared: this runs once a row */
  pass.stencil = &grid->built.parts->stencil;
  pass.offset = 0;
  describeStage(grid, stage, &pass);
  const sunindextype rows = pass.stencil->box.dimensions > 2 ? pass.stencil->box.n[1] : 1;
  return extstsStageOnRows(&grid->built.processor, &pass, thread, first * rows, end * rows);
}

static TermSet ownTerms(const GridOperator* grid) {
  return extstsOnly(DIFFUSION) | (grid->model->reaction ? extstsOnly(IMPLICIT) : 0);
}

bool extstsGoesByRows(const GridOperator* grid, TermSet terms) {
  return grid->built.wavefront && !(terms & ~ownTerms(grid)) && !grid->work->before_rhs.call &&
         !grid->work->after_stage.call;
}

int extstsRunGridStages(GridOperator* grid, StsStep* step) {
  grid->terms = step->terms;
  grid->built.processor.isa = grid->space->kernel.isa;
  if (extstsGoesByRows(grid, step->terms))
    return extstsRunWavefront(grid->built.wavefront, grid->work, step);
  return extstsRunOwnStages(grid->work, step, &(OwnStage){ownTerms(grid), runWholeStage, grid});
}

/* ---- Life cycle ---- */

static void buildPart(struct Built* built, int m, const Medium* media, Part* part) {
  part->stencil = extstsMakeStencil(&built->processor, m, media, 1);
  for (int i = 0; i < 2 * media->box.dimensions; i++) {
    WallInflow* wall = &part->walls[i];
    *wall = (WallInflow){media, m, i / 2, .side = i % 2};
    extstsMakeInflow(wall, &built->processor);
    part->stencil.inflow[wall->axis][wall->side] = wall->inflow;
    built->walls_move |= wall->moves;
  }
}

static bool buildWavefront(GridOperator* grid) {
  struct Built* built = &grid->built;
  const Box* box = &grid->model->media->box;
  const int slowest = box->dimensions - 1;
  if (built->processor.on_device || built->part_count > 1 || built->walls_move || slowest == 0)
    return true;
  const RowForm form = {.row_length = strideOf(box, slowest) * grid->model->species,
                        1,
                        box->periodic[slowest],
                        runOnSlices,
                        grid};
  built->wavefront = extstsWavefrontCreate(&form, grid->space->survey.pieces);
  return built->wavefront;
}

static bool build(GridOperator* grid) {
  const GridModel* model = grid->model;
  const Survey* survey = &grid->space->survey;
  struct Built* built = &grid->built;
  const int parts = model->in_fields ? model->species : 1;
  built->processor = (Processor){.on_device = survey->on_device,
                                 .threads = survey->pieces->threads,
                                 .stream = survey->pieces->stream};
  built->parts = calloc((size_t)parts, sizeof *built->parts);
  built->spectra = calloc((size_t)model->species, sizeof *built->spectra);
  if (!extstsOpenProcessor(&built->processor, &model->media->box, model->species) ||
      !built->parts || !built->spectra)
    return false;
  built->part_count = parts;
  for (int i = 0; i < parts; i++)
    buildPart(built, model->species / parts, model->media + i, &built->parts[i]);
  for (int s = 0; s < model->species; s++) {
    built->spectra[s] = extstsSpectrumOf(&model->media[s]);
    built->radius = fmax(built->radius, built->spectra[s].radius);
    for (int i = 0; built->spectra[s].radius == 0 && i < 2 * AXES; i++) {
      const Boundary* wall = &model->media[s].walls[i / 2][i % 2];
      built->feeds_a_fixed_species |= !wall->holds && (wall->value != 0 || wall->values);
    }
  }
  built->version = model->version;
  passOnFailure(grid, &built->processor);
  return !built->processor.ran_out && buildWavefront(grid);
}

bool extstsBuildOperator(GridOperator* grid) {
  extstsDropOperator(grid);
  if (build(grid)) return true;
  extstsDropOperator(grid);
  return false;
}

void extstsDropOperator(GridOperator* grid) {
  struct Built* built = &grid->built;
  for (int i = 0; i < built->part_count; i++) {
    for (int wall = 0; wall < 2 * AXES; wall++) free(built->parts[i].walls[wall].gains);
  }
  free(built->parts);
  free(built->spectra);
  extstsWavefrontFree(built->wavefront);
  extstsCloseProcessor(&built->processor);
  *built = (struct Built){0};
}
