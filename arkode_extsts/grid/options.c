/* What the user says of a grid. A call that is refused changes nothing. */
#include <stdlib.h>
#include <string.h>
#include <tgmath.h>

#include "arkode_extsts/grid/grid.h"

#define REFUSE(...) \
  return extstsReport(&grid->reporter, ARK_ILL_INPUT, function, __VA_ARGS__), ARK_ILL_INPUT

static const Box* boxOf(ExtSTSGrid grid) { return &grid->model.media->box; }

static int finish(ExtSTSGrid grid) {
  grid->model.version++;
  return ARK_SUCCESS;
}

static int checkUnused(ExtSTSGrid grid, const char* function) {
  if (atomic_load(&grid->holders) > 1) REFUSE("an integrator or a stepper already uses the grid");
  return ARK_SUCCESS;
}

int ExtSTSGrid_SetLayout(ExtSTSGrid grid, ExtSTSLayout layout) {
  REQUIRE_OBJECT(grid);
  REQUIRE(&grid->reporter, layout == EXTSTS_LAYOUT_INTERLEAVED || layout == EXTSTS_LAYOUT_FIELDS,
          "the layout must be EXTSTS_LAYOUT_INTERLEAVED or EXTSTS_LAYOUT_FIELDS");
  TRY(checkUnused(grid, __func__));
  grid->model.in_fields = layout == EXTSTS_LAYOUT_FIELDS;
  return finish(grid);
}

int ExtSTSGrid_SetReaction(ExtSTSGrid grid, ExtSTSReactionFn reaction) {
  REQUIRE_OBJECT(grid);
  TRY(checkUnused(grid, __func__));
  grid->model.reaction = reaction;
  return finish(grid);
}

static int checkPlace(ExtSTSGrid grid, const char* function, int species, int axis,
                      int least_axis) {
  if (species < 0 || species >= grid->model.species)
    REFUSE("species is %d; it must be from 0 to %d", species, grid->model.species - 1);
  if (axis < least_axis || axis >= boxOf(grid)->dimensions)
    REFUSE("axis is %d; it must be from 0 to %d", axis, boxOf(grid)->dimensions - 1);
  return ARK_SUCCESS;
}

static sunrealtype* copyOf(const sunrealtype* values, sunindextype count) {
  sunrealtype* copy = malloc((size_t)count * sizeof *copy);
  return copy ? memcpy(copy, values, (size_t)count * sizeof *copy) : NULL;
}

/* ---- Diffusivities ---- */

static bool isAmong(int axis, int chosen) { return chosen == EXTSTS_ALL_AXES || axis == chosen; }

static int checkDiffusivities(ExtSTSGrid grid, const char* function, int chosen,
                              const sunrealtype* d, sunindextype count) {
  sunrealtype to_radius = 0;
  for (int axis = 0; axis < boxOf(grid)->dimensions; axis++) {
    const sunrealtype dx = grid->model.media->spacing[axis];
    if (isAmong(axis, chosen)) to_radius = fmax(to_radius, 4 * AXES / dx / dx);
  }
  for (sunindextype i = 0; i < count; i++) {
    if (d[i] >= 0 && isfinite(d[i] * to_radius)) continue;
    REFUSE(
        "the diffusivity is %Lg in cell %lld; it must not be negative, and must be finite even "
        "over the spacing's square",
        (long double)d[i], (long long)i);
  }
  return ARK_SUCCESS;
}

static int setDiffusivity(ExtSTSGrid grid, const char* function, int species, int chosen,
                          const sunrealtype* d, sunindextype count) {
  TRY(checkPlace(grid, function, species, chosen, EXTSTS_ALL_AXES));
  TRY(checkDiffusivities(grid, function, chosen, d, count));
  bool varies = false, had_memory = true;
  for (sunindextype i = 1; i < count; i++) varies |= d[i] != d[0];
  Medium* medium = &grid->model.media[species];
  sunrealtype* arrays[AXES] = {0};
  for (int axis = 0; varies && axis < medium->box.dimensions; axis++) {
    if (!isAmong(axis, chosen)) continue;
    arrays[axis] = copyOf(d, count);
    had_memory = had_memory && arrays[axis];
  }
  for (int axis = 0; had_memory && axis < medium->box.dimensions; axis++) {
    if (!isAmong(axis, chosen)) continue;
    sunrealtype* old = medium->of_cells[axis];
    medium->of_cells[axis] = arrays[axis];
    medium->diffusivity[axis] = d[0];
    arrays[axis] = old;
  }
  for (int axis = 0; axis < AXES; axis++) free(arrays[axis]);
  return had_memory ? finish(grid)
                    : extstsReport(&grid->reporter, ARK_MEM_FAIL, function, "out of memory");
}

int ExtSTSGrid_SetDiffusivity(ExtSTSGrid grid, int species, sunrealtype d) {
  REQUIRE_OBJECT(grid);
  return setDiffusivity(grid, __func__, species, EXTSTS_ALL_AXES, &d, 1);
}

int ExtSTSGrid_SetAxisDiffusivity(ExtSTSGrid grid, int species, int axis, sunrealtype d) {
  REQUIRE_OBJECT(grid);
  return setDiffusivity(grid, __func__, species, axis, &d, 1);
}

int ExtSTSGrid_SetCellDiffusivity(ExtSTSGrid grid, int species, int axis, const sunrealtype* d) {
  REQUIRE_OBJECT(grid);
  REQUIRE_POINTER(&grid->reporter, d);
  return setDiffusivity(grid, __func__, species, axis, d, cellsOf(boxOf(grid)));
}

/* ---- Walls ---- */

int ExtSTSGrid_SetPeriodic(ExtSTSGrid grid, int axis) {
  REQUIRE_OBJECT(grid);
  TRY(checkPlace(grid, __func__, 0, axis, 0));
  for (int i = 0; i < 2 * grid->model.species; i++) {
    const Boundary* wall = &grid->model.media[i / 2].walls[axis][i % 2];
    REQUIRE(&grid->reporter, !wall->holds && wall->value == 0 && !wall->values && !wall->fn,
            "axis %d cannot be periodic, since species %d has a wall set there", axis, i / 2);
  }
  for (int s = 0; s < grid->model.species; s++) grid->model.media[s].box.periodic[axis] = true;
  return finish(grid);
}

static int findWall(ExtSTSGrid grid, const char* function, int species, int axis, int side,
                    Boundary** wall) {
  TRY(checkPlace(grid, function, species, axis, 0));
  if (side != 0 && side != 1) REFUSE("side is %d; it must be 0 or 1", side);
  if (boxOf(grid)->periodic[axis]) REFUSE("axis %d is periodic, so it has no walls", axis);
  *wall = &grid->model.media[species].walls[axis][side];
  return ARK_SUCCESS;
}

static int replaceWall(ExtSTSGrid grid, Boundary* wall, Boundary with) {
  free(wall->values);
  *wall = with;
  return finish(grid);
}

static int setWall(ExtSTSGrid grid, const char* function, int species, int axis, int side,
                   Boundary with) {
  Boundary* wall = NULL;
  TRY(findWall(grid, function, species, axis, side, &wall));
  if (!isfinite(with.value)) REFUSE("the wall's value is not finite");
  return replaceWall(grid, wall, with);
}

int ExtSTSGrid_SetDirichlet(ExtSTSGrid grid, int species, int axis, int side, sunrealtype value) {
  REQUIRE_OBJECT(grid);
  return setWall(grid, __func__, species, axis, side, (Boundary){true, INFINITY, .value = value});
}

int ExtSTSGrid_SetFlux(ExtSTSGrid grid, int species, int axis, int side, sunrealtype value) {
  REQUIRE_OBJECT(grid);
  return setWall(grid, __func__, species, axis, side, (Boundary){.value = value});
}

int ExtSTSGrid_SetRobin(ExtSTSGrid grid, int species, int axis, int side, sunrealtype transfer,
                        sunrealtype value) {
  REQUIRE_OBJECT(grid);
  REQUIRE(&grid->reporter, transfer >= 0 && isfinite(transfer),
          "transfer is %Lg; it must be finite and not negative", (long double)transfer);
  return setWall(grid, __func__, species, axis, side, (Boundary){true, transfer, .value = value});
}

int ExtSTSGrid_SetWallValues(ExtSTSGrid grid, int species, int axis, int side,
                             const sunrealtype* values) {
  REQUIRE_OBJECT(grid);
  REQUIRE_POINTER(&grid->reporter, values);
  Boundary* wall = NULL;
  TRY(findWall(grid, __func__, species, axis, side, &wall));
  const sunindextype count = cellsOf(boxOf(grid)) / boxOf(grid)->n[axis];
  for (sunindextype i = 0; i < count; i++)
    REQUIRE(&grid->reporter, isfinite(values[i]), "values[%lld] is not finite", (long long)i);
  sunrealtype* copy = copyOf(values, count);
  if (!copy) return extstsReport(&grid->reporter, ARK_MEM_FAIL, __func__, "out of memory");
  return replaceWall(grid, wall, (Boundary){wall->holds, wall->transfer, .values = copy});
}

int ExtSTSGrid_SetWallFn(ExtSTSGrid grid, int species, int axis, int side, ExtSTSWallFn values,
                         void* user_data) {
  REQUIRE_OBJECT(grid);
  REQUIRE_POINTER(&grid->reporter, values);
  Boundary* wall = NULL;
  TRY(findWall(grid, __func__, species, axis, side, &wall));
  return replaceWall(grid, wall, (Boundary){wall->holds, wall->transfer, .fn = values, user_data});
}
