#include "arkode_extsts/integrator/roots.h"

#include <stdlib.h>
#include <tgmath.h>

bool extstsRootsCreate(Roots* roots, int count, ARKRootFn callback) {
  *roots = (Roots){.count = count, .callback = callback};
  if (count == 0) return true;
  roots->directions = calloc((size_t)count, sizeof(int));
  roots->found = calloc((size_t)count, sizeof(int));
  roots->values = calloc(4 * (size_t)count, sizeof(sunrealtype));
  if (!roots->directions || !roots->found || !roots->values) {
    extstsRootsFree(roots);
    return false;
  }
  roots->behind = roots->values;
  roots->ahead = roots->behind + count;
  roots->trial = roots->ahead + count;
  roots->band = roots->trial + count;
  return true;
}

void extstsRootsFree(Roots* roots) {
  free(roots->directions);
  free(roots->found);
  free(roots->values);
  *roots = (Roots){0};
}

static void swap(sunrealtype** a, sunrealtype** b) {
  sunrealtype* was_a = *a;
  *a = *b;
  *b = was_a;
}

/* 1 or -1 if function i rises or falls to or through zero, in a direction that is wanted. */
static int crossing(const Roots* roots, int i, const sunrealtype* later) {
  const sunrealtype before = roots->behind[i];
  const int direction = (before < 0 && later[i] >= 0) - (before > 0 && later[i] <= 0);
  return direction * roots->directions[i] >= 0 ? direction : 0;
}

/* How far towards later the first secant crosses zero, from 0 to 1; above 1 if none does. */
static sunrealtype firstCrossing(const Roots* roots, const sunrealtype* later) {
  sunrealtype first = 2;
  for (int i = 0; i < roots->count; i++) {
    if (!crossing(roots, i, later)) continue;
    first = fmin(first, roots->behind[i] / (roots->behind[i] - later[i]));
  }
  return first;
}

void extstsRootsRestart(Roots* roots, sunrealtype t, sunrealtype tolerance) {
  roots->started = false;
  for (int i = 0; i < roots->count && fabs(t - roots->t) > tolerance; i++) roots->band[i] = 0;
}

int extstsRootsStart(Roots* roots, sunrealtype t, RootValuesFn evaluate, void* data) {
  if (roots->started) return ARK_SUCCESS;
  roots->t = t;
  TRY(evaluate(data, t, roots->behind));
  for (int i = 0; i < roots->count; i++) {
    if (fabs(roots->behind[i]) <= roots->band[i]) roots->behind[i] = 0;
  }
  roots->started = true;
  return ARK_SUCCESS;
}

static bool anyIsZero(const Roots* roots) {
  for (int i = 0; i < roots->count; i++) {
    if (roots->behind[i] == 0) return true;
  }
  return false;
}

/* A function that starts at zero has no root there, and takes its sign from as soon afterwards as
 * it has one. */
static int leaveZeros(Roots* roots, sunrealtype t_end, sunrealtype tolerance, RootValuesFn evaluate,
                      void* data) {
  enum { WIDENING = 100 };
  const sunrealtype span = t_end - roots->t;
  sunrealtype offset = fmax(tolerance, sqrt(SUN_UNIT_ROUNDOFF) * fabs(span));
  while (offset < fabs(span) && anyIsZero(roots)) {
    TRY(evaluate(data, roots->t + copysign(offset, span), roots->trial));
    for (int i = 0; i < roots->count; i++) {
      const bool has_left = roots->behind[i] == 0 && fabs(roots->trial[i]) > roots->band[i];
      if (has_left) roots->behind[i] = roots->trial[i];
    }
    offset *= WIDENING;
  }
  return ARK_SUCCESS;
}

/* Moves on to the values ahead, and returns whether any function crosses on the way. */
static bool moveAhead(Roots* roots) {
  const bool found = firstCrossing(roots, roots->ahead) <= 1;
  for (int i = 0; i < roots->count; i++) {
    if (found) roots->found[i] = crossing(roots, i, roots->ahead);
    if (found && roots->found[i]) {
      roots->band[i] = 4 * fabs(roots->ahead[i] - roots->behind[i]);
    } else if (roots->behind[i] == 0 && fabs(roots->ahead[i]) <= roots->band[i]) {
      roots->ahead[i] = 0;
    } else {
      roots->band[i] = 0;
    }
  }
  swap(&roots->behind, &roots->ahead);
  return found;
}

int extstsRootsSearch(Roots* roots, sunrealtype t_end, sunrealtype tolerance, RootValuesFn evaluate,
                      void* data) {
  TRY(leaveZeros(roots, t_end, tolerance, evaluate, data));
  TRY(evaluate(data, t_end, roots->ahead));
  sunrealtype t_ahead = t_end;
  sunrealtype last_width = INFINITY;
  while (firstCrossing(roots, roots->ahead) <= 1 && fabs(t_ahead - roots->t) > tolerance) {
    /* The secant, or bisection when the last trial did not halve the bracket. */
    const sunrealtype width = fabs(t_ahead - roots->t);
    const sunrealtype margin = tolerance / width / 2;
    sunrealtype part =
        2 * width > last_width ? SUN_RCONST(0.5) : firstCrossing(roots, roots->ahead);
    part = fmin(fmax(part, margin), 1 - margin);
    last_width = width;
    const sunrealtype t = roots->t + part * (t_ahead - roots->t);
    TRY(evaluate(data, t, roots->trial));
    if (firstCrossing(roots, roots->trial) <= 1) {
      swap(&roots->ahead, &roots->trial);
      t_ahead = t;
    } else {
      swap(&roots->behind, &roots->trial);
      roots->t = t;
    }
  }

  roots->t = t_ahead;
  return moveAhead(roots) ? ARK_ROOT_RETURN : ARK_SUCCESS;
}
