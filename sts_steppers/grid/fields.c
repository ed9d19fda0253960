#include "sts_steppers/grid/fields.h"

#include <float.h>
#include <stdlib.h>
#include <tgmath.h>

static void freeFields(Fields* fields) {
  for (int s = 0; fields->species && s < fields->grid->model->species; s++)
    extstsFreeLevels(fields->species[s].levels);
  free(fields->species);
  free(fields->fields);
  extstsCloseProcessor(&fields->processor);
  *fields = (Fields){0};
}

void extstsDropFields(GridDiffusion* grid) {
  for (int i = 0; i < 2; i++) freeFields(&grid->fields[i]);
}

static bool makeFields(const GridOperator* grid, bool is_narrow, Fields* fields) {
  const GridModel* model = grid->model;
  const Processor* like = &grid->built.processor;
  *fields = (Fields){
      grid,
      {.is_narrow = is_narrow, like->on_device, .threads = like->threads, .stream = like->stream},
      calloc((size_t)model->species, sizeof(Species)),
      .fields = calloc((size_t)model->species, sizeof(Field))};
  Processor* processor = &fields->processor;
  if (!extstsOpenProcessor(processor, &model->media->box, model->species) || !fields->species ||
      !fields->fields)
    return false;
  size_t room = 1;
  for (int s = 0; s < model->species; s++) {
    Species* species = &fields->species[s];
    if (grid->built.spectra[s].radius == 0) continue;
    species->levels = extstsMakeLevels(processor, &model->media[s], grid->built.spectra[s].radius);
    if (!species->levels) return false;
    const size_t cells = extstsPaddedCells(species->levels);
    const size_t bytes = cells * extstsNumberSize(processor);
    char* three = extstsNewArray(processor, 3 * cells);
    if (!three) return false;
    species->g = three, species->d = three + bytes, species->w = three + 2 * bytes;
    if (extstsRoomFor(processor, species->levels) > room)
      room = extstsRoomFor(processor, species->levels);
  }
  fields->room = extstsNewArray(processor, room);
  return fields->room;
}

static Fields* fieldsOf(GridDiffusion* grid, bool is_narrow) {
  Fields* fields = &grid->fields[is_narrow];
  if (!fields->species && !fields->is_too_large && !makeFields(&grid->applied, is_narrow, fields)) {
    freeFields(fields);
    fields->is_too_large = true;
  }
  return fields->species ? fields : NULL;
}

bool extstsHasFields(const GridDiffusion* grid) {
  return !grid->applied.work->mass && !grid->fields[0].is_too_large &&
         !grid->fields[1].is_too_large;
}

bool extstsLevelsAreSure(const GridDiffusion* grid) {
  for (int s = 0; s < extstsSpeciesOf(grid); s++) {
    if (!extstsSpectrum(grid, s)->has_known_modes && extstsSpectrum(grid, s)->radius > 0)
      return false;
  }
  return true;
}

/* Rounding changes an increment by this share at most, and y by that of its whole path. */
bool extstsFloatsSuffice(const GridDiffusion* grid, sunrealtype rtol, double stages) {
  const double share = (double)FLT_EPSILON * (2 + stages * stages / 5000);
  return sizeof(float) < sizeof(sunrealtype) && !grid->applied.built.processor.on_device &&
         3 * share < (double)rtol;
}

Fields* extstsLikelyFields(GridDiffusion* grid, sunrealtype rtol, double* price) {
  const bool is_narrow = extstsFloatsSuffice(grid, rtol, 0);
  *price = (is_narrow ? 0.15 : 0.3) / extstsSpeciesOf(grid);
  return fieldsOf(grid, grid->fields[!is_narrow].species ? !is_narrow : is_narrow);
}

/* Floats count in the smallest tolerance, so what underflows cannot matter. */
Fields* extstsOpenFields(GridDiffusion* grid, Leeway* leeway) {
  bool is_narrow = leeway && leeway->weights && extstsFloatsSuffice(grid, leeway->rtol, 0);
  if (is_narrow && leeway->largest_weight == 0) {
    extstsPass(grid->applied.space, 1,
               &(Formula){TIMES(1, leeway->weights), .largest = &leeway->largest_weight});
  }
  is_narrow = is_narrow && isnormal(leeway->largest_weight);
  Fields* fields = fieldsOf(grid, is_narrow);
  if (fields) fields->scale = is_narrow ? leeway->largest_weight : 1;
  return fields;
}

Increment extstsIncrementOf(Fields* fields, int species, sunrealtype h) {
  const Species* own = &fields->species[species];
  return (Increment){
      &fields->processor, own->levels, h * fields->grid->built.spectra[species].radius,
      .g = own->g,        own->d,      own->w,
      fields->room};
}

void extstsGather(Fields* fields, sunrealtype factor, const VectorSum* sum, N_Vector y) {
  for (int s = 0; s < fields->grid->model->species; s++)
    fields->fields[s] = (Field){.g = fields->species[s].g};
  Loans loans;
  extstsOpenLoans(&loans, fields->grid->space, 0);
  ArraySum rest;
  extstsBorrowSum(&loans, sum, &rest);
  GridPass pass = {.coefficients = {.c = fields->scale * factor, .e = fields->scale * factor},
                   .rest = &rest,
                   .fields = fields->fields};
  pass.y = pass.z = extstsBorrow(&loans, y, ACCESS_READ);
  if (!loans.failed) extstsStageOnGrid(fields->grid, &fields->processor, &pass);
  extstsCloseLoans(&loans);
}

/* What floats have lost of a closed species' total goes back, in proportion to the increments. */
bool extstsTakeResult(Fields* fields, int species) {
  Field* field = &fields->fields[species];
  field->d = fields->species[species].d;
  field->of_d = 1 / fields->scale;
  if (!fields->processor.is_narrow) return true;
  double sums[2];
  extstsSumArray(&fields->processor, field->d, cellsOf(&fields->grid->model->media->box), sums);
  if (fields->grid->built.spectra[species].is_closed && sums[1] > 0)
    field->of_size = (sunrealtype)((field->total - sums[0]) / sums[1]) / fields->scale;
  return isfinite(sums[1]);
}

void extstsScatter(Fields* fields, N_Vector y, const VectorSum* sum, N_Vector out) {
  Loans loans;
  extstsOpenLoans(&loans, fields->grid->space, 0);
  ArraySum rest;
  GridPass pass = {.rest = &rest, extstsBorrow(&loans, out, ACCESS_READ_WRITE), fields->fields};
  pass.y = extstsBorrow(&loans, y, ACCESS_READ);
  extstsBorrowSum(&loans, sum, &rest);
  if (!loans.failed) extstsScatterOnGrid(fields->grid, &fields->processor, &pass);
  extstsCloseLoans(&loans);
}
