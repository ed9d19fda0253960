#include "sts_steppers/radius/difference.h"

#include <tgmath.h>

/* Keeps 1 / |y| finite. */
static const sunrealtype TINY = SUN_SMALL_REAL / SUN_UNIT_ROUNDOFF;

/* v = sum, with its measures. */
static void measure(Space* space, const Site* site, const VectorSum* sum, Direction* direction) {
  N_Vector v = direction->v;
  N_Vector sizes = extstsTake(&space->pool);
  N_Vector changes = extstsTake(&space->pool);
  VectorSum change = {0};
  extstsAddSlopes(&change, site->h, site->slopes, site->terms);
  sunrealtype mean_square = 0;
  const Formula formulas[] = {
      {sum, .out = v, .weights = site->weights, .mean_square = &mean_square,
       .largest = &direction->largest},
      {TIMES(1, site->y), .map = MAP_ABS, .out = sizes},
      {&change, .map = MAP_ABS, .out = changes},
      {&(VectorSum){2, {1, 1}, {changes, sizes}}, .weights = v, .largest = &direction->scale},
      {TIMES(1, sizes), TINY, MAP_RECIPROCAL, .weights = v, .largest = &direction->closeness}};
  extstsPass(space, 5, formulas);
  extstsSumOverProcesses(space, 1, &mean_square);
  direction->rms = sqrt(mean_square) / direction->largest;
  direction->scale /= direction->largest;
  direction->closeness /= direction->largest;
  if (site->weights) {
    direction->scale = site->reach / sqrt(SUN_UNIT_ROUNDOFF);
  } else if (!isnormal(sqrt(SUN_UNIT_ROUNDOFF) * direction->scale)) { /* y is 0 wherever v lives */
    extstsPass(space, 1,
               &(Formula){&(VectorSum){2, {1, 1}, {changes, sizes}}, .largest = &direction->scale});
  }
  if (direction->largest == 0) direction->rms = 0 * mean_square;
  extstsRelease(&space->pool, &changes);
  extstsRelease(&space->pool, &sizes);
}

sunrealtype extstsSetDirection(Space* space, const Site* site, const VectorSum* sum,
                               Direction* direction) {
  measure(space, site, sum, direction);
  const sunrealtype largest = direction->largest;
  /* Far from 1, its squares and its products with y may be out of range. */
  if (isnormal(largest) && (largest < SUN_UNIT_ROUNDOFF || largest > 1 / SUN_UNIT_ROUNDOFF))
    measure(space, site, TIMES(1 / largest, direction->v), direction);
  return largest;
}

/* base = y + 2 |c v| sign(y), from which c v cannot reach zero. */
static void moveOutwards(Space* space, N_Vector y, sunrealtype c, N_Vector v, N_Vector base,
                         N_Vector sign) {
  const Formula formulas[] = {{TIMES(1, y), .map = MAP_ABS, .out = base},
                              {TIMES(1, base), TINY, MAP_RECIPROCAL, .out = base},
                              {TIMES(1, y), TINY, .factor = base, .out = sign},
                              {TIMES(2 * c, v), .map = MAP_ABS, .factor = sign, .out = base},
                              {&(VectorSum){2, {1, 1}, {base, y}}, .out = base}};
  extstsPass(space, 5, formulas);
}

/* Sized by y where v lives, since the unknowns may have very different units. */
static sunrealtype nudgeFor(const Direction* direction, Caution caution, sunrealtype roundoff) {
  const sunrealtype part = sqrt(roundoff);
  const sunrealtype nudge = isnormal(part * direction->scale) ? part * direction->scale : part;
  return caution == NUDGE_GENTLY ? fmax(nudge * SUN_UNIT_ROUNDOFF, SUN_SMALL_REAL) : nudge;
}

int extstsDifference(Workspace* work, const Site* site, Caution caution, const Direction* direction,
                     sunrealtype* nudge) {
  Space* space = work->space;
  N_Vector v = direction->v;
  N_Vector state = extstsTake(&space->pool);
  N_Vector f_base = extstsTake(&space->pool);
  *nudge = nudgeFor(direction, caution, site->weights ? SUN_UNIT_ROUNDOFF : extstsRoundoff(work));
  const sunrealtype c = isnormal(direction->largest) ? *nudge / direction->largest : 0;

  int code = ARK_SUCCESS;
  N_Vector base = site->y;
  VectorSum image = *TIMES(1, v);
  if (caution == NUDGE_FREELY && 2 * *nudge * direction->closeness < 1) {
    extstsAddSlopes(&image, -1, site->slopes, site->terms);
  } else {
    base = state;
    moveOutwards(space, site->y, c, v, base, f_base);
    code = extstsEvaluateSum(work, site->terms, site->t, base, f_base);
    extstsAddToSum(&image, -1, f_base);
  }
  if (code == ARK_SUCCESS) {
    extstsCombine(space, &(VectorSum){2, {1, c}, {base, v}}, state);
    code = extstsEvaluateSum(work, site->terms, site->t, state, v);
  }
  if (code == ARK_SUCCESS) extstsCombine(space, &image, v);
  extstsRelease(&space->pool, &f_base);
  extstsRelease(&space->pool, &state);
  return code;
}

int extstsMeasureDamping(Workspace* work, const Site* site, N_Vector v, N_Vector weights,
                         sunrealtype norm, sunrealtype span, sunrealtype* damping) {
  Space* space = work->space;
  N_Vector image = extstsTake(&space->pool);
  Direction direction = {.v = image};
  const sunrealtype largest = extstsSetDirection(space, site, TIMES(1, v), &direction);
  sunrealtype nudge = 0;
  const int code = extstsDifference(work, site, NUDGE_FREELY, &direction, &nudge);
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
