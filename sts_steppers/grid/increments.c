#include "sts_steppers/grid/increments.h"

#include <float.h>
#include <stdlib.h>
#include <tgmath.h>

#include "support/linear/attached.h"

/* On a known radius, for the rounding of the conductances. */
static const sunrealtype SAFETY = SUN_RCONST(1.001);

/* ---- The arrays ---- */

typedef struct SpeciesArrays {
  Level* levels; /* NULL if it has only its forcing */
  void *g, *d, *w;
  bool by_levels; /* in the step under way */
  Increment increment;
} SpeciesArrays;

static int speciesOf(const GridDiffusion* grid) { return grid->applied.model->species; }

static sunrealtype radiusOf(const GridDiffusion* grid, int species) {
  return grid->applied.built.spectra[species].radius;
}

static bool diffuses(const GridDiffusion* grid, int species) { return radiusOf(grid, species) > 0; }

static void freeArrays(const GridDiffusion* grid, struct Arrays* arrays) {
  for (int s = 0; arrays->species && s < speciesOf(grid); s++)
    extstsFreeLevels(arrays->species[s].levels);
  free(arrays->species);
  free(arrays->fields);
  extstsCloseProcessor(&arrays->processor);
  *arrays = (struct Arrays){0};
}

void extstsDropIncrements(GridDiffusion* grid) {
  for (int i = 0; i < 2; i++) freeArrays(grid, &grid->arrays[i]);
}

static bool makeArrays(const GridDiffusion* grid, bool is_narrow, struct Arrays* arrays) {
  const GridModel* model = grid->applied.model;
  const Processor* like = &grid->applied.built.processor;
  Processor* processor = &arrays->processor;
  *processor = (Processor){
      .is_narrow = is_narrow, like->on_device, .threads = like->threads, .stream = like->stream};
  arrays->species = calloc((size_t)model->species, sizeof *arrays->species);
  arrays->fields = calloc((size_t)model->species, sizeof *arrays->fields);
  if (!extstsOpenProcessor(processor, &model->media->box, model->species) || !arrays->species ||
      !arrays->fields)
    return false;
  size_t room = 1;
  for (int s = 0; s < model->species; s++) {
    SpeciesArrays* species = &arrays->species[s];
    if (!diffuses(grid, s)) continue;
    species->levels = extstsMakeLevels(processor, &model->media[s], radiusOf(grid, s));
    if (!species->levels) return false;
    const size_t cells = extstsPaddedCells(species->levels),
                 bytes = cells * extstsNumberSize(processor);
    char* three = extstsNewArray(processor, 3 * cells);
    if (!three) return false;
    species->g = three, species->d = three + bytes, species->w = three + 2 * bytes;
    if (extstsRoomFor(processor, species->levels) > room)
      room = extstsRoomFor(processor, species->levels);
  }
  arrays->room = extstsNewArray(processor, room);
  return arrays->room;
}

/* NULL if memory has run out. */
static struct Arrays* arraysOf(GridDiffusion* grid, bool is_narrow) {
  struct Arrays* arrays = &grid->arrays[is_narrow];
  if (!arrays->species && !arrays->is_too_large && !makeArrays(grid, is_narrow, arrays)) {
    freeArrays(grid, arrays);
    arrays->is_too_large = true;
  }
  return arrays->species ? arrays : NULL;
}

/* ---- What can be used, and what it costs ---- */

bool extstsHasIncrements(const GridDiffusion* grid, TermSet terms) {
  const Workspace* work = grid->applied.work;
  return terms == extstsOnly(DIFFUSION) && !grid->applied.built.walls_move && !work->mass &&
         !work->before_rhs.call && !work->after_stage.call && !grid->arrays[0].is_too_large &&
         !grid->arrays[1].is_too_large && !grid->applied.built.feeds_a_fixed_species;
}

static bool hasKnownModes(const GridDiffusion* grid, int species) {
  return grid->applied.built.spectra[species].has_known_modes;
}

bool extstsLevelsAreSure(const GridDiffusion* grid) {
  bool sure = true;
  for (int s = 0; s < speciesOf(grid); s++)
    sure = sure && (hasKnownModes(grid, s) || !diffuses(grid, s));
  return sure;
}

/* At the least, the levels' error is under a third of RKC2's in every mode. It keeps up with RKC3's
 * as the tolerance tightens. */
static sunrealtype finenessOf(const GridDiffusion* grid, int species, sunrealtype rtol) {
  const sunrealtype least = SUN_RCONST(7.5), usual_rtol = SUN_RCONST(1e-4);
  return least * (rtol > 0 && rtol < usual_rtol ? cbrt(usual_rtol / rtol) : 1) *
         (hasKnownModes(grid, species) ? 1 : 1 + grid->caution);
}

/* In stages of the species. Where its error is measured, that is done in one fast step of a few. */
static double costOfLevels(const GridDiffusion* grid, const struct Arrays* arrays, int species,
                           sunrealtype h, sunrealtype rtol) {
  const bool is_sure = hasKnownModes(grid, species);
  if (h <= 0 || (!is_sure && rtol == 0)) return INFINITY;
  return (is_sure ? 1 : 1.5) *
         extstsCostOfLevels(&arrays->processor, arrays->species[species].levels,
                            h * radiusOf(grid, species), finenessOf(grid, species, rtol));
}

/* Rounding changes an increment by this share at most, and y by that of its whole path. */
static bool floatsSuffice(const GridDiffusion* grid, sunrealtype rtol, double stages) {
  const double share = (double)FLT_EPSILON * (2 + stages * stages / 5000);
  return sizeof(float) < sizeof(sunrealtype) && !grid->applied.built.processor.on_device &&
         3 * share < (double)rtol;
}

/* From profiles in two and three dimensions. */
Prices extstsGridPrices(const GridDiffusion* grid, sunrealtype h, sunrealtype rtol) {
  const GridOperator* applied = &grid->applied;
  const sunrealtype fused = SUN_RCONST(0.8), by_rows = SUN_RCONST(0.5);
  Prices prices = {fused, INFINITY, 0, {fused, fused}};
  if (extstsGoesByRows(applied, extstsOnly(DIFFUSION))) prices.stage = by_rows;
  if (extstsGoesByRows(applied, extstsOnly(DIFFUSION) | extstsOnly(IMPLICIT)))
    prices.with[0] = by_rows;
  if (!extstsHasIncrements(grid, extstsOnly(DIFFUSION)) || applied->built.radius == 0)
    return prices;
  const bool is_narrow = floatsSuffice(grid, rtol, 0);
  const struct Arrays* arrays =
      &grid->arrays[grid->arrays[is_narrow].species ? is_narrow : !is_narrow];
  const double each = (is_narrow ? 0.15 : 0.3) / speciesOf(grid);
  double stage = 0, levels = 0;
  for (int s = 0; s < speciesOf(grid); s++) {
    if (!diffuses(grid, s)) continue;
    const double tau = (double)(fabs(h) * radiusOf(grid, s));
    const double by_levels =
        arrays->species ? costOfLevels(grid, arrays, s, h, rtol) : (double)INFINITY;
    stage += each * sqrt((double)(radiusOf(grid, s) / applied->built.radius));
    levels +=
        each * (radiusOf(grid, s) < applied->built.radius ? fmin(by_levels, 2 + 1.25 * sqrt(tau))
                                                          : by_levels);
  }
  prices.stage = (sunrealtype)stage;
  prices.passes = SUN_RCONST(2.5);
  prices.levels = (sunrealtype)levels;
  return prices;
}

/* ---- A step ---- */

typedef struct {
  GridDiffusion* grid;
  StsStep* step;
  IncrementStep* how;
  Space* space;
  struct Arrays* arrays;
  sunrealtype scale; /* of the increments; floats count in the smallest tolerance */
  bool has_levels, needs_check;
} Step;

static int stagesOf(const Step* self, int species) {
  return extstsFewestStages(self->how->planner,
                            fabs(self->step->h) * SAFETY * radiusOf(self->grid, species));
}

/* False if a species needs more stages than the cap allows. */
static bool chooseWays(Step* self) {
  IncrementStep* how = self->how;
  self->has_levels = self->needs_check = false;
  how->stages = 0;
  for (int s = 0; s < speciesOf(self->grid); s++) {
    SpeciesArrays* species = &self->arrays->species[s];
    if (!species->levels) continue;
    const int stages = stagesOf(self, s);
    const double cost = how->may_use_levels ? costOfLevels(self->grid, self->arrays, s,
                                                           self->step->h, how->leeway->rtol)
                                            : (double)INFINITY;
    species->by_levels = stages > 0 ? cost < stages : isfinite(cost);
    if (!species->by_levels && stages == 0) return false;
    const int taken = species->by_levels ? (int)ceil(cost) : stages;
    if (taken > how->stages) how->stages = taken;
    self->has_levels |= species->by_levels;
    self->needs_check |=
        species->by_levels && !hasKnownModes(self->grid, s) && !how->leeway->levels_are_checked;
  }
  return true;
}

static void gather(const Step* self) {
  const StsStep* step = self->step;
  struct Arrays* arrays = self->arrays;
  for (int s = 0; s < speciesOf(self->grid); s++)
    arrays->fields[s] = (Field){.g = arrays->species[s].g};
  VectorSum slope = step->forcing->constant;
  N_Vector fd = step->slopes.f[DIFFUSION];
  if (fd) extstsAddToSum(&slope, 1, fd);
  Loans loans;
  extstsOpenLoans(&loans, self->space, 0);
  GridPass pass = {.coefficients = {.c = self->scale * step->h, .e = self->scale * step->h},
                   .fields = arrays->fields};
  pass.y = pass.z = fd ? NULL : extstsBorrow(&loans, step->y, ACCESS_READ);
  ArraySum rest;
  extstsBorrowSum(&loans, &slope, &rest);
  pass.rest = &rest;
  if (!loans.failed) extstsStageOnGrid(&self->grid->applied, &arrays->processor, &pass);
  extstsCloseLoans(&loans);
}

/* out = y + the fields, or plus the sum where there is none. y may be NULL. */
static void scatter(const Step* self, N_Vector y, const VectorSum* sum, N_Vector out) {
  Loans loans;
  extstsOpenLoans(&loans, self->space, 0);
  GridPass pass = {.out = extstsBorrow(&loans, out, ACCESS_READ_WRITE),
                   .fields = self->arrays->fields};
  pass.y = extstsBorrow(&loans, y, ACCESS_READ);
  ArraySum rest;
  extstsBorrowSum(&loans, sum, &rest);
  pass.rest = &rest;
  if (!loans.failed) extstsScatterOnGrid(&self->grid->applied, &self->arrays->processor, &pass);
  extstsCloseLoans(&loans);
}

/* What floats have lost of a closed species' total goes back, in proportion to the increments.
 * False if they have overflowed. */
static bool restoreTotal(const Step* self, int species, Field* field) {
  double sums[2];
  extstsSumArray(&self->arrays->processor, field->d,
                 cellsOf(&self->grid->applied.model->media->box), sums);
  if (self->grid->applied.built.spectra[species].is_closed && sums[1] > 0)
    field->of_size = (sunrealtype)((field->total - sums[0]) / sums[1]) / self->scale;
  return isfinite(sums[1]);
}

static bool findIncrements(const Step* self) {
  struct Arrays* arrays = self->arrays;
  gather(self);
  for (int s = 0; s < speciesOf(self->grid); s++) {
    SpeciesArrays* species = &arrays->species[s];
    if (!species->levels) continue;
    species->increment = (Increment){&arrays->processor,
                                     species->levels,
                                     self->step->h * radiusOf(self->grid, s),
                                     species->g,
                                     species->d,
                                     species->by_levels || self->how->error ? species->w : NULL,
                                     .room = arrays->room};
    if (species->by_levels) {
      extstsIncrementByLevels(&species->increment,
                              finenessOf(self->grid, s, self->how->leeway->rtol));
    } else {
      extstsIncrementByStages(&species->increment,
                              extstsPlan(self->how->planner, stagesOf(self, s)));
    }
    arrays->fields[s].d = species->d;
    arrays->fields[s].of_d = 1 / self->scale;
    if (arrays->processor.is_narrow && !restoreTotal(self, s, &arrays->fields[s])) return false;
  }
  return true;
}

static void scatterResults(const Step* self, N_Vector y) {
  VectorSum forced = {0};
  extstsAddSums(&forced, self->step->h, &self->step->forcing->constant);
  scatter(self, self->step->y, &forced, y);
  if (!self->how->error) return;
  const sunrealtype scale = self->how->error_scale / self->scale;
  for (int s = 0; s < speciesOf(self->grid); s++) {
    const Increment* increment = &self->arrays->species[s].increment;
    self->arrays->fields[s] = (Field){NULL, increment->d, increment->w, scale * increment->of_d,
                                      .of_w = scale * increment->of_w};
  }
  scatter(self, NULL, &(VectorSum){0}, self->how->error);
}

/* Their error over what it may be. It is a true error, of which those of all steps add up, so it
 * must be a share of rtol times the change. */
static sunrealtype judgeLevels(const Step* self, N_Vector y) {
  const sunrealtype share = SUN_RCONST(0.3), negligible = SUN_RCONST(0.005);
  const IncrementStep* how = self->how;
  for (int s = 0; s < speciesOf(self->grid); s++) {
    SpeciesArrays* species = &self->arrays->species[s];
    const bool is_judged = species->by_levels && !hasKnownModes(self->grid, s);
    if (is_judged)
      extstsErrorOfLevels(&species->increment, finenessOf(self->grid, s, how->leeway->rtol));
    self->arrays->fields[s] = (Field){.d = is_judged ? species->d : NULL, .of_d = 1 / self->scale};
  }
  N_Vector error = extstsTake(&self->space->pool);
  scatter(self, NULL, &(VectorSum){0}, error);
  sunrealtype squares[2] = {0, 0};
  const Formula formulas[] = {
      {TIMES(1, error), .weights = how->weights, .mean_square = &squares[0]},
      {&(VectorSum){2, {1, -1}, {y, self->step->y}}, .weights = how->weights,
       .mean_square = &squares[1]}};
  extstsPass(self->space, 2, formulas);
  extstsRelease(&self->space->pool, &error);
  return sqrt(squares[0]) / (share * how->leeway->rtol * sqrt(squares[1]) + negligible);
}

/* Each level less cuts the error at least twofold, and fourfold if the medium is smooth. */
static bool acceptLevels(const Step* self, N_Vector y) {
  enum { ONE_LEVEL = 4, AMPLE = 8 };
  GridDiffusion* grid = self->grid;
  const sunrealtype error = judgeLevels(self, y);
  if (error > 1) {
    grid->caution = (1 + grid->caution) * ONE_LEVEL * (error > AMPLE ? ONE_LEVEL : 1) - 1;
    grid->declined += !self->how->is_aside;
    return false;
  }
  if (AMPLE * error < 1) grid->caution /= 2;
  self->how->leeway->levels_are_checked = true;
  return true;
}

static bool wantsFloats(const Step* self) {
  IncrementStep* how = self->how;
  Leeway* leeway = how->leeway;
  if (!how->weights || !floatsSuffice(self->grid, leeway->rtol, 0)) return false;
  if (leeway->largest_weight == 0)
    extstsPass(self->space, 1,
               &(Formula){TIMES(1, how->weights), .largest = &leeway->largest_weight});
  return isnormal(leeway->largest_weight);
}

/* Returns the result, or NULL to decline. */
static N_Vector run(Step* self) {
  Pool* pool = &self->space->pool;
  for (bool is_narrow = wantsFloats(self);;) {
    self->arrays = arraysOf(self->grid, is_narrow);
    self->scale = is_narrow ? self->how->leeway->largest_weight : 1;
    if (!self->arrays || !chooseWays(self)) return NULL;
    if ((is_narrow && !floatsSuffice(self->grid, self->how->leeway->rtol, self->how->stages)) ||
        !findIncrements(self)) {
      is_narrow = false;
      continue;
    }
    N_Vector y = self->needs_check ? extstsTake(pool) : extstsReuse(pool, self->step->y);
    scatterResults(self, y);
    if (!self->needs_check || acceptLevels(self, y)) return y;
    extstsRelease(pool, &y);
  }
}

int extstsStepByIncrements(GridDiffusion* grid, StsStep* step, IncrementStep* how) {
  Workspace* work = grid->applied.work;
  Step self = {grid, step, how, .space = work->space};
  const sunrealtype caution = grid->caution;
  extstsStartLap(&work->terms[DIFFUSION].time);
  N_Vector y = run(&self);
  extstsEndLap(&work->terms[DIFFUSION].time);
  /* It fades, so that the levels are tried again. */
  grid->caution = how->is_aside ? caution : SUN_RCONST(0.99) * grid->caution;
  if (!y) return DECLINED;
  grid->steps_by_levels += self.has_levels;
  work->terms[DIFFUSION].evals += how->stages;
  extstsAbandonStep(work, step);
  step->y = y;
  return ARK_SUCCESS;
}
