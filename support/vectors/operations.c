#include "support/vectors/operations.h"

#include <tgmath.h>

#include "support/vectors/gpu.h"
#include "support/vectors/loans.h"

void extstsCombineByOperations(const VectorSum* sum, N_Vector z) {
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
    N_VLinearCombination(sum->count, c, x, z);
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
  if (formula->map != MAP_NONE) {
    (formula->map == MAP_ABS ? N_VAbs : N_VInv)(summed, z);
    summed = z;
  }
  if (formula->factor) multiply(space, summed, formula->factor, z);
}

/* On a device that has failed, SUNDIALS' reductions return 0 without a word. */
static void checkDevice(Space* space, N_Vector v) {
  if (!space->survey.on_device || !space->survey.has_arrays || space->survey.piece_count == 0)
    return;
  Loans loans;
  extstsOpenLoans(&loans, space, 0);
  extstsBorrow(&loans, v, ACCESS_READ);
  const char* error = loans.failed ? NULL : extstsGpuWait(extstsStreamOf(&loans));
  if (error) extstsNoteTrouble(space, "a kernel failed on the GPU", error);
  extstsCloseLoans(&loans);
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

static sunrealtype sizeOf(Space* space, N_Vector v) {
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
  if (size == 0) checkDevice(space, v);
  return size;
}

static sunrealtype meanSquareOf(Space* space, N_Vector v, N_Vector weights) {
  const Survey* survey = &space->survey;
  const sunrealtype length = (sunrealtype)survey->length;
  sunrealtype mean = 0;
  if (weights && sumsLocally(survey)) {
    mean = N_VWSqrSumLocal(v, weights) / length;
    if (mean == 0) checkDevice(space, v);
    return mean;
  }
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

void extstsMeasureByOperations(Space* space, const Formula* formula, N_Vector value) {
  if (formula->mean_square) *formula->mean_square = meanSquareOf(space, value, formula->weights);
  if (formula->size) *formula->size = sizeOf(space, value);
  if (formula->dot) {
    *formula->dot = N_VDotProd(value, formula->weights) / (sunrealtype)space->survey.processes;
  }
  if (!formula->largest) return;
  if (formula->weights) multiply(space, value, formula->weights, space->scratch[0]);
  *formula->largest = N_VMaxNorm(formula->weights ? space->scratch[0] : value);
}
