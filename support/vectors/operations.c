#include "support/vectors/operations.h"

#include <tgmath.h>

#include "support/vectors/kinds/parts.h"

void extstsCombineByOperations(Space* space, const VectorSum* sum, N_Vector z) {
  VectorSum ordered = *sum; /* N_VLinearCombination lets only its first term be the output */
  for (int k = 1; k < sum->count; k++) {
    if (sum->x[k] != z) continue;
    ordered.c[k] = sum->c[0], ordered.x[k] = sum->x[0];
    ordered.c[0] = sum->c[k], ordered.x[0] = z;
  }
  sunrealtype* c = ordered.c;
  N_Vector* x = ordered.x;
  if (sum->count == 0) {
    N_VConst(0, z);
  } else if (sum->count == 1) {
    N_VScale(c[0], x[0], z);
  } else if (sum->count > 2 && z->ops->nvlinearcombination) {
    if (N_VLinearCombination(sum->count, c, x, z))
      extstsNoteTrouble(space, "N_VLinearCombination failed", NULL);
  } else {
    N_VLinearSum(c[0], x[0], c[1], x[1], z);
    for (int k = 2; k < sum->count; k++) N_VLinearSum(1, z, c[k], x[k], z);
  }
}

static void multiply(const Space* space, N_Vector x, N_Vector factor, N_Vector z) {
  if (space->survey.has_product) {
    N_VProd(x, factor, z);
  } else {
    N_VInv(factor, space->scratch[1]);
    N_VDiv(x, space->scratch[1], z);
  }
}

void extstsFinishByOperations(Space* space, const Formula* formula, N_Vector summed, N_Vector z) {
  if (formula->constant != 0) {
    N_VAddConst(summed, formula->constant, z);
    summed = z;
  }
  if (formula->map == MAP_NEGATIVE_PART) {
    N_Vector sizes = extstsTake(&space->pool);
    N_VAbs(summed, sizes);
    N_VLinearSum(SUN_RCONST(0.5), summed, SUN_RCONST(-0.5), sizes, z);
    extstsRelease(&space->pool, &sizes);
  } else if (formula->map != MAP_NONE) {
    (formula->map == MAP_ABS ? N_VAbs : N_VInv)(summed, z);
  }
  if (formula->map != MAP_NONE) summed = z;
  if (formula->factor) multiply(space, summed, formula->factor, z);
}

static bool sumsLocally(const Survey* survey) {
  return survey->spread == SPREAD_SUMMED && survey->plain_norms && survey->has_local_norms;
}

/* Some releases take the root of NaN to be 0, and a maximum passes over NaN. */
static bool isFiniteByNorm(const Space* space, N_Vector v) {
  N_Vector ones = space->scratch[1];
  N_VLinearSum(1, v, -1, v, ones);
  N_VAddConst(ones, 1, ones);
  return N_VWrmsNorm(ones, ones) > 0;
}

static sunrealtype sizeOf(const Space* space, N_Vector v) {
  const Survey* survey = &space->survey;
  sunrealtype size = 0;
  if (sumsLocally(survey)) {
    size = N_VL1NormLocal(v);
  } else if (survey->has_one_norm) {
    size = N_VL1Norm(v) / (sunrealtype)survey->processes;
  } else if (survey->has_dot) {
    size = sqrt(N_VDotProd(v, v)) / (sunrealtype)survey->processes;
  } else {
    size = isFiniteByNorm(space, v) ? N_VMaxNorm(v) / (sunrealtype)survey->processes : NAN;
  }
  return size;
}

static sunrealtype meanSquareOf(const Space* space, N_Vector v, N_Vector weights) {
  const Survey* survey = &space->survey;
  const sunrealtype length = (sunrealtype)survey->length;
  sunrealtype mean = 0;
  if (weights && sumsLocally(survey)) return N_VWSqrSumLocal(v, weights) / length;
  if (!weights && survey->has_dot && length > 0) {
    mean = N_VDotProd(v, v) / length;
  } else {
    if (!weights) N_VConst(1, space->scratch[1]);
    mean = pow(N_VWrmsNorm(v, weights ? weights : space->scratch[1]), 2);
  }
  /* A norm of the user's may pass over NaN. */
  if (mean == 0 || !survey->plain_norms) mean += 0 * sizeOf(space, v);
  return mean / (sunrealtype)survey->processes;
}

static sunrealtype largestOf(const Space* space, N_Vector v, N_Vector weights) {
  if (!weights) return N_VMaxNorm(v);
  multiply(space, v, weights, space->scratch[0]);
  return N_VMaxNorm(space->scratch[0]);
}

void extstsMeasureByOperations(Space* space, const Formula* formula, N_Vector value) {
  const Survey* survey = &space->survey;
  N_Vector weights = formula->weights;
  if (survey->has_gpu_parts && value != space->scratch[0]) { /* see health.h */
    N_VScale(1, value, space->scratch[0]);
    value = space->scratch[0];
  }
  sunrealtype found[MEASURES] = {0};
  if (formula->mean_square) found[SQUARES] = meanSquareOf(space, value, weights);
  if (formula->size) found[SIZES] = sizeOf(space, value);
  if (formula->dot) found[PRODUCTS] = N_VDotProd(value, weights) / (sunrealtype)survey->processes;
  if (formula->largest) found[LARGEST] = largestOf(space, value, weights);

  sunrealtype* results[MEASURES];
  extstsResultsOf(formula, results);
  bool has_zero = false;
  for (int m = 0; m < MEASURES; m++) {
    if (!results[m]) continue;
    has_zero = has_zero || found[m] == 0;
    *results[m] = isnan(found[m]) ? found[m] : fold(m, *results[m], found[m]);
  }
  /* A device that has failed adds 0, which other processes' shares would hide. */
  if (has_zero || survey->spread != SPREAD_NONE || extstsPartCount(value) > 1)
    extstsCheckDevice(space);
}
