#include "arkode_extsts/integrator/roots.h"

#include <stdlib.h>
#include <tgmath.h>

#include "support/report.h"

bool extstsRootsCreate(Roots* roots, int count, ARKRootFn callback) {
  *roots = (Roots){.count = count, .callback = callback};
  if (count == 0) return true;
  roots->directions = calloc((size_t)count, sizeof(int));
  roots->found = calloc((size_t)count, sizeof(int));
  roots->values = calloc(3 * (size_t)count, sizeof(sunrealtype));
  if (!roots->directions || !roots->found || !roots->values) {
    extstsRootsFree(roots);
    return false;
  }
  roots->behind = roots->values;
  roots->ahead = roots->behind + count;
  roots->trial = roots->ahead + count;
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

/* A function that starts at zero has no root there, and takes its sign from just afterwards. */
static int leaveZeros(Roots* roots, sunrealtype t_end, sunrealtype tolerance, RootValuesFn evaluate,
                      void* data) {
  bool any = false;
  for (int i = 0; i < roots->count; i++) any = any || (roots->behind[i] == 0);
  const sunrealtype span = t_end - roots->t;
  const sunrealtype offset = fmax(tolerance, sqrt(SUN_UNIT_ROUNDOFF) * fabs(span));
  if (!any || offset >= fabs(span)) return ARK_SUCCESS;
  TRY(evaluate(data, roots->t + copysign(offset, span), roots->trial));
  for (int i = 0; i < roots->count; i++) {
    if (roots->behind[i] == 0) roots->behind[i] = roots->trial[i];
  }
  return ARK_SUCCESS;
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

  const bool found = firstCrossing(roots, roots->ahead) <= 1;
  for (int i = 0; found && i < roots->count; i++)
    roots->found[i] = crossing(roots, i, roots->ahead);
  swap(&roots->behind, &roots->ahead);
  roots->t = t_ahead;
  return found ? ARK_ROOT_RETURN : ARK_SUCCESS;
}
