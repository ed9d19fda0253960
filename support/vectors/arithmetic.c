#include "support/vectors/arithmetic.h"

#include <tgmath.h>

#include "support/vectors/fused.h"
#include "support/vectors/operations.h"

void extstsCombine(Space* space, const VectorSum* sum, N_Vector z) {
  if (extstsSoleVector(sum) == z) return;
  if (space->kernel.fused) {
    extstsCombineArrays(space, sum, z);
  } else {
    extstsCombineByOperations(space, sum, z);
  }
}

void extstsCopy(Space* space, N_Vector x, N_Vector z) { extstsCombine(space, TIMES(1, x), z); }

static bool measures(const Formula* formula) {
  return formula->mean_square || formula->size || formula->dot || formula->largest;
}

static void evaluateAlone(Space* space, const Formula* formula) {
  const bool plain = formula->constant == 0 && formula->map == MAP_NONE && !formula->factor;
  N_Vector sole = extstsSoleVector(formula->sum);
  N_Vector value = plain && sole ? sole : space->scratch[0];
  if (formula->out) value = formula->out;
  if (plain) {
    extstsCombine(space, formula->sum, value);
  } else if (space->kernel.fused) {
    const Formula unmeasured = {formula->sum, formula->constant, formula->map,
                                .factor = formula->factor, .out = value};
    extstsEvaluateOnArrays(space, 1, &unmeasured);
  } else {
    if (!sole) extstsCombine(space, formula->sum, value);
    extstsFinishByOperations(space, formula, sole ? sole : value, value);
  }
  if (measures(formula)) extstsMeasureByOperations(space, formula, value);
}

/* Only the vector's own norm finds a maximum in one reduction. */
static void passOnDistributedHosts(Space* space, int count, const Formula* formulas) {
  int first = 0;
  for (int f = 0; f < count; f++) {
    if (!formulas[f].largest) continue;
    if (f > first) extstsEvaluateOnArrays(space, f - first, formulas + first);
    evaluateAlone(space, &formulas[f]);
    first = f + 1;
  }
  if (count > first) extstsEvaluateOnArrays(space, count - first, formulas + first);
}

/* There the vector's own norm would cost a launch and a wait, which is more than a reduction. */
static void passOnDistributedGpus(Space* space, int count, const Formula* formulas) {
  extstsEvaluateOnArrays(space, count, formulas);
  for (const Formula* formula = formulas; formula < formulas + count; formula++) {
    if (!formula->largest) continue;
    extstsAwait(space);
    *formula->largest = extstsMaxOverProcesses(space, *formula->largest);
  }
}

void extstsQueuePass(Space* space, int count, const Formula* formulas) {
  bool measured = false;
  for (int f = 0; f < count; f++) measured = measured || measures(&formulas[f]);
  if (measured ? !extstsMeasuresOnArrays(space) : !space->kernel.fused) {
    for (int f = 0; f < count; f++) evaluateAlone(space, &formulas[f]);
  } else if (!extstsIsDistributed(space)) {
    extstsEvaluateOnArrays(space, count, formulas);
  } else if (space->survey.on_device) {
    passOnDistributedGpus(space, count, formulas);
  } else {
    passOnDistributedHosts(space, count, formulas);
  }
}

void extstsAwait(Space* space) {
  if (space->queue.count > 0) extstsNoteGpuFailure(space, extstsDrain(&space->queue));
}

void extstsPass(Space* space, int count, const Formula* formulas) {
  bool measured = false;
  for (int f = 0; f < count; f++) {
    sunrealtype* results[MEASURES];
    extstsResultsOf(&formulas[f], results);
    for (int m = 0; m < MEASURES; m++) {
      if (results[m]) *results[m] = 0, measured = true;
    }
  }
  extstsQueuePass(space, count, formulas);
  if (measured) extstsAwait(space);
}

N_Vector extstsTakeSum(Space* space, const VectorSum* sum) {
  N_Vector z = extstsTake(&space->pool);
  extstsCombine(space, sum, z);
  return z;
}

N_Vector extstsMakePrivate(Space* space, N_Vector* held) {
  if (!extstsIsPrivate(&space->pool, *held)) {
    extstsReplace(&space->pool, held, extstsTakeSum(space, TIMES(1, *held)));
  }
  return *held;
}

sunrealtype extstsNorm(Space* space, const VectorSum* sum, N_Vector weights) {
  sunrealtype mean_square = 0;
  extstsPass(space, 1, &(Formula){sum, .weights = weights, .mean_square = &mean_square});
  extstsSumOverProcesses(space, 1, &mean_square);
  return sqrt(mean_square);
}

sunrealtype extstsSize(Space* space, const VectorSum* sum) {
  sunrealtype size = 0;
  extstsPass(space, 1, &(Formula){sum, .size = &size});
  extstsSumOverProcesses(space, 1, &size);
  return size;
}

bool extstsIsFinite(Space* space, N_Vector x) { return isfinite(extstsSize(space, TIMES(1, x))); }

sunrealtype extstsSmallest(Space* space, N_Vector x) {
  if (space->survey.has_minimum) return N_VMin(x);
  N_Vector sizes = extstsTake(&space->pool);
  sunrealtype twice_deepest = 0;
  sunrealtype largest_reciprocal = 0;
  const Formula formulas[] = {
      {TIMES(1, x), .map = MAP_ABS, .out = sizes},
      {&(VectorSum){2, {1, -1}, {sizes, x}}, .largest = &twice_deepest},
      {TIMES(1, sizes), .map = MAP_RECIPROCAL, .largest = &largest_reciprocal}};
  extstsPass(space, 3, formulas);
  extstsRelease(&space->pool, &sizes);
  return twice_deepest > 0 ? -twice_deepest / 2 : 1 / largest_reciprocal;
}
