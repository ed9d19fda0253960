/* A grid's life cycle, and its use by other solvers. */
#include "arkode_extsts/grid/grid.h"

#include <stdint.h>
#include <stdlib.h>
#include <tgmath.h>

enum { MOST_SPECIES = 1000 };

static int checkShape(int dimensions, const sunindextype* cells, const sunrealtype* spacing,
                      int species, Message* why) {
  if (dimensions < 1 || dimensions > AXES)
    return extstsExplain(why, ARK_ILL_INPUT, "dimensions is %d; it must be 1, 2 or 3", dimensions);
  if (!cells || !spacing)
    return extstsExplain(why, ARK_ILL_INPUT, "%s is NULL", cells ? "spacing" : "cells");
  if (species < 1 || species > MOST_SPECIES)
    return extstsExplain(why, ARK_ILL_INPUT, "species is %d; it must be from 1 to %d", species,
                         MOST_SPECIES);
  double faces = species;
  for (int axis = 0; axis < dimensions; axis++) {
    if (cells[axis] < 1)
      return extstsExplain(why, ARK_ILL_INPUT, "cells[%d] is %lld; it must be at least 1", axis,
                           (long long)cells[axis]);
    if (!(spacing[axis] > 0 && isnormal(spacing[axis] * spacing[axis]))) {
      return extstsExplain(why, ARK_ILL_INPUT,
                           "spacing[%d] is %Lg; it must be above 0, and its square within range",
                           axis, (long double)spacing[axis]);
    }
    faces *= (double)cells[axis] + 1;
  }
  /* An index must reach every face and weight, and a size every byte of the work arrays. */
  const double indices = dimensions > 1 ? faces : fmax(faces, PROLONGATION_TAPS * (double)cells[0]);
  if (indices < ldexp(1.0, 8 * sizeof(sunindextype) - 1) && faces < (double)(SIZE_MAX >> 10U))
    return ARK_SUCCESS;
  return extstsExplain(why, ARK_ILL_INPUT, "the number of unknowns, about %.3g, overflows an index",
                       faces);
}

ExtSTSGrid ExtSTSGrid_Create(int dimensions, const sunindextype* cells, const sunrealtype* spacing,
                             int species, SUNContext ctx) {
  Reporter reporter = {.ctx = ctx};
  Message why = {"the context ctx is NULL"};
  if (!ctx || checkShape(dimensions, cells, spacing, species, &why)) {
    extstsReport(&reporter, ARK_ILL_INPUT, __func__, "%s", why.text);
    return NULL;
  }
  ExtSTSGrid grid = calloc(1, sizeof *grid);
  Medium* media = calloc((size_t)species, sizeof *media);
  if (!grid || !media) {
    free(grid);
    free(media);
    extstsReport(&reporter, ARK_MEM_FAIL, __func__, "out of memory");
    return NULL;
  }
  media->box.dimensions = dimensions;
  for (int axis = 0; axis < AXES; axis++) {
    media->box.n[axis] = axis < dimensions ? cells[axis] : 1;
    media->spacing[axis] = axis < dimensions ? spacing[axis] : 1;
  }
  for (int s = 1; s < species; s++) media[s] = *media;
  grid->model = (GridModel){species, media, .version = 1};
  grid->reporter.ctx = ctx;
  grid->applied.model = &grid->model;
  atomic_init(&grid->holders, 1);
  return grid;
}

static void dropSpace(ExtSTSGrid grid) {
  extstsDropOperator(&grid->applied);
  extstsSpaceFree(grid->applied.space);
  grid->applied.space = NULL;
}

void ExtSTSGrid_Free(ExtSTSGrid* grid) {
  if (!grid || !*grid) return;
  ExtSTSGrid self = *grid;
  *grid = NULL;
  if (atomic_fetch_sub(&self->holders, 1) > 1) return;
  dropSpace(self);
  for (int s = 0; s < self->model.species; s++) extstsFreeMedium(&self->model.media[s]);
  free(self->model.media);
  free(self);
}

static int prepareToApply(ExtSTSGrid grid, N_Vector y, N_Vector f, Message* why) {
  GridOperator* applied = &grid->applied;
  if (applied->space && !extstsFits(applied->space, y)) dropSpace(grid);
  if (!applied->space) {
    GridModel without_reaction = grid->model;
    without_reaction.reaction = NULL;
    TRY(extstsSpaceCreate(y, NULL, extstsKernelRequestAt(0), 1, &applied->space, why));
    if (extstsCheckGridVectors(&without_reaction, applied->space, why)) {
      dropSpace(grid);
      return ARK_ILL_INPUT;
    }
  }
  if (!extstsFits(applied->space, f))
    return extstsExplain(why, ARK_ILL_INPUT, "f has another length or kind than y");
  if (applied->built.version == grid->model.version || extstsBuildOperator(applied))
    return ARK_SUCCESS;
  return extstsExplain(why, ARK_MEM_FAIL, "out of memory");
}

int ExtSTSGrid_Apply(ExtSTSGrid grid, sunrealtype t, N_Vector y, N_Vector f) {
  REQUIRE_OBJECT(grid);
  REQUIRE(&grid->reporter, y && f && y != f, "y and f must be two vectors");
  Message why;
  int code = prepareToApply(grid, y, f, &why);
  const int flag = code == ARK_SUCCESS ? extstsApplyGrid(t, y, f, &grid->applied) : 0;
  if (flag == FLAG_NOT_FINITE) {
    code = extstsExplain(&why, ARK_RHSFUNC_FAIL,
                         "a wall's callback gave NaN or infinity at t = %Lg", (long double)t);
  } else if (flag) {
    code = extstsExplain(&why, ARK_RHSFUNC_FAIL, "a wall's callback returned %d at t = %Lg", flag,
                         (long double)t);
  } else if (code == ARK_SUCCESS && grid->applied.space->trouble) {
    code = extstsExplainTrouble(grid->applied.space, &why);
  }
  return code ? extstsReport(&grid->reporter, code, __func__, "%s", why.text) : code;
}

int ExtSTSGrid_GetSpectralRadius(ExtSTSGrid grid, sunrealtype* rho) {
  REQUIRE_OBJECT(grid);
  REQUIRE_POINTER(&grid->reporter, rho);
  *rho = 0;
  for (int s = 0; s < grid->model.species; s++)
    *rho = fmax(*rho, extstsSpectrumOf(&grid->model.media[s]).radius);
  return ARK_SUCCESS;
}

int ExtSTSGrid_GetErrorMessage(ExtSTSGrid grid, const char** message) {
  REQUIRE_OBJECT(grid);
  REQUIRE_POINTER(&grid->reporter, message);
  *message = grid->reporter.last.text;
  return ARK_SUCCESS;
}
