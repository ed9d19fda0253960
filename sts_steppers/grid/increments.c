#include "sts_steppers/grid/increments.h"

#include <tgmath.h>

#include "support/linear/attached.h"

/* ---- What can be used, and what it costs ---- */

bool extstsHasIncrements(const GridDiffusion* grid, TermSet terms) {
  const GridOperator* applied = &grid->applied;
  return terms == extstsOnly(DIFFUSION) && extstsHasFields(grid) && !applied->built.walls_move &&
         !applied->built.feeds_a_fixed_species && !applied->work->before_rhs.call &&
         !applied->work->after_stage.call;
}

/* At the least, the levels' error is under a third of RKC2's in every mode. It keeps up with RKC3's
 * as the tolerance tightens. */
static sunrealtype finenessOf(const GridDiffusion* grid, int species, sunrealtype rtol) {
  const sunrealtype least = SUN_RCONST(7.5), usual_rtol = SUN_RCONST(1e-4);
  return least * (rtol > 0 && rtol < usual_rtol ? cbrt(usual_rtol / rtol) : 1) *
         (extstsSpectrum(grid, species)->has_known_modes ? 1 : 1 + grid->caution);
}

/* In stages of the species. Where its error is measured, that is done in one fast step of a few. */
static double costOfLevels(const GridDiffusion* grid, int species, const Increment* increment,
                           sunrealtype rtol) {
  const bool is_sure = extstsSpectrum(grid, species)->has_known_modes;
  if (increment->tau <= 0 || (!is_sure && rtol == 0)) return INFINITY;
  return (is_sure ? 1 : 1.5) * extstsCostOfLevels(increment, finenessOf(grid, species, rtol));
}

/* From profiles in two and three dimensions. */
Prices extstsGridPrices(GridDiffusion* grid, sunrealtype h, sunrealtype rtol) {
  const GridOperator* applied = &grid->applied;
  const sunrealtype fused = SUN_RCONST(0.8), by_rows = SUN_RCONST(0.5),
                    radius = applied->built.radius;
  Prices prices = {fused, INFINITY, 0, {fused, fused}};
  if (extstsGoesByRows(applied, extstsOnly(DIFFUSION))) prices.stage = by_rows;
  if (extstsGoesByRows(applied, extstsOnly(DIFFUSION) | extstsOnly(IMPLICIT)))
    prices.with[0] = by_rows;
  double each = 0, stage = 0, levels = 0;
  Fields* fields = extstsHasIncrements(grid, extstsOnly(DIFFUSION)) && radius > 0
                       ? extstsLikelyFields(grid, rtol, &each)
                       : NULL;
  if (!fields) return prices;
  for (int s = 0; s < extstsSpeciesOf(grid); s++) {
    if (!fields->species[s].levels) continue;
    const Increment increment = extstsIncrementOf(fields, s, h);
    const double share = (double)(extstsSpectrum(grid, s)->radius / radius);
    const double by_stages =
        share < 1 ? 2 + 1.25 * sqrt(fabs((double)increment.tau)) : (double)INFINITY;
    stage += each * sqrt(share);
    levels += each * fmin(costOfLevels(grid, s, &increment, rtol), by_stages);
  }
  return (Prices){
      (sunrealtype)stage, (sunrealtype)levels, SUN_RCONST(2.5), {prices.with[0], prices.with[1]}};
}

/* ---- A step ---- */

typedef struct {
  GridDiffusion* grid;
  StsStep* step;
  IncrementStep* how;
  Space* space;
  Fields* fields;
  bool has_levels, needs_check;
} Step;

/* The margin is for the rounding of the conductances. */
static int stagesOf(const Step* self, const Species* species) {
  return extstsFewestStages(self->how->planner, SUN_RCONST(1.001) * fabs(species->increment.tau));
}

static bool isInDoubt(const Step* self, int s) {
  const Species* species = &self->fields->species[s];
  return species->by_levels && !extstsSpectrum(self->grid, s)->has_known_modes &&
         extstsCoarsens(species->levels, species->increment.tau,
                        finenessOf(self->grid, s, self->how->leeway->rtol));
}

/* False if a species needs more stages than the cap allows. */
static bool chooseWays(Step* self) {
  IncrementStep* how = self->how;
  self->has_levels = self->needs_check = false;
  how->stages = 0;
  for (int s = 0; s < extstsSpeciesOf(self->grid); s++) {
    Species* species = &self->fields->species[s];
    if (!species->levels) continue;
    species->increment = extstsIncrementOf(self->fields, s, self->step->h);
    const int stages = stagesOf(self, species);
    const double cost = how->may_use_levels
                            ? costOfLevels(self->grid, s, &species->increment, how->leeway->rtol)
                            : (double)INFINITY;
    species->by_levels = stages > 0 ? cost < stages : isfinite(cost);
    if (!species->by_levels && stages == 0) return false;
    const int taken = species->by_levels ? (int)ceil(cost) : stages;
    if (taken > how->stages) how->stages = taken;
    self->has_levels |= species->by_levels;
    self->needs_check |= isInDoubt(self, s) && !how->leeway->levels_are_checked;
  }
  return true;
}

/* False if floats have overflowed. */
static bool findIncrements(const Step* self) {
  const StsStep* step = self->step;
  VectorSum slope = step->forcing->constant;
  N_Vector fd = step->slopes.f[DIFFUSION];
  if (fd) extstsAddToSum(&slope, 1, fd);
  extstsGather(self->fields, step->h, &slope, fd ? NULL : step->y);
  for (int s = 0; s < extstsSpeciesOf(self->grid); s++) {
    Species* species = &self->fields->species[s];
    if (!species->levels) continue;
    if (species->by_levels) {
      extstsIncrementByLevels(&species->increment,
                              finenessOf(self->grid, s, self->how->leeway->rtol));
    } else {
      if (!self->how->error) species->increment.w = NULL;
      extstsIncrementByStages(&species->increment,
                              extstsPlan(self->how->planner, stagesOf(self, species)));
    }
    if (!extstsTakeResult(self->fields, s)) return false;
  }
  return true;
}

static void scatterResults(const Step* self, N_Vector y) {
  Fields* fields = self->fields;
  VectorSum forced = {0};
  extstsAddSums(&forced, self->step->h, &self->step->forcing->constant);
  extstsScatter(fields, self->step->y, &forced, y);
  if (!self->how->error) return;
  const sunrealtype scale = self->how->error_scale / fields->scale;
  for (int s = 0; s < extstsSpeciesOf(self->grid); s++) {
    const Increment* increment = &fields->species[s].increment;
    fields->fields[s] = (Field){NULL, increment->d, increment->w, scale * increment->of_d,
                                .of_w = scale * increment->of_w};
  }
  extstsScatter(fields, NULL, &(VectorSum){0}, self->how->error);
}

/* Their error over what it may be. It is a true error, of which those of all steps add up, so it
 * must be a share of rtol times the change. */
static sunrealtype judgeLevels(const Step* self, N_Vector y) {
  const sunrealtype share = SUN_RCONST(0.3), negligible = SUN_RCONST(0.005);
  const Leeway* leeway = self->how->leeway;
  Fields* fields = self->fields;
  for (int s = 0; s < extstsSpeciesOf(self->grid); s++) {
    const bool is_judged = isInDoubt(self, s);
    if (is_judged)
      extstsErrorOfLevels(&fields->species[s].increment, finenessOf(self->grid, s, leeway->rtol));
    fields->fields[s] =
        (Field){.d = is_judged ? fields->species[s].d : NULL, .of_d = 1 / fields->scale};
  }
  N_Vector error = extstsTake(&self->space->pool);
  extstsScatter(fields, NULL, &(VectorSum){0}, error);
  sunrealtype squares[2] = {0, 0};
  const Formula formulas[] = {
      {TIMES(1, error), .weights = leeway->weights, .mean_square = &squares[0]},
      {&(VectorSum){2, {1, -1}, {y, self->step->y}}, .weights = leeway->weights,
       .mean_square = &squares[1]}};
  extstsPass(self->space, 2, formulas);
  extstsRelease(&self->space->pool, &error);
  return sqrt(squares[0]) / (share * leeway->rtol * sqrt(squares[1]) + negligible);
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

/* Returns the result, or NULL to decline. */
static N_Vector run(Step* self) {
  Pool* pool = &self->space->pool;
  for (Leeway* for_floats = self->how->leeway;;) {
    self->fields = extstsOpenFields(self->grid, for_floats);
    if (!self->fields || !chooseWays(self)) return NULL;
    const bool has_too_many_stages =
        self->fields->processor.is_narrow &&
        !extstsFloatsSuffice(self->grid, self->how->leeway->rtol, self->how->stages);
    if (has_too_many_stages || !findIncrements(self)) {
      for_floats = NULL;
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
