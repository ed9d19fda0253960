#include "sts_steppers/difference.h"

#include <tgmath.h>

/* Keeps 1 / |y| finite. */
static const sunrealtype TINY = SUN_SMALL_REAL / SUN_UNIT_ROUNDOFF;

/* Sized by y where v lives, since the unknowns may have very different units. Leaves 1 / |y| in
 * reciprocal. *closeness is the largest |v / y|. */
static sunrealtype chooseNudge(Space* space, const Site* site, N_Vector v, N_Vector reciprocal,
                               N_Vector scale, sunrealtype* closeness) {
  VectorSum change = {0};
  extstsAddSlopes(&change, site->h, site->slopes, site->terms);
  sunrealtype largest = 0;
  const Formula formulas[] = {{TIMES(1, site->y), .map = MAP_ABS, .out = reciprocal},
                              {&change, .map = MAP_ABS, .out = scale},
                              {&(VectorSum){2, {1, 1}, {scale, reciprocal}}, .out = scale,
                               .weights = v, .largest = &largest},
                              {TIMES(1, reciprocal), TINY, MAP_RECIPROCAL, .out = reciprocal,
                               .weights = v, .largest = closeness}};
  extstsPass(space, 4, formulas);
  const sunrealtype part = sqrt(SUN_UNIT_ROUNDOFF);
  if (!isnormal(part * largest)) {
    extstsPass(space, 1, &(Formula){TIMES(1, scale), .largest = &largest});
  }
  return isnormal(part * largest) ? part * largest : part;
}

/* base = y + 2 nudge |v| sign(y), from which v cannot reach zero. base comes in as 1 / |y|. */
static void moveOutwards(Space* space, N_Vector y, sunrealtype nudge, N_Vector v, N_Vector base,
                         N_Vector sign) {
  const Formula formulas[] = {{TIMES(1, y), TINY, .factor = base, .out = sign},
                              {TIMES(2 * nudge, v), .map = MAP_ABS, .factor = sign, .out = base},
                              {&(VectorSum){2, {1, 1}, {base, y}}, .out = base}};
  extstsPass(space, 3, formulas);
}

int extstsDifference(Workspace* work, const Site* site, Caution caution, N_Vector v,
                     sunrealtype* nudge, sunrealtype* largest) {
  Space* space = work->space;
  N_Vector state = extstsTake(&space->pool);
  N_Vector f_base = extstsTake(&space->pool);
  sunrealtype closeness = 0;
  *nudge = chooseNudge(space, site, v, state, f_base, &closeness);
  if (caution == NUDGE_GENTLY) *nudge *= SUN_UNIT_ROUNDOFF;

  int code = ARK_SUCCESS;
  N_Vector base = site->y;
  VectorSum image = *TIMES(1, v);
  if (caution == NUDGE_FREELY && 2 * *nudge * closeness < 1) {
    extstsAddSlopes(&image, -1, site->slopes, site->terms);
  } else {
    base = state;
    moveOutwards(space, site->y, *nudge, v, base, f_base);
    code = extstsEvaluateSum(work, site->terms, site->t, base, f_base);
    extstsAddToSum(&image, -1, f_base);
  }
  if (code == ARK_SUCCESS) {
    extstsCombine(space, &(VectorSum){2, {1, *nudge}, {base, v}}, state);
    code = extstsEvaluateSum(work, site->terms, site->t, state, v);
  }
  if (code == ARK_SUCCESS) extstsPass(space, 1, &(Formula){&image, .out = v, .largest = largest});
  extstsRelease(&space->pool, &f_base);
  extstsRelease(&space->pool, &state);
  return code;
}

int extstsMeasureDamping(Workspace* work, const Site* site, N_Vector v, N_Vector weights,
                         sunrealtype norm, sunrealtype span, sunrealtype* damping) {
  Space* space = work->space;
  sunrealtype largest = 0;
  extstsPass(space, 1, &(Formula){TIMES(1, v), .largest = &largest});
  N_Vector image = extstsTakeSum(space, TIMES(1 / largest, v));
  sunrealtype nudge = 0;
  sunrealtype unused = 0;
  const int code = extstsDifference(work, site, NUDGE_FREELY, image, &nudge, &unused);
  sunrealtype squares[2] = {0, 0};
  if (code == ARK_SUCCESS) { /* a user's norm need not come with an inner product */
    const sunrealtype c = span * largest / nudge / norm;
    const VectorSum minus = {2, {1 / norm, -c}, {v, image}};
    const VectorSum plus = {2, {1 / norm, c}, {v, image}};
    const Formula formulas[] = {{&minus, .weights = weights, .mean_square = &squares[0]},
                                {&plus, .weights = weights, .mean_square = &squares[1]}};
    extstsPass(space, 2, formulas);
  }
  extstsRelease(&space->pool, &image);
  TRY(extstsAgree(work, 2, squares));
  const sunrealtype quotient = (squares[0] - squares[1]) / 4;
  /* The second bound only holds back a norm that has none. */
  *damping = quotient > 0 ? fmin(quotient, sqrt(squares[0])) : 0;
  return ARK_SUCCESS;
}
