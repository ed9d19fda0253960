#include "arkode_extsts/control/crossing.h"

/* The mean square of how far the unknowns are below zero, times how far they fall in a step. */
static int measureFall(Workspace* work, const StepEnds* step, const VectorSum* change,
                       sunrealtype* fall) {
  N_Vector depth = extstsTake(extstsPoolOf(work));
  const Formula formulas[] = {
      {TIMES(1, step->y1), .map = MAP_NEGATIVE_PART, .factor = step->weights, .out = depth},
      {change, .map = MAP_NEGATIVE_PART, .factor = depth, .weights = step->weights,
       .mean_square = fall}};
  extstsPass(work->space, 2, formulas);
  extstsRelease(extstsPoolOf(work), &depth);
  return extstsAgree(work, 1, fall);
}

static int measureFallAtZero(Workspace* work, const StepEnds* step, sunrealtype* fall) {
  Pool* pool = extstsPoolOf(work);
  N_Vector raised = extstsTake(pool), slope = extstsTake(pool);
  const Formula formulas[] = {{TIMES(-1, step->y1), .map = MAP_NEGATIVE_PART, .out = raised},
                              {TIMES(-1, raised), .out = raised}};
  extstsPass(work->space, 2, formulas);
  int code = extstsEvaluateSum(work, extstsAllTerms(work), step->t + step->h, raised, slope);
  if (code == ARK_SUCCESS) code = measureFall(work, step, TIMES(step->h, slope), fall);
  extstsRelease(pool, &slope);
  extstsRelease(pool, &raised);
  return code;
}

int extstsCheckCrossing(CrossingWatch* watch, Workspace* work, const StepEnds* step,
                        bool* is_false) {
  enum { MOST_REJECTIONS = 8 }; /* more would show that the step began beyond the band */
  VectorSum change = {0};
  extstsAddSlopes(&change, step->h, step->end, extstsAllTerms(work));
  sunrealtype fall = 0, at_zero = 0;
  TRY(measureFall(work, step, &change, &fall));
  if (fall <= 1) return ARK_SUCCESS;
  TRY(measureFallAtZero(work, step, &at_zero));
  *is_false = 4 * at_zero < fall && watch->rejections++ < MOST_REJECTIONS;
  watch->is_over = !*is_false;
  return ARK_SUCCESS;
}
