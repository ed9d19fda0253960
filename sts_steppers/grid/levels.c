#include "sts_steppers/grid/levels.h"

#include <stdlib.h>
#include <tgmath.h>

#include "sts_steppers/diffusion/sweep.h"

enum { MOST_DEGREE = 256 };

/* ---- The hierarchy ---- */

/* Only the axes that are strongly coupled are coarsened, or smoothing would take long. */
static bool chooseAxes(Level* level, bool axes[AXES]) {
  const sunrealtype* weakest = level->spectrum.weakest;
  const sunrealtype strongest = fmax(fmax(weakest[0], weakest[1]), weakest[2]);
  level->weakest = strongest;
  for (int axis = 0; axis < AXES; axis++) {
    axes[axis] = weakest[axis] > strongest / 3;
    if (axes[axis]) level->weakest = fmin(level->weakest, weakest[axis]);
  }
  return strongest > 0;
}

/* Along x the rows are short work, so that is done where they are fewest. */
static void makeTransfers(Processor* processor, const Medium* coarse, const bool axes[AXES],
                          Level* level) {
  Box box = coarse->box;
  for (int axis = 0; axis < AXES; axis++) {
    if (!axes[axis]) continue;
    box.n[axis] = level->stencil.box.n[axis];
    const int i = level->transfers++;
    extstsMakeTransfers(processor, coarse, &box, axis, &level->up[i], &level->down[i]);
  }
}

/* NOLINTNEXTLINE(misc-no-recursion): once for each halving */
Level* extstsMakeLevels(Processor* processor, const Medium* medium, sunrealtype radius) {
  Level* level = calloc(1, sizeof *level);
  if (!level) return NULL;
  level->stencil = extstsMakeStencil(processor, 1, medium, radius);
  Spectrum* spectrum = &level->spectrum;
  *spectrum = extstsSpectrumOf(medium);
  spectrum->least /= radius;
  spectrum->radius /= radius;
  for (int axis = 0; axis < AXES; axis++) spectrum->weakest[axis] /= radius;
  bool axes[AXES];
  const bool coarsens = chooseAxes(level, axes);
  Medium coarse = {0};
  if (coarsens && extstsCoarsen(medium, axes, &coarse)) {
    makeTransfers(processor, &coarse, axes, level);
    level->coarser = extstsMakeLevels(processor, &coarse, radius);
  }
  extstsFreeMedium(&coarse);
  if (!processor->ran_out && (level->coarser || !coarsens)) return level;
  extstsFreeLevels(level);
  return NULL;
}

void extstsFreeLevels(Level* level) {
  while (level) {
    Level* coarser = level->coarser;
    free(level);
    level = coarser;
  }
}

/* ---- Room. Arrays start on cache lines, and not all on the same line of a page. ---- */

size_t extstsPaddedCells(const Level* level) {
  return ((size_t)cellsOf(&level->stencil.box) / CACHE_LINE + 3) * CACHE_LINE;
}

static void* take(const Increment* increment, const Level* level, char** room) {
  void* array = *room;
  *room += extstsPaddedCells(level) * extstsNumberSize(increment->processor);
  return array;
}

static int arraysInBatch(const Processor* processor) {
  return processor->backend->in_place ? 1 : 4;
}

size_t extstsRoomFor(const Processor* processor, const Level* level) {
  const size_t work = 1 + (size_t)arraysInBatch(processor);
  size_t room = work * extstsPaddedCells(level);
  for (level = level->coarser; level; level = level->coarser)
    room += (3 + work) * extstsPaddedCells(level);
  return room;
}

/* ---- Recurrences ---- */

/* Stages, which are run when there are enough. */
typedef struct {
  const Increment* increment;
  Recurrence recurrence;
  int count, known;
  Coefficients stages[MAX_DEPTH];
} Batch;

/* For this many stages, of which the last is to be left in d. Returns where to put the start. */
static void* openBatch(Batch* batch, const Increment* increment, int stages, bool has_start) {
  char* room = increment->room;
  Recurrence* recurrence = &batch->recurrence;
  *recurrence =
      (Recurrence){increment->d, take(increment, increment->level, &room), .g = increment->g};
  if (!increment->processor->backend->in_place) {
    recurrence->y = take(increment, increment->level, &room);
    for (int i = 0; i < 2; i++) recurrence->spare[i] = take(increment, increment->level, &room);
  }
  if (stages % 2) extstsRotate(recurrence);
  batch->known = recurrence->known = has_start;
  batch->increment = increment;
  return recurrence->y;
}

static void flush(Batch* batch, void* kept) {
  Processor* processor = batch->increment->processor;
  if (batch->count > 0)
    processor->backend->recur(processor, &batch->increment->level->stencil, &batch->recurrence,
                              batch->count, batch->stages, kept);
  batch->count = 0;
}

/* The stages before the first are 0. */
static void addStage(Batch* batch, Coefficients stage) {
  if (batch->count == MAX_DEPTH) flush(batch, NULL);
  if (batch->known == 0) stage = (Coefficients){.e = stage.e};
  if (batch->known++ == 1)
    stage = (Coefficients){stage.keep, stage.a + stage.b, 0, stage.c, stage.e};
  batch->stages[batch->count++] = stage;
}

static void closeBatch(Batch* batch) {
  batch->recurrence.ends = true;
  flush(batch, batch->increment->processor->backend->in_place ? NULL : batch->increment->d);
}

/* out = tau A d + g */
static void takeSlope(const Increment* increment, void* out) {
  Processor* processor = increment->processor;
  Recurrence once = {increment->d, out, .g = increment->g, .known = 1};
  processor->backend->recur(processor, &increment->level->stencil, &once, 1,
                            &(Coefficients){.c = increment->tau, .e = 1}, NULL);
}

void extstsIncrementByStages(Increment* increment, const StsPlan* plan) {
  Batch batch = {0};
  openBatch(&batch, increment, plan->s, false);
  for (int j = 1; j <= plan->s; j++) {
    const StsStage* k = &plan->stages[j];
    addStage(&batch, (Coefficients){1, -k->kappa, -k->nu, increment->tau * k->mu_tilde,
                                    k->mu_tilde + k->gamma_tilde});
    if (increment->w && j == plan->middle) flush(&batch, increment->w);
  }
  closeBatch(&batch);
  increment->of_w = plan->chord_scale;
  increment->of_d = -plan->chord_scale * plan->c[plan->middle];
}

/* ---- The coarsest level: phi_1 as a Chebyshev series ---- */

static double widthOf(const Level* level, sunrealtype tau) {
  return (double)(tau * (level->spectrum.radius - level->spectrum.least));
}

/* The terms fall as exp(-k^2 / width), and are left out from about 1e-7 of the first on. */
static double seriesDegree(const Level* level, sunrealtype tau) {
  const double width = widthOf(level, tau);
  return width > 0 ? 4 + ceil(sqrt(9 * width)) : 0;
}

/* It interpolates at the extrema of T_degree, so it is exact for the slowest mode. */
static void expandPhi(double least, double width, int degree, double* terms) {
  for (int k = 0; k <= degree; k++) terms[k] = 0;
  for (int j = 0; j <= degree; j++) {
    const double x = j > 0 ? cos(acos(-1.0) * j / degree) : 1, decay = least + width * (1 - x) / 2;
    const double weight = degree == 0 ? 1 : (j % degree == 0 ? 1.0 : 2.0) / degree;
    const double value = weight * (decay > 0 ? -expm1(-decay) / decay : 1);
    double before = x, last = 1;
    for (int k = 0; k <= degree; k++) {
      terms[k] += value * last * (degree > 0 && k % degree == 0 ? 0.5 : 1);
      const double next = 2 * x * last - before;
      before = last, last = next;
    }
  }
}

/* By Clenshaw's recurrence in x = 1 + 2 (tau A + least) / width. */
static void sumSeries(const Increment* increment) {
  const Level* level = increment->level;
  const sunrealtype tau = increment->tau, least = tau * level->spectrum.least;
  const double width = widthOf(level, tau);
  const int degree = (int)seriesDegree(level, tau);
  double terms[MOST_DEGREE + 1];
  expandPhi((double)least, width, degree, terms);
  Batch batch = {0};
  openBatch(&batch, increment, degree + 1, false);
  for (int k = degree; k >= 0; k--) {
    const sunrealtype slope = degree > 0 ? (sunrealtype)((k > 0 ? 4 : 2) / width) : 0;
    addStage(&batch,
             (Coefficients){k > 0 ? 1 : 0, slope * least, 1, slope * tau, (sunrealtype)terms[k]});
  }
  closeBatch(&batch);
  takeSlope(increment, increment->w);
}

/* ---- The finer levels ---- */

/* Of the modes that the next level gets wrong. */
static sunrealtype slowestRough(const Level* level) {
  return level->spectrum.least + SUN_RCONST(0.8) * level->weakest;
}

/* They are damped sixfold. */
static double smoothingDegree(const Level* level) {
  return ceil(1.25 * sqrt((double)(level->spectrum.radius / slowestRough(level))));
}

/* Chebyshev's iteration for (shift - tau A) d = g, on the modes from low to high. */
static void iterate(Batch* batch, int degree, sunrealtype shift, sunrealtype low,
                    sunrealtype high) {
  const sunrealtype spread = (high - low) / (high + low);
  sunrealtype weight = 1;
  for (int j = 0; j < degree; j++) {
    if (j > 0) weight = 1 / (1 - spread * spread * weight / (j > 1 ? 4 : 2));
    const sunrealtype e = 2 * weight / (high + low);
    addStage(batch, (Coefficients){1, -e * shift, weight - 1, e * batch->increment->tau, e});
  }
  closeBatch(batch);
}

/* For an error of half a percent in each mode. */
static double solvingDegree(const Level* level, sunrealtype tau) {
  const double ratio =
      (double)((1 + tau * level->spectrum.radius) / (1 + tau * level->spectrum.least));
  return ceil(3 * sqrt(ratio - 1) + (ratio > 1 ? 0.5 : 1));
}

/* The iteration's first root is put on the slowest mode, so that totals are kept. */
static void solveCoarsest(const Increment* increment) {
  const Spectrum* spectrum = &increment->level->spectrum;
  const int degree = (int)solvingDegree(increment->level, increment->tau);
  const sunrealtype root = 1 + increment->tau * spectrum->least,
                    high = 1 + increment->tau * spectrum->radius;
  const sunrealtype x = (sunrealtype)cos(acos(0.0) / degree);
  Batch batch = {0};
  openBatch(&batch, increment, degree, false);
  iterate(&batch, degree, 1, (2 * root - high * (1 - x)) / (1 + x), high);
}

bool extstsCoarsens(const Level* level, sunrealtype tau, sunrealtype fineness) {
  return level->coarser && tau * level->weakest > fineness;
}

/* Axis by axis, through the two arrays that are free. */
static void transfer(const Increment* increment, bool restricts, const void* in,
                     void* const between[2], void* out, void* minus) {
  const Level* level = increment->level;
  for (int i = 0; i < level->transfers; i++) {
    const bool is_last = i + 1 == level->transfers;
    void* next = is_last ? out : between[i % 2];
    increment->processor->backend->transfer(
        increment->processor, restricts ? &level->down[level->transfers - 1 - i] : &level->up[i],
        in, next, is_last ? minus : NULL);
    in = next;
  }
}

/* Unless it solves, it leaves d'(1) in w, and takes that from g. */
/* NOLINTNEXTLINE(misc-no-recursion): once for each level */
void extstsIncrementByLevels(Increment* increment, sunrealtype fineness) {
  const Level* level = increment->level;
  increment->of_w = SUN_RCONST(0.25);
  increment->of_d = -increment->of_w;
  if (!extstsCoarsens(level, increment->tau, fineness)) {
    (increment->solves ? solveCoarsest : sumSeries)(increment);
    return;
  }
  const int degree = (int)smoothingDegree(level);
  Batch batch = {0};
  void* start = openBatch(&batch, increment, degree, true);
  Increment coarse = {increment->processor, level->coarser, increment->tau, increment->solves,
                      .room = increment->room};
  for (int i = 0; i < arraysInBatch(increment->processor); i++)
    take(increment, level, &coarse.room);
  void* const between[] = {take(increment, level, &coarse.room), batch.recurrence.z};
  coarse.g = take(increment, coarse.level, &coarse.room);
  coarse.d = take(increment, coarse.level, &coarse.room);
  coarse.w = take(increment, coarse.level, &coarse.room);
  transfer(increment, true, increment->g, between, coarse.g, NULL);
  extstsIncrementByLevels(&coarse, fineness);
  if (!increment->solves) transfer(increment, false, coarse.w, between, increment->w, increment->g);
  transfer(increment, false, coarse.d, between, start, NULL);
  /* The rough modes have settled, so they too obey a linear system. */
  const sunrealtype shift = increment->solves ? 1 : 0, tau = increment->tau;
  iterate(&batch, degree, shift, shift + tau * slowestRough(level),
          shift + tau * level->spectrum.radius);
}

/* The error obeys the same equation, with the residual for g. That grows over the step, so this is
 * about twice the error. */
void extstsErrorOfLevels(Increment* increment, sunrealtype fineness) {
  void* residual = increment->w;
  takeSlope(increment, residual);
  increment->w = increment->g;
  increment->g = residual;
  extstsIncrementByLevels(increment, fineness);
}

double extstsCostOfLevels(const Increment* increment, sunrealtype fineness) {
  const Backend* backend = increment->processor->backend;
  const double finest = (double)cellsOf(&increment->level->stencil.box) + backend->start_up;
  double cost = 0;
  for (const Level* level = increment->level;; level = level->coarser) {
    const bool is_last = !extstsCoarsens(level, increment->tau, fineness);
    const double degree = !is_last            ? smoothingDegree(level)
                          : increment->solves ? solvingDegree(level, increment->tau)
                                              : seriesDegree(level, increment->tau);
    if (degree > MOST_DEGREE) return INFINITY;
    const double others =
        (is_last ? 2 : backend->transfer_cost(&level->stencil)) * (increment->solves ? 0.6 : 1);
    cost += (degree + others) * ((double)cellsOf(&level->stencil.box) + backend->start_up);
    if (is_last) return cost / finest;
  }
}
