#include "support/vectors/kinds/trial.h"

#include <tgmath.h>

#include "support/vectors/fused.h"
#include "support/vectors/loans.h"

/* What the operations write can be read from the arrays, and the other way round. */
static bool arraysAreTheVector(Space* space, N_Vector a, N_Vector b) {
  N_VConst(3, a);
  N_VConst(0, b);
  extstsCombineArrays(space, TIMES(2, a), b);
  extstsCombineArrays(space, &(VectorSum){2, {1, 1}, {a, b}}, b);
  N_VLinearSum(3, a, -1, b, b);
  const sunrealtype mismatch = N_VMaxNorm(b);
  return N_VMaxNorm(a) > 0 && mismatch == 0;
}

static void fillUnevenly(Space* space, N_Vector v) {
  for (int p = 0; p < space->survey.piece_count; p++) {
    Loans loans;
    extstsOpenLoans(&loans, space, p);
    sunrealtype* values = extstsBorrow(&loans, v, ACCESS_WRITE);
    for (sunindextype i = 0; !loans.failed && i < loans.piece->length; i++) {
      values[i] = (sunrealtype)(1 + (i + p) % 7);
    }
    extstsCloseLoans(&loans);
  }
}

static bool isClose(sunrealtype a, sunrealtype b) {
  return fabs(a - b) <= cbrt(SUN_UNIT_ROUNDOFF) * fabs(b);
}

static bool normsArePlain(Space* space, N_Vector v, N_Vector weights) {
  if (!space->survey.plain_norms || space->survey.on_device) return true;
  fillUnevenly(space, v);
  N_VConst(1, weights);
  sunrealtype mean_square = 0;
  sunrealtype largest = 0;
  extstsEvaluateOnArrays(space, 1,
                         &(Formula){TIMES(1, v), .mean_square = &mean_square, .largest = &largest});
  extstsSumOverProcesses(space, 1, &mean_square);
  const bool same_largest = isClose(extstsMaxOverProcesses(space, largest), N_VMaxNorm(v));
  const sunrealtype norm = N_VWrmsNorm(v, weights); /* NaN for a ManyVector with an empty part */
  return same_largest && (isnan(norm) || isClose(sqrt(mean_square), norm));
}

int extstsTryLender(Space* space, Message* why) {
  const Survey* survey = &space->survey;
  if (!survey->has_arrays || !survey->lent_by_user) return ARK_SUCCESS;
  N_Vector a = extstsTake(&space->pool);
  N_Vector b = extstsTake(&space->pool);
  const bool same_arrays = arraysAreTheVector(space, a, b);
  const bool same_norms = normsArePlain(space, a, b);
  const char* verdict = NULL;
  const bool is_lent = extstsAllAgree(survey, a, !space->trouble);
  if (!is_lent) {
    extstsExplainTrouble(space, why);
  } else if (!extstsAllAgree(survey, a, same_arrays)) {
    verdict = "the lender's arrays do not hold the values that the vector's operations see";
  } else if (!extstsAllAgree(survey, a, same_norms)) {
    verdict = "the lender sets plain_norms, but the vector's norms are not those of its arrays";
  }
  extstsRelease(&space->pool, &b);
  extstsRelease(&space->pool, &a);
  if (!is_lent) return ARK_ILL_INPUT;
  return verdict ? extstsExplain(why, ARK_ILL_INPUT, "%s", verdict) : ARK_SUCCESS;
}
